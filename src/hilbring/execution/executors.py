"""Executors that the user brings: a Dask cluster, or any of ``concurrent.futures``."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from hilbring.base.errors import InputError, InputTypeError, WorkError, shown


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
