"""Progress on a terminal or in a notebook, once work turns out to be long.

Work only enters itself in a table, which costs little. A timer reads the table and draws.
"""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar, copy_context
from functools import wraps
from typing import ParamSpec, TypeVar

from hilbring.execution.displays import Display, open_display

P = ParamSpec("P")
T = TypeVar("T")

_DELAY = 1.0
_INTERVAL = 0.25
_BAR = 16  # so that a line fits into 80 columns

# What encloses the running code. Work without a total gives way to work with one, and that gives way to nothing.
_NOTHING, _UNMEASURED, _TAKEN = range(3)
_enclosing: ContextVar[int] = ContextVar("progress", default=_NOTHING)


def _clock(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(round(seconds), 60))


class _Work:
    """A total of 0 says that none is known."""

    __slots__ = ("context", "description", "done", "start", "total")

    def __init__(self, description: str, total: int) -> None:
        self.description, self.total, self.done = description, total, 0
        self.start = time.monotonic()
        self.context = copy_context()  # a notebook finds the cell there

    def text(self, now: float) -> str:
        elapsed, done, total = now - self.start, min(self.done, self.total), self.total
        if not total:
            return f"{self.description} {_clock(elapsed)}"
        bar = ("█" * (_BAR * done // total)).ljust(_BAR, "░")
        left = f", about {_clock(elapsed * ((total - done) / done))} left" if done else ""
        return f"{self.description} {bar} {100 * done // total}% {_clock(elapsed)}{left}"


class _Monitor:
    """The running work of this process, and the one line that shows it."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.running: dict[_Work, None] = {}  # the oldest first
        self.lock = threading.RLock()
        self.display: Display | None = None
        self.due = 0.0
        self.pauses = 0
        self.has_timer = False
        self.stream: object = None
        self.watched = False

    def is_watched(self) -> bool:
        if sys.stderr is not self.stream:
            self.stream, self.watched = sys.stderr, open_display() is not None
        return self.watched

    def begin(self, work: _Work) -> None:
        self.running[work] = None
        if not self.has_timer:
            self.has_timer = True
            with suppress(RuntimeError):  # Pyodide has no threads; there only reports draw
                threading.Thread(target=self._keep_time, name="hilbring progress", daemon=True).start()

    def _keep_time(self) -> None:
        while True:
            time.sleep(_INTERVAL)
            self.draw()
            if not self.running:
                self.has_timer = False
                if not self.running or self.has_timer:  # work may have begun between these lines
                    return
                self.has_timer = True

    def draw(self) -> None:
        with self.lock:
            now = time.monotonic()
            if self.pauses or now < self.due or os.environ.get("HILBRING_PROGRESS") == "0":
                return
            self.due = now + _INTERVAL / 2
            # Set before the table is read, so that work which ends meanwhile waits for the lock and erases.
            self.display = self.display or open_display()
            running = list(self.running)
            if self.display and running and now - running[0].start >= _DELAY:
                # The bars of brief steps would only flicker.
                measured = (work for work in running if work.total and now - work.start >= _DELAY / 2)
                work = next(measured, running[0])
                with suppress(OSError, ValueError):  # a lost terminal must not cost the result
                    work.context.run(self.display.draw, work.text(now))
            else:
                self.erase()

    def erase(self) -> None:
        with self.lock, suppress(OSError, ValueError):
            display, self.display = self.display, None
            if display:
                display.erase()


_monitor = _Monitor()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_monitor.reset)


def shows_progress(description: str) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Show the elapsed time of a function that knows no total. It is cheap enough for the smallest product."""

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        @wraps(function)
        def shown(*arguments: P.args, **keywords: P.kwargs) -> T:
            if _enclosing.get() or not _monitor.is_watched():
                return function(*arguments, **keywords)
            work = _Work(description, 0)
            try:
                _enclosing.set(_UNMEASURED)
                _monitor.begin(work)
                return function(*arguments, **keywords)
            finally:
                _monitor.running.pop(work, None)
                _enclosing.set(_NOTHING)
                if _monitor.display and not _monitor.running:
                    _monitor.erase()

        return shown

    return decorate


@contextmanager
def _enclosed(state: int) -> Iterator[None]:
    token = _enclosing.set(state)
    try:
        yield
    finally:
        _enclosing.reset(token)


@contextmanager
def no_progress() -> Iterator[None]:
    with _enclosed(_TAKEN):
        yield


@contextmanager
def progress(description: str, total: int) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with the amount done so far. A total below 2 measures nothing."""
    if _enclosing.get() == _TAKEN or not _monitor.is_watched():
        yield lambda done: None
        return
    work = _Work(description, total if total > 1 else 0)

    def report(done: int) -> None:
        work.done = done
        if time.monotonic() >= _monitor.due:
            _monitor.draw()

    with _enclosed(_TAKEN if work.total else _UNMEASURED):
        try:
            _monitor.begin(work)
            yield report
        finally:
            _monitor.running.pop(work, None)
            if _monitor.display and not _monitor.running:
                _monitor.erase()


@contextmanager
def progress_paused() -> Iterator[None]:
    """Leave the terminal to other text."""
    with _monitor.lock:
        _monitor.pauses += 1
        _monitor.erase()
    try:
        yield
    finally:
        _monitor.due = time.monotonic() + _INTERVAL  # the text may still be on its way through a pipe
        _monitor.pauses -= 1
