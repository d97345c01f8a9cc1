"""Packed and encoded input."""

import bz2
import gzip
import io
import lzma

import pytest

from hilbring import InputError, LimitError, limits
from hilbring.base.files import read_stream

TEXT = "2 2 M\n1 1 2\n2 2 6\n0 0 0\n"
PACKED = gzip.compress(TEXT.encode())


def read(data):
    return read_stream(io.BytesIO(data), "the file")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("text", [TEXT, "x", "a1", "δ² + 𝔮_2(1)|0⟩\n"])
def test_every_encoding_reads_plain_and_packed(encoding, text):
    assert read(text.encode(encoding)) == read(gzip.compress(text.encode(encoding))) == text


def test_joined_and_long_gzip_files():
    assert read(PACKED + PACKED) == 2 * TEXT
    for size in (0, 2**20, 2**21 + 1):
        assert read(gzip.compress(b"1" * size)) == "1" * size


def test_a_cut_or_damaged_gzip_file_is_never_read():
    for end in range(2, len(PACKED)):
        with pytest.raises(InputError, match="cut short"):
            read(PACKED[:end])
    for place in (2, 12, 20, len(PACKED) - 6, len(PACKED) - 1):
        with pytest.raises(InputError, match="gzip file"):
            read(PACKED[:place] + bytes([PACKED[place] ^ 85]) + PACKED[place + 1 :])


def test_the_limit_bounds_the_unpacked_text():
    with limits(text=10**5), pytest.raises(LimitError, match=r"unpacks to at least 1,048,576 bytes.*text=none"):
        read(gzip.compress(bytes(10**7)))


@pytest.mark.parametrize(("pack", "name"), [(bz2.compress, "bzip2"), (lzma.compress, "xz")])
def test_other_packers_are_named(pack, name):
    with pytest.raises(InputError, match=f"packed with {name}"):
        read(pack(TEXT.encode()))
