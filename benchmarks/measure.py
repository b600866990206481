"""What the benchmarks share: the command line, timing a whole process, and printing a figure."""

import argparse
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ZBMS = (sys.executable, "-m", "zbms_cli")


@dataclass(frozen=True)
class Run:
    """`peak_mb` is the largest resident size of any one process; NaN where it cannot be had."""

    seconds: float
    cpu_seconds: float
    peak_mb: float
    exit_code: int


def arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--scale", type=float, default=1, help="1 is the usual size")
    return parser


def run(
    command: Sequence[str | Path],
    *,
    stdout: Path | None = None,
    one_core: bool = False,
    repeats: int = 1,
    exit_codes: Sequence[int] = (0,),
) -> Run:
    """The fastest of `repeats` runs of a whole process. `one_core` pins it, where Linux allows."""
    runs = [_once(command, stdout, one_core) for _ in range(repeats)]
    if failed := [each for each in runs if each.exit_code not in exit_codes]:
        raise SystemExit(f"exit status {failed[0].exit_code}: {' '.join(map(str, command))}")
    return min(runs, key=lambda each: each.seconds)


def _once(command: Sequence[str | Path], stdout: Path | None, one_core: bool) -> Run:
    pin = one_core and hasattr(os, "sched_setaffinity")
    cores = os.sched_getaffinity(0) if pin else set()
    with (stdout or Path(os.devnull)).open("wb") as file:
        if pin:
            os.sched_setaffinity(0, {max(cores)})
        start = time.perf_counter()
        process = subprocess.Popen([*map(str, command)], stdout=file, stderr=subprocess.DEVNULL)
        if pin:
            os.sched_setaffinity(0, cores)
        if not hasattr(os, "wait4"):
            code = process.wait()
            return Run(time.perf_counter() - start, float("nan"), float("nan"), code)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    peak_mb = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return Run(seconds, usage.ru_utime + usage.ru_stime, peak_mb, process.returncode)


def figure(
    name: str,
    value: str,
    *,
    baseline: str = "",
    target: str = "",
    met: bool | None = None,
    aim: str = "",
) -> None:
    """`met` speaks of the target alone, not of the aim beyond it."""
    verdict = "" if met is None else ": met" if met else ": MISSED"
    notes = [
        baseline and f"baseline {baseline}",
        target and f"target {target}{verdict}",
        aim and f"aim {aim}",
    ]
    print(f"{name:<52}{value:<28}{'; '.join(filter(None, notes))}".rstrip(), flush=True)
