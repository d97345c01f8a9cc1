"""Run the benchmarks and print a Markdown table: python benchmarks/run.py [GROUP ...]

The group "beyond" runs only when it is named.
"""

import subprocess
import sys
import time
from compileall import compile_dir
from contextlib import suppress
from pathlib import Path
from statistics import median
from threading import Event, Thread

import psutil
from workloads import WORKLOADS, Workload

import hilbring


def _watch(process: psutil.Process, peaks: list[int], done: Event) -> None:
    """The memory of a process together with its workers."""
    while not done.wait(0.05):
        with suppress(psutil.Error):
            peaks.append(sum(member.memory_info().rss for member in [process, *process.children(recursive=True)]))


def _once(workload: Workload) -> tuple[float, int]:
    measure = [str(Path(__file__).with_name("measure.py")), str(WORKLOADS.index(workload))]
    arguments = ["-m", "hilbring", *workload.arguments] if workload.arguments else measure
    start, peaks, done = time.perf_counter(), [0], Event()
    with psutil.Popen([sys.executable, *arguments], stdout=subprocess.PIPE) as process:
        Thread(target=_watch, args=(process, peaks, done)).start()
        output = process.communicate()[0]
        done.set()
    if process.returncode:
        raise SystemExit(f"{workload.name} failed")
    return time.perf_counter() - start if workload.arguments else float(output), max(peaks)


def main(groups: list[str]) -> None:
    compile_dir(Path(hilbring.__file__).parent, quiet=1)  # as pip does when it installs
    print("| workload | median s | best s | target s | MB |\n|---|---:|---:|---:|---:|")
    results = {}
    for workload in WORKLOADS:
        if workload.group in groups or (not groups and workload.group != "beyond"):
            runs = [_once(workload) for _ in range(workload.repeats)]
            seconds, memory = results[workload.code] = median(s for s, _ in runs), max(m for _, m in runs)
            target = (
                "" if workload.target is None else f"{workload.target:g}" + " (missed)" * (seconds > workload.target)
            )
            print(
                f"| {workload.name} | {seconds:.3g} | {min(runs)[0]:.3g} | {target} | {memory / 1e6:.0f} |", flush=True
            )
    if "floor()" in results:
        ratio = results[WORKLOADS[1].code][0] / results["floor()"][0]
        print(f"\nThe product at n = 10 takes {ratio:.0f} times the floor.")
    rates = [(k, results[code]) for k in (4, 5, 6) if (code := f"Hilb({k}).sym_map({k}).cokernel(jobs=1)") in results]
    if rates:
        print("\n| one process | nonzero entries | µs for each | bytes for each |\n|---|---:|---:|---:|")
        idle = psutil.Process().memory_info().rss
        for k, (seconds, memory) in rates:
            entries = len(hilbring.Hilb(k).sym_map(k)._sparser()._sparse().values)
            print(f"| H^{2 * k} | {entries:,} | {seconds / entries * 1e6:.1f} | {(memory - idle) / entries:.0f} |")


if __name__ == "__main__":
    main(sys.argv[1:])
