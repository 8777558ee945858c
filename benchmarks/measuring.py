"""Timing whole commands, start-up included."""

import shutil
import statistics
import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import psutil

Command = Sequence[str | int | Path]


class Run(NamedTuple):
    """The time and the memory that one command took."""

    seconds: float
    megabytes: float  # the peak over the command and its workers, with shared pages counted once


def has_r_exams() -> bool:
    """Whether R and its package `exams` are installed."""
    check = ["Rscript", "-e", "library(exams)"]
    return bool(shutil.which("Rscript")) and not subprocess.run(check, capture_output=True).returncode


def seconds(command: Command, runs: int = 1) -> float:
    """The median time of a command in seconds. Each run starts in an empty folder."""
    times = []
    for _ in range(runs):
        with TemporaryDirectory() as folder:
            start = time.perf_counter()
            subprocess.run(list(map(str, command)), cwd=folder, check=True, capture_output=True)
            times.append(time.perf_counter() - start)
    return statistics.median(times)


def watched(command: Command, folder: Path) -> Run:
    """Run a command in `folder`, and return its time and its peak memory."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(list(map(str, command)), cwd=folder, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            # Counting shared pages slows a process, so it is done only if there are workers.
            workers = process.children(recursive=True)
            usage = (
                [member.memory_full_info() for member in (process, *workers)] if workers else [process.memory_info()]
            )
            peak = max(peak, sum(getattr(member, "pss", member.rss) for member in usage))
        time.sleep(0.1)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, list(map(str, command)))
    return Run(time.perf_counter() - start, peak / 1e6)
