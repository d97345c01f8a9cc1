"""The standard streams, which may be closed, and may share a terminal with the progress line."""

import io
import os
import stat
import sys
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import TextIO

from hilbring.base.errors import InputError
from hilbring.base.files import read_stream
from hilbring.execution.progress import progress_paused

STANDARD_INPUT = "the standard input"


def prepare_streams() -> None:
    # The next file or pipe would get the number of a closed stream. These stand-ins still fail to read and to print.
    for descriptor, mode in enumerate((os.O_WRONLY, os.O_RDONLY, os.O_WRONLY)):
        try:
            os.fstat(descriptor)
        except OSError:
            os.set_inheritable(os.open(os.devnull, mode), True)
    if sys.stderr is None:
        sys.stderr = io.StringIO()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def abandon(stream: TextIO | None) -> None:
    """After a failed write, which Python would try again as it exits."""
    if stream is not None:
        with suppress(OSError):
            descriptor = stream.fileno()
            os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)


def read_input() -> str:
    if sys.stdin is None:
        raise InputError(f"cannot read {STANDARD_INPUT}: it is closed")
    try:
        with progress_paused() if sys.stdin.isatty() else nullcontext():
            return read_stream(sys.stdin.buffer, STANDARD_INPUT)
    except OSError as error:
        raise InputError(f"cannot read {STANDARD_INPUT}: {error.strerror}") from None


def check_output() -> None:
    if sys.stdout is None:
        raise InputError("cannot write the standard output: it is closed")


def writing_to(target: str | int) -> AbstractContextManager[None]:
    """What goes to a device or a pipe may reach the terminal, so the progress line gives way."""
    with suppress(OSError):
        if not stat.S_ISREG(os.stat(target).st_mode):
            return progress_paused()
    return nullcontext()


def write_output(pieces: Iterable[str]) -> None:
    with writing_to(1):
        sys.stdout.writelines(pieces)
        sys.stdout.flush()


def tell(message: str) -> None:
    """A line on the standard error. If that fails, the result and the exit status still count."""
    try:
        with progress_paused():
            print(message, file=sys.stderr, flush=True)
    except OSError:
        abandon(sys.stderr)
