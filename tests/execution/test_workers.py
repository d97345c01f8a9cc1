"""Local workers: their order, their death, and their parent's."""

import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import BrokenExecutor

import psutil
import pytest
from test_long_jobs import has_ended, wait_until

from hilbring import LimitError, WorkError, limits
from hilbring.base.limits import check_limit
from hilbring.execution.tasks import Resources, Task
from hilbring.execution.workers import local_processes

pytestmark = pytest.mark.skipif(os.name != "posix", reason="this uses POSIX signals")


def test_tasks_begin_in_the_order_of_submission_and_may_print():
    with local_processes(1) as pool:
        assert pool.submit(print, "stray", flush=True).result(60) is None
        times = [future.result(60) for future in [pool.submit(time.monotonic_ns) for _ in range(20)]]
    assert times == sorted(times)


def test_a_workers_error_arrives_and_the_limits_travel():
    tasks = [Task(name, check_limit, ("terms", 5, "{} terms")) for name in "ab"]
    with limits(terms=4), Resources(2).runner(dict) as runner, pytest.raises(LimitError, match="5 terms"):
        runner.run("checking", tasks)


def test_a_dead_worker_gives_one_clear_error():
    tasks = [Task("long", time.sleep, (600,)), Task("fatal", signal.raise_signal, (signal.SIGKILL,))]
    with pytest.raises(WorkError, match=r"signal 9.*resumes"), Resources(2).runner(dict) as runner:
        runner.run("dying", tasks)


@pytest.mark.parametrize("sent", [3, 8, 500_000])
def test_a_worker_that_dies_while_it_sends_ends_the_wait(sent):
    def arrange():
        from hilbring.execution import workers

        def send_a_part(pipe, message):
            pipe.write((len(message).to_bytes(8, "big") + message)[:sent])
            pipe.flush()
            signal.raise_signal(signal.SIGKILL)

        workers._send = send_a_part

    before = set(threading.enumerate())
    with local_processes(1) as pool:
        # The worker has looked up how to send before it runs a task, so the change holds from the next one.
        pool.submit(arrange).result(60)
        with pytest.raises(BrokenExecutor, match="signal 9"):
            pool.submit(bytes, 10**6).result(60)
    assert set(threading.enumerate()) <= before


BUSY = """
import os, pathlib, sys
from hilbring.execution.tasks import Resources, Task

def busy(folder):
    pathlib.Path(folder, str(os.getpid())).touch()
    return sum(range(10**12))  # one call that lets no other thread run

with Resources(2).runner(dict) as runner:
    runner.run("adding", [Task(name, busy, (sys.argv[1],)) for name in "ab"])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a worker ends only after its call")
@pytest.mark.parametrize("sign", ["SIGINT", "SIGKILL"])
def test_busy_workers_end_with_their_parent(tmp_path, sign):
    workers = []
    with psutil.Popen(
        [sys.executable, "-c", BUSY, tmp_path], stderr=subprocess.DEVNULL, env={**os.environ, "PATH": ""}
    ) as run:
        try:
            wait_until(lambda: len(list(tmp_path.iterdir())) == 2)
            workers = run.children()
            run.send_signal(getattr(signal, sign))
            assert (run.wait(60), len(workers)) == (-getattr(signal, sign), 2)
            assert wait_until(lambda: all(map(has_ended, workers)))
        finally:
            for member in [run, *workers]:
                if not has_ended(member):
                    member.kill()
