"""The progress line, on a terminal and in a notebook."""

import io
import os
import re
import select
import signal
import subprocess
import sys
import threading
from contextlib import suppress

import pytest
from support import COMMAND
from test_long_jobs import posix, wait_until

from hilbring.execution import progress as module
from hilbring.execution.progress import no_progress, progress, shows_progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


def screen(text):
    """The lines that stay visible."""
    lines = []
    for written in text.split("\n"):
        line = ""
        for piece in written.split("\r"):
            line = piece + line[len(piece) :]
        lines.append(line.rstrip())
    return lines


@pytest.fixture
def attach(monkeypatch):
    """Gives a function, because pytest sets the streams anew after the fixtures."""
    monkeypatch.delenv("HILBRING_PROGRESS", raising=False)
    monkeypatch.setattr(module, "_DELAY", 0)
    monkeypatch.setattr(module, "_INTERVAL", 0.002)
    monkeypatch.setattr(module, "_monitor", module._Monitor())

    def attached(stream):
        monkeypatch.setattr(sys, "stderr", stream)
        return stream

    return attached


def test_silent_work_shows_and_a_total_takes_over(attach):
    terminal = attach(Terminal())

    @shows_progress("inner")
    def inner(text):
        count = terminal.getvalue().count(text)
        wait_until(lambda: terminal.getvalue().count(text) > count)

    @shows_progress("outer")
    def outer():
        inner("outer 0:")
        with progress("counting", 4) as report, progress("nested", 9):
            inner(" 0% ")
            report(1)
            inner(" left")
        inner("outer 0:")
        return 7

    assert outer() == 7
    assert " 25% " in terminal.getvalue()
    assert not re.search("inner|nested", terminal.getvalue())
    assert screen(terminal.getvalue()) == [""]


def test_an_error_erases_the_line(attach):
    terminal = attach(Terminal())

    @shows_progress("failing")
    def failing():
        wait_until(lambda: "failing" in terminal.getvalue())
        raise KeyboardInterrupt

    for _ in range(2):
        with pytest.raises(KeyboardInterrupt):
            failing()
        assert screen(terminal.getvalue()) == [""]
        terminal.seek(0)
        terminal.truncate()


def test_without_threads_reports_still_draw(attach, monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    def shown(stream):
        attach(stream)
        module._monitor.due = 0
        with progress("counting", 2) as report:
            report(1)
        return stream.getvalue()

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert "50%" in shown(Terminal())
    assert shows_progress("adding")(sum)([1, 2]) == 3
    assert shown(io.StringIO()) == ""
    with no_progress():
        assert shown(Terminal()) == ""
    monkeypatch.setenv("HILBRING_PROGRESS", "0")
    assert shown(Terminal()) == ""


@posix
@pytest.mark.slow
@pytest.mark.parametrize("end", ["input", "SIGTERM", "SIGINT"])
def test_a_command_shows_progress_and_leaves_the_terminal_as_it_was(end):
    import pty

    ours, theirs = pty.openpty()
    shown = b""
    arguments = [*COMMAND, "integrate", "-n", "2", "-"]
    with subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=theirs, stderr=theirs) as run:
        os.close(theirs)
        while b"computing" not in shown:
            assert select.select([ours], [], [], 60)[0]
            shown += os.read(ours, 4096)
        if end == "input":
            run.communicate(b"delta^4")
        else:
            run.send_signal(getattr(signal, end))
        with suppress(OSError):
            while piece := os.read(ours, 4096):
                shown += piece
    os.close(ours)
    assert b"\x1b" not in shown  # so the cursor was never hidden
    assert run.returncode == {"input": 0, "SIGTERM": -15, "SIGINT": 130}[end]
    if end != "SIGTERM":
        assert screen(shown.decode()) == ["12" if end == "input" else "hilbring: interrupted", ""]


@pytest.mark.slow
def test_each_cell_of_a_notebook_shows_its_own_progress_and_can_use_jobs():
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    sources = [
        "import time, hilbring; from hilbring.execution.progress import shows_progress",
        "shows_progress('first')(time.sleep)(2)",
        "shows_progress('second')(time.sleep)(2)",
        "hilbring.Hilb(4).sym_map(4).cokernel(jobs=2).free_rank",
    ]
    shown = set()

    class Client(nbclient.NotebookClient):
        def process_message(self, message, cell, index):
            if message["msg_type"] == "display_data":
                shown.add((index, message["content"]["data"]["text/plain"].split()[0]))
            return super().process_message(message, cell, index)

    cells = Client(nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))).execute().cells
    assert shown >= {(1, "first"), (2, "second")}
    assert [output.data["text/plain"] for output in cells[2].outputs] == [""]
    assert cells[3].outputs[-1].data["text/plain"] == "4348"
