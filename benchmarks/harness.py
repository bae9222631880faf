"""What every benchmark reports, and how time and memory are taken."""

import multiprocessing
import os
import re
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypeVar

T = TypeVar("T")

_COMMAND = """
import atexit, sys
from benchmarks.harness import peak_mb
from hypercredit.cli.main import run
atexit.register(lambda: print(peak_mb(), file=sys.stderr))
run()
"""


@dataclass(frozen=True)
class Result:
    """A ratio measured side by side, its target, and the peak memory where one is set."""

    work: str
    ratio: float
    target: float
    at_most: bool
    peak_mb: float | None = None
    limit_mb: float | None = None
    detail: str = ""

    @property
    def met(self) -> bool:
        fast = self.ratio <= self.target if self.at_most else self.ratio >= self.target
        return fast and (self.limit_mb is None or (self.peak_mb or 0) < self.limit_mb)


def best_of(runs: int, work: Callable[[], T]) -> tuple[float, T]:
    """The least processor time of some runs, which other programs hardly move, and the outcome."""
    times = []
    for _ in range(runs):
        started = time.process_time()
        outcome = work()
        times.append(time.process_time() - started)
    return min(times), outcome


def peak_mb() -> float:
    """The most memory that this process has held, its interpreter and libraries included."""
    if sys.platform == "darwin":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    # On Linux, getrusage also counts the peak of the process that started this one.
    status = Path("/proc/self/status").read_text()
    return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) * 1024 / 1e6


def in_new_process(work: Callable[..., T], *arguments: object) -> tuple[T, float]:
    """The outcome of a module's function, and a peak memory that is its alone."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result(), pool.submit(peak_mb).result()


class Ran(NamedTuple):
    seconds: float
    peak_mb: float
    printed: bytes


def command(*words: object, runs: int = 1) -> Ran:
    """The quickest run of ``hypercredit``, by the clock, since it uses every core."""
    # An installed package has its bytecode, so no run but the first should compile the source.
    found, environment = [], os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    for _ in range(runs):
        started = time.perf_counter()
        done = subprocess.run(
            [sys.executable, "-c", _COMMAND, *map(str, words)],
            capture_output=True,
            check=True,
            env=environment,
        )
        found.append(
            Ran(time.perf_counter() - started, float(done.stderr.split()[-1]), done.stdout)
        )
    return min(found)


def duration(seconds: float) -> str:
    """Three digits in a unit that suits.

    >>> duration(0.0123456), duration(61)
    ('12.3 ms', '61 s')
    """
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{seconds * scale:.3g} {unit}"


def faster(work: str, ours: float, theirs: float, target: float, note: str = "") -> Result:
    """How many times faster ``ours`` seconds are than ``theirs``."""
    detail = f"{duration(ours)} against {duration(theirs)}{note}"
    return Result(work, theirs / ours, target, False, detail=detail)


def slower(work: str, ours: float, base: float, target: float, note: str = "") -> Result:
    """How many times ``base`` seconds ``ours`` are."""
    detail = f"{duration(ours)} against {duration(base)}{note}"
    return Result(work, ours / base, target, True, detail=detail)


def within(work: str, ran: Ran, limit_mb: float) -> Result:
    """A command's peak memory, as a share of its limit."""
    work, ratio = f"{work}: memory over its limit", ran.peak_mb / limit_mb
    return Result(work, ratio, 1, True, ran.peak_mb, limit_mb, duration(ran.seconds))
