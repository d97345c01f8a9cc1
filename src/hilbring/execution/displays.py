"""One line of text that is rewritten in place, on a terminal or in a notebook.

The timer's thread draws while the work holds the interpreter, where importing a library would take seconds.
"""

import os
import sys
from contextlib import suppress
from typing import Any, Protocol, TextIO


class Display(Protocol):
    def draw(self, text: str) -> None: ...

    def erase(self) -> None: ...


class TerminalLine:
    """It changes no mode of the terminal, so a killed process leaves nothing to restore."""

    def __init__(self, stream: TextIO) -> None:
        self._stream, self._length = stream, 0

    def _in_background(self) -> bool:
        with suppress(OSError, AttributeError):  # not the controlling terminal, or not POSIX
            return os.tcgetpgrp(self._stream.fileno()) != os.getpgrp()
        return False

    def _width(self) -> int:
        with suppress(OSError, AttributeError):
            return os.get_terminal_size(self._stream.fileno()).columns or 80
        return 80

    def draw(self, text: str) -> None:
        if self._in_background():
            return
        if "utf" not in str(getattr(self._stream, "encoding", "")).lower():
            text = text.replace("█", "#").replace("░", "-")
        line = text.ljust(self._length)[: self._width() - 1]
        self._length = len(line)
        self._stream.write(f"\r{line}\r")
        self._stream.flush()

    def erase(self) -> None:
        if self._length:
            self.draw("")


class NotebookLine:
    def __init__(self) -> None:
        self._handle: Any = None

    def draw(self, text: str) -> None:
        if self._handle is None:
            self._handle = sys.modules["IPython"].display.display({"text/plain": text}, raw=True, display_id=True)
        else:
            self._handle.update({"text/plain": text}, raw=True)

    def erase(self) -> None:
        if self._handle is not None:
            self.draw("")


def open_display() -> Display | None:
    """Where somebody may be watching. Nothing shows before the first ``draw``."""
    with suppress(AttributeError):  # IPython is not loaded
        if hasattr(sys.modules.get("IPython").get_ipython(), "kernel"):  # type: ignore[union-attr]
            return NotebookLine()
    with suppress(AttributeError, OSError, ValueError):  # the stream is absent or closed
        if sys.stderr.isatty():
            return TerminalLine(sys.stderr)
    return None
