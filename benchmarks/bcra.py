"""Importing a BCRA text file, as a whole process, against a loop that only slices its fields.

``python -m benchmarks.bcra 6.5`` runs one monthly file of that many gigabytes, and
``python -m benchmarks.bcra 23 history`` one 24-month file.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks.bcra_file import (
    FIRM_SHARE,
    HISTORY_FIRM_SHARE,
    HISTORY_LINE_BYTES,
    write_history,
    write_register,
)
from benchmarks.harness import Result

GB = 10**9
_MEMORY_LIMIT_MB = 500
_HISTORY_LIMIT_MB = 1000
_HISTORY_FIRMS = 700_000
# Bytes and local variables: the quickest way to write it.
_LOOP = """
import sys
def read(path):
    with open(path, "rb") as file:
        for line in file:
            fields = line[0:5], line[5:11], line[11:13], line[13:24], line[27:29], line[29:41]
read(sys.argv[1])
"""
# The same for the other file: the parties, and each month's situation and amount, written out.
_HISTORY_LOOP = _LOOP.replace(
    "line[5:11], line[11:13], line[13:24], line[27:29], line[29:41]",
    "line[5:7], line[7:18], "
    + ", ".join(f"line[{at}:{at + 2}], line[{at + 2}:{at + 14}]" for at in range(18, 378, 15)),
)
_IMPORT = "from hypercredit.cli.main import run; run()"
# A child inherits the peak memory of the process that forks it, so a small one stands between.
_WATCH = """
import os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
sys.exit(os.waitstatus_to_exitcode(status))
"""


@dataclass(frozen=True)
class _Run:
    seconds: float
    megabytes: float


def _python(code: str, *words: object) -> _Run:
    command = [sys.executable, "-c", _WATCH, sys.executable, "-c", code, *map(str, words)]
    seconds, peak = map(float, subprocess.check_output(command).split())
    return _Run(seconds, peak / 1e6)


def _measure(
    size: float, firm_share: float, turns: int, *, loop: bool, history: bool = False
) -> tuple[_Run, float]:
    """The quickest of some imports and of as many loops, taken in turn on one cached file."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "24DSF202410.txt" if history else "deudores.txt")
        (write_history if history else write_register)(file, size, firm_share=firm_share)
        with file.open("rb") as written:
            os.fsync(written.fileno())
        imports, loops = [], []
        for turn in range(turns):
            imports.append(_python(_IMPORT, "import", file, "--into", Path(folder, str(turn))))
            if loop:
                loops.append(_python(_HISTORY_LOOP if history else _LOOP, file).seconds)
    best = _Run(min(one.seconds for one in imports), max(one.megabytes for one in imports))
    return best, min(loops, default=0)


def _against_loop(gigabytes: float, turns: int) -> tuple[Result, _Run]:
    ours, loop = _measure(gigabytes * GB, FIRM_SHARE, turns, loop=True)
    work = f"Import a BCRA file of {gigabytes:g} GB, over a slicing loop"
    detail = f"{ours.seconds:.2f} s against {loop:.2f} s"
    return Result(
        work, ours.seconds / loop, 0.5, True, ours.megabytes, _MEMORY_LIMIT_MB, detail
    ), ours


def _history_against_loop(gigabytes: float, turns: int) -> Result:
    ours, loop = _measure(gigabytes * GB, HISTORY_FIRM_SHARE, turns, loop=True, history=True)
    work = f"Import a 24-month file of {gigabytes:g} GB, over a slicing loop"
    detail = f"{ours.seconds:.2f} s against {loop:.2f} s"
    return Result(work, ours.seconds / loop, 0.5, True, ours.megabytes, _HISTORY_LIMIT_MB, detail)


def _history_memory() -> Result:
    """A whole file's firms, among few other lines: those leave nothing in memory."""
    size = 2 * _HISTORY_FIRMS * HISTORY_LINE_BYTES
    ours, _ = _measure(size, 0.5, 1, loop=False, history=True)
    work = f"Import memory for {_HISTORY_FIRMS:,} firm lines of 24 months, over 1 GB"
    ratio, detail = ours.megabytes / _HISTORY_LIMIT_MB, f"{ours.seconds:.2f} s"
    return Result(work, ratio, 1, True, ours.megabytes, _HISTORY_LIMIT_MB, detail)


def run() -> Iterator[Result]:
    result, one = _against_loop(1, turns=3)
    yield result
    # As many firms among three times the lines.
    three, _ = _measure(3 * GB, FIRM_SHARE / 3, 2, loop=False)
    yield Result(
        "Import time a byte, 3 GB over 1 GB",
        three.seconds / 3 / one.seconds,
        1.1,
        True,
        detail=f"{three.seconds:.2f} s against {one.seconds:.2f} s",
    )
    yield Result(
        "Import memory for the same firms, 3 GB over 1 GB",
        three.megabytes / one.megabytes,
        1.1,
        True,
        three.megabytes,
        _MEMORY_LIMIT_MB,
    )
    yield _history_against_loop(1, turns=2)
    yield _history_memory()


if __name__ == "__main__":
    size = float(sys.argv[1])
    print(_history_against_loop(size, 1) if sys.argv[2:] else _against_loop(size, turns=1)[0])
