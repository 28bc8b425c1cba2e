"""Clocks, percentiles, and the memory of a command with all its workers."""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil


class Spread(NamedTuple):
    p50: float
    p95: float

    @classmethod
    def of(cls, times: Sequence[float]) -> "Spread":
        return cls(*map(float, np.percentile(times, [50, 95])))

    def __str__(self) -> str:
        return f"{self.p50 * 1000:,.1f} / {self.p95 * 1000:,.1f} ms"


class Usage(NamedTuple):
    seconds: float
    megabytes: float
    cpu_seconds: float  # with its workers


def timed(action: Callable[..., object], *arguments: object) -> float:
    start = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - start


def median_time(action: Callable[..., object], *arguments: object, runs: int = 5) -> float:
    return float(np.median([timed(action, *arguments) for _ in range(runs)]))


def opac_command(*arguments: object, python: str = sys.executable) -> list[str]:
    # Without -P, another installation's Python would import the code of the current folder.
    flags = [] if python == sys.executable else ["-P"]
    return [python, *flags, "-m", "opac", *map(str, arguments)]


def run_opac(*arguments: object, python: str = sys.executable) -> Usage:
    """Peak memory is the sum of the resident sets, sampled five times a second."""
    start, before, peak = time.perf_counter(), os.times(), 0.0
    command, quiet = opac_command(*arguments, python=python), subprocess.DEVNULL
    with subprocess.Popen(command, stdout=quiet, stderr=quiet) as process:
        waiter = threading.Thread(target=process.wait)
        waiter.start()
        while waiter.is_alive():
            peak = max(peak, resident_megabytes(process.pid))
            waiter.join(0.2)
    if process.returncode:
        raise RuntimeError(f"opac {arguments} ended with status {process.returncode}")
    return Usage(time.perf_counter() - start, peak, sum(os.times()[2:4]) - sum(before[2:4]))


def disk_megabytes(path: Path) -> float:
    return sum(each.stat().st_size for each in (path, *path.rglob("*")) if each.is_file()) / 1e6


def own_megabytes(pid: int) -> float:
    """What a process and its children hold, apart from mapped files."""
    usages = [each.memory_info() for each in _family(pid)]
    return sum(usage.rss - getattr(usage, "shared", 0) for usage in usages) / 1e6


def cpu_seconds(pid: int) -> float:
    return sum(sum(each.cpu_times()[:2]) for each in _family(pid))


def _family(pid: int) -> list[psutil.Process]:
    parent = psutil.Process(pid)
    return [parent, *parent.children(recursive=True)]


def target(name: str, value: float, at_least: float = 0, at_most: float | None = None) -> None:
    met = value >= at_least and (at_most is None or value <= at_most)
    wanted = f"at least {at_least}" if at_most is None else f"at most {at_most}"
    print(f"{'met   ' if met else 'MISSED'} {name}: {value:,.2f} ({wanted})", flush=True)


def resident_megabytes(pid: int) -> float:
    with suppress(psutil.Error):
        return sum(each.memory_info().rss for each in _family(pid)) / 1e6
    return 0.0
