"""Where tasks run: in local processes, on a Dask cluster, or on an executor that the user brings."""

import os
import signal
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from hilbring.base.errors import InputError, InputTypeError, WorkError, shown


def _start_worker(parent: int) -> None:
    """Ctrl-C is the parent's business; and if the parent is killed, nobody else would end this worker."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _interrupts_deferred() -> Iterator[None]:
    """Children inherit the mask, so Ctrl-C cannot reach a worker that is still starting."""
    if os.name != "posix":
        yield
        return
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # starting it later would lift the mask
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


@contextmanager
def local_processes(jobs: int) -> Iterator[Executor]:
    """loky starts fresh interpreters without importing ``__main__``, so scripts need no guard."""
    from loky import ProcessPoolExecutor

    # Workers keep their caches on purpose; loky would take that for a leak and restart them.
    environment = {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e15"}
    threads = set(threading.enumerate())
    executor = ProcessPoolExecutor(jobs, initializer=_start_worker, initargs=(os.getpid(),), env=environment)
    pipe = getattr(getattr(executor, "_call_queue", None), "_reader", None)
    try:
        with _interrupts_deferred():
            executor.submit(int)  # the first task starts the workers
        yield executor
    finally:
        executor.shutdown(kill_workers=True)
        # loky's feeder may be stuck sending a matrix to the dead workers. It would keep that matrix alive,
        # and make loky warn of leaked semaphores at the exit.
        if pipe is not None:
            pipe.close()
        for thread in set(threading.enumerate()) - threads:
            if thread.name == "QueueFeederThread":
                thread.join(0.2)


def as_executor(executor: Any) -> Executor:
    if hasattr(executor, "get_executor"):  # a Dask client; hashing a matrix to name its task would be wasted
        executor = executor.get_executor(pure=False)
    if not isinstance(executor, Executor):
        raise InputTypeError(f"expected a concurrent.futures executor or a Dask client, not {shown(executor)}")
    return executor


@contextmanager
def dask_client(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a cluster needs Dask: install hilbring with the extra [cluster]") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise WorkError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield client
