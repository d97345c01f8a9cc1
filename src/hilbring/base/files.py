"""The one place where files are decoded, and the one place where they are written."""

import codecs
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

from hilbring.base.errors import InputError, WorkError
from hilbring.base.limits import check_limit, get_limits

PathLike = str | os.PathLike[str]

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FENCE = re.compile(r"(?m)^```\w* *$")  # round a text that was copied from Markdown


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero bytes of its ASCII characters.
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if 4 * max(even, odd) >= len(data[:400]) > 0:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def read_stream(stream: BinaryIO, name: str, size: int = 0) -> str:
    """The text of a stream, with plain line ends and without byte-order marks."""
    check_limit("text", size, f"{name} has {{}} bytes")
    limit = get_limits()["text"]
    data = stream.read(-1 if limit is None else min(limit + 1, max(size + 1, 2**28)))
    if limit is not None and len(data) <= limit:
        data += stream.read()
    check_limit("text", len(data), f"{name} has at least {{}} bytes")
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{name} is not UTF-8 or UTF-16 text (line {line}); save it as UTF-8") from None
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
