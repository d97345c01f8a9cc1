"""Run the benchmarks and print a Markdown table. The group "beyond" runs only when it is named."""

import argparse
import os
import subprocess
import sys
import time
from compileall import compile_dir
from contextlib import suppress
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from threading import Event, Thread

import psutil
from workloads import WORKLOADS, Workload

ROOT = Path(__file__).resolve().parent.parent


def _watch(process: psutil.Process, peaks: list[int], done: Event) -> None:
    """The memory of a process together with its workers."""
    while not done.wait(0.05):
        with suppress(psutil.Error):
            peaks.append(sum(member.memory_info().rss for member in [process, *process.children(recursive=True)]))


def _once(workload: Workload, source: Path) -> tuple[float, int]:
    measure = [str(Path(__file__).with_name("measure.py")), str(WORKLOADS.index(workload))]
    arguments = ["-m", "hilbring", *workload.arguments] if workload.arguments else measure
    environment = os.environ | {"PYTHONPATH": str(source)}
    start, peaks, done = time.perf_counter(), [0], Event()
    with psutil.Popen([sys.executable, *arguments], stdout=subprocess.PIPE, env=environment) as process:
        Thread(target=_watch, args=(process, peaks, done)).start()
        output = process.communicate()[0]
        done.set()
    if process.returncode:
        raise SystemExit(f"{workload.name} failed")
    return time.perf_counter() - start if workload.arguments else float(output), max(peaks)


def _table(workloads: list[Workload], sources: list[Path]) -> None:
    """Sources take turns, so that a change in the load of the machine meets them alike."""
    for source in sources:
        compile_dir(source, quiet=1)  # as pip does when it installs
    beside = len(sources) - 1
    print("| workload | seconds | MB |" + " beside | ratio |" * beside)
    print("|---|---:|---:|" + "---:|---:|" * beside)
    for workload in workloads:
        runs, *others = zip(*([_once(workload, source) for source in sources] for _ in range(workload.repeats)))
        seconds, memory = median(s for s, _ in runs), max(m for _, m in runs)
        line = f"| {workload.name} | {seconds:.3g} | {memory / 1e6:.0f} |"
        for theirs in (median(s for s, _ in other) for other in others):
            line += f" {theirs:.3g} | {seconds / theirs:.2f} |"
        print(line, flush=True)


def main() -> None:
    groups = list(dict.fromkeys(workload.group for workload in WORKLOADS))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=", ".join(groups))
    parser.add_argument(
        "--beside", metavar="REVISION", help="also time this git revision, with its dependencies installed"
    )
    options = parser.parse_args()
    chosen = options.groups or [group for group in groups if group != "beyond"]
    with TemporaryDirectory() as folder:
        sources = [ROOT / "src"]
        if options.beside:
            archive = subprocess.check_output(["git", "archive", options.beside, "src"], cwd=ROOT)
            subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
            sources.append(Path(folder) / "src")
        _table([workload for workload in WORKLOADS if workload.group in chosen], sources)


if __name__ == "__main__":
    main()
