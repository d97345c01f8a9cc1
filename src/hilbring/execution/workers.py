"""Local worker processes.

Each worker has its own pair of pipes, and nobody else holds their ends. So whenever a worker dies, even in the middle
of a message, its pipe closes and the wait for it ends. The pools of the standard library share one pipe and hang there.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from typing import IO, Any, TypeVar, cast

T = TypeVar("T")

# A fresh interpreter that never imports the user's __main__, so that scripts need no guard.
_PROGRAM = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import serve; serve(int(sys.argv[1]))"
_READY = b"hilbring worker ready\n"
_SECONDS_TO_DIE = 10
_PR_SET_PDEATHSIG = 1


def _send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(8, "big"))
    pipe.write(message)
    pipe.flush()


def _receive(pipe: IO[bytes]) -> bytes:
    size = int.from_bytes(header := pipe.read(8), "big")
    if len(header) < 8 or len(message := pipe.read(size)) < size:
        raise EOFError
    return message


def _end_with(parent: int) -> None:
    """If the parent is killed, nobody else would end this worker."""
    if sys.platform == "linux":  # the kernel does it even during a long call of FLINT, when no thread could
        with suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


def _answer(request: bytes) -> bytes:
    try:
        function, arguments, keywords = pickle.loads(request)
        return pickle.dumps((function(*arguments, **keywords), None, ""))
    except Exception as error:
        return pickle.dumps((None, error, traceback.format_exc()))


def serve(parent: int) -> None:
    """The life of a worker."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's business
    _end_with(parent)
    nowhere = os.open(os.devnull, os.O_WRONLY)
    with suppress(EOFError, BrokenPipeError), open(os.dup(1), "wb") as answers:
        os.dup2(nowhere, 1)  # a stray print must not get into an answer
        answers.write(_READY)
        answers.flush()
        while True:
            _send(answers, _answer(_receive(sys.stdin.buffer)))
    os._exit(0)  # freeing the caches would take seconds


class _Worker:
    """The parent's side of one process."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, str(os.getpid()), *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # on Windows, against Ctrl-C
        )
        self._requests, self._answers = cast(IO[bytes], self._process.stdin), cast(IO[bytes], self._process.stdout)
        self._ready = False

    def ask(self, request: bytes) -> bytes:
        try:
            # Whatever Python's start-up files print comes before the greeting.
            self._ready = self._ready or any(line.endswith(_READY) for line in self._answers)
            _send(self._requests, request)
            return _receive(self._answers)
        except (EOFError, OSError):
            raise BrokenExecutor(self._fate()) from None

    def _fate(self) -> str:
        status = self.wait()
        if status is None:
            return "a process stopped answering"
        if status >= 0:
            return f"a process ended with status {status}"
        return f"a process was ended by signal {-status}" + ", perhaps for lack of memory" * (-status == signal.SIGKILL)

    def kill(self) -> None:
        self._process.kill()

    def wait(self) -> int | None:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_SECONDS_TO_DIE)
        return self._process.returncode

    def close(self) -> None:
        for pipe in (self._requests, self._answers):
            with suppress(OSError):
                pipe.close()


class _Pool(ThreadPoolExecutor):
    """A thread takes the oldest task, hands it to an idle worker, and waits for the answer."""

    def __init__(self, jobs: int) -> None:
        super().__init__(jobs, "hilbring worker")
        self._workers: list[_Worker] = []
        self._idle: SimpleQueue[_Worker] = SimpleQueue()

    def add_worker(self) -> None:
        self._workers.append(_Worker())
        self._idle.put(self._workers[-1])

    def submit(self, function: Callable[..., T], /, *arguments: Any, **keywords: Any) -> Future[T]:
        return super().submit(self._call, (function, arguments, keywords))

    def _call(self, call: object) -> Any:
        import cloudpickle  # it also sends what a script or a notebook defines

        worker = self._idle.get()  # there are as many workers as threads
        try:
            result, error, trace = pickle.loads(worker.ask(cloudpickle.dumps(call)))
        finally:
            self._idle.put(worker)
        if error is not None:
            raise error from RuntimeError(f"in a worker:\n{trace}")
        return result

    def end(self) -> None:
        for worker in self._workers:
            worker.kill()
        self.shutdown(wait=False, cancel_futures=True)
        if all(worker.wait() is not None for worker in self._workers):  # then no thread is left waiting on a pipe
            self.shutdown()
            for worker in self._workers:
                worker.close()


@contextmanager
def _interrupts_deferred() -> Iterator[None]:
    """Children inherit the mask, so Ctrl-C cannot reach a worker that is still starting."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


@contextmanager
def local_processes(jobs: int) -> Iterator[ThreadPoolExecutor]:
    """Workers that take tasks in the order of submission. Leaving the block kills them."""
    pool = _Pool(jobs)
    try:
        for _ in range(jobs):
            with _interrupts_deferred():
                pool.add_worker()
        yield pool
    finally:
        pool.end()
