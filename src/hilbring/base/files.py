"""The one place where files are decoded, and the one place where they are written."""

import codecs
import io
import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import BinaryIO

from hilbring.base.errors import InputError, WorkError
from hilbring.base.limits import check_limit

PathLike = str | os.PathLike[str]

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GZIP = b"\x1f\x8b"
_PACKED = {
    "gzip twice": _GZIP,
    "bzip2": rb"BZh[1-9]1AY&SY",
    "xz": rb"\xfd7zXZ\x00",
    "zstd": rb"\x28\xb5\x2f\xfd",
    "zip": rb"PK\x03\x04",
    "tar": rb".{257}ustar(\x00|  \x00)",
}
_PIECE = 2**20
_FENCE = re.compile(r"(?m)^```\w* *$")  # round a text that was copied from Markdown


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-32 shows by the zero top byte of every character and the zero next to it in most.
    start = data[:400]
    for encoding, top, second in (("utf-32-le", 3, 2), ("utf-32-be", 0, 1)):
        if len(start) >= 4 and not any(start[top::4]) and 8 * start[second::4].count(0) >= len(start):
            return encoding
    # UTF-16 shows by the zero bytes of its ASCII characters.
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if 4 * max(even, odd) >= len(start) > 0:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _read_within_limit(read: Callable[[int], bytes], what: str) -> bytes:
    pieces: list[bytes] = []
    size = 0
    while size == len(pieces) * _PIECE:  # a short piece is the last: a terminal would wait for a second end
        pieces.append(read(_PIECE))
        size += len(pieces[-1])
        check_limit("text", size, what, enough=len(pieces[-1]) < _PIECE)
    return b"".join(pieces)


def _unpacked(data: bytes, name: str) -> bytes:
    if data.startswith(_GZIP):
        import gzip
        import zlib

        try:
            with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
                data = _read_within_limit(stream.read, f"{name} unpacks to at least {{}} bytes")
        except EOFError:
            raise InputError(f"{name} is a gzip file that is cut short; copy or download it again") from None
        except (gzip.BadGzipFile, zlib.error) as error:
            raise InputError(f"{name} is a damaged gzip file ({error}); copy or download it again") from None
    for kind, start in _PACKED.items():
        if re.match(start, data, re.DOTALL):
            raise InputError(f"{name} is packed with {kind}; unpack it first")
    return data


def read_stream(stream: BinaryIO, name: str, size: int = 0) -> str:
    """The text of a stream, unpacked if it is gzip, with plain line ends and without byte-order marks."""
    check_limit("text", size, f"{name} has {{}} bytes")
    data = _unpacked(_read_within_limit(stream.read, f"{name} has at least {{}} bytes"), name)
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{name} is not UTF-8, UTF-16 or UTF-32 text (line {line}); save it as UTF-8") from None
    text = text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    return _FENCE.sub("", text) if text.lstrip().startswith("```") else text


def read_text(path: PathLike) -> str:
    try:
        with open(os.path.expanduser(path), "rb") as stream:
            return read_stream(stream, str(path), os.fstat(stream.fileno()).st_size)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def check_writable(path: PathLike) -> None:
    given = Path(os.path.expanduser(path))
    if given.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not given.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {given.parent}")


def write_atomically(path: PathLike, chunks: Iterable[bytes]) -> None:
    """Write the whole file or, on any failure, leave what was there."""
    given = Path(os.path.expanduser(path))
    try:
        if given.exists() and not given.is_file():  # a pipe or a device cannot be replaced
            with open(given, "wb") as stream:
                stream.writelines(chunks)
        else:
            _replace(Path(os.path.realpath(given)), chunks)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise WorkError(f"cannot write {path}: {error.strerror}") from None


def _replace(target: Path, chunks: Iterable[bytes]) -> None:
    temporary = target.with_name(f".hilbring-{os.urandom(8).hex()}.tmp")
    try:
        with open(temporary, "xb") as stream:
            stream.writelines(chunks)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            temporary.chmod(target.stat().st_mode)
        os.replace(temporary, target)
    finally:
        temporary.unlink(missing_ok=True)
