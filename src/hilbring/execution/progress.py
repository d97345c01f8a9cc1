"""A progress bar with an estimate: on a terminal or in a notebook, and only once work turns out to be long."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar

_DELAY = 1.0
_INTERVAL = 0.25
# Only the outermost piece of work shows a bar.
_taken: ContextVar[bool] = ContextVar("progress", default=False)


def _terminal_bar(stack: ExitStack, description: str, total: int) -> Callable[[int, str], None]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    columns = (TextColumn("{task.description}"), BarColumn(), TaskProgressColumn(), TextColumn("{task.fields[left]}"))
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task(description, total=total, left="")
    stack.enter_context(bar)
    return lambda done, left: bar.update(task, completed=done, left=left)


def _notebook_bar(stack: ExitStack, description: str, total: int) -> Callable[[int, str], None]:
    # rich would need ipywidgets here.
    handle = sys.modules["IPython"].display.display({"text/plain": description}, raw=True, display_id=True)
    stack.callback(handle.update, {"text/plain": ""}, raw=True)

    def draw(done: int, left: str) -> None:
        filled = 30 * done // total
        text = f"{description} {'█' * filled}{'░' * (30 - filled)} {100 * done // total}% {left}"
        handle.update({"text/plain": text}, raw=True)

    return draw


def _in_notebook() -> bool:
    return "IPython" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel")


@contextmanager
def no_progress() -> Iterator[None]:
    token = _taken.set(True)
    try:
        yield
    finally:
        _taken.reset(token)


@contextmanager
def progress(description: str, total: int) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with the amount done so far."""
    wanted = total > 1 and not _taken.get() and os.environ.get("HILBRING_PROGRESS") != "0"
    if not (wanted and (_in_notebook() or (sys.stderr is not None and sys.stderr.isatty()))):
        yield lambda done: None
        return
    start = time.monotonic()
    due, draw = start + _DELAY, None

    def report(done: int) -> None:
        nonlocal due, draw
        if (now := time.monotonic()) >= due:
            due = now + _INTERVAL
            draw = draw or (_notebook_bar if _in_notebook() else _terminal_bar)(stack, description, total)
            seconds = round((now - start) * (total - done) / max(done, 1))
            draw(done, f"about {seconds // 60}:{seconds % 60:02} left" if done else "")

    with no_progress(), ExitStack() as stack:
        yield report
