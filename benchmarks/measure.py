"""Timing two things turn about, so that a busy machine slows both alike."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple


class Usage(NamedTuple):
    seconds: float
    megabytes: float
    code: int


def run_python(arguments: Sequence[str], cwd: Path, env: Mapping[str, str] | None = None) -> Usage:
    """The wall time and peak memory of a whole process."""
    began = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, *arguments],
        cwd=cwd,
        env={**os.environ, **(env or {})},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    ) as child:
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    unit = 1 if sys.platform == "darwin" else 1024
    return Usage(time.perf_counter() - began, usage.ru_maxrss * unit / 1e6, child.returncode)


def medians(rounds: int, *timers: Callable[[], float]) -> list[float]:
    taken = [[timer() for timer in timers] for _ in range(rounds)]
    return [median(column) for column in zip(*taken, strict=True)]


def report(label: str, figure: str, target: str, *, met: bool) -> bool:
    print(f"{label}: {figure} (target {target}): {'met' if met else 'NOT MET'}", flush=True)
    return met
