"""A register of 10 and of 100 million synthetic contracts, reduced by Trino: ``make trino``.

Both tables have the same pairs of lender and borrower, so the client should do the same work.
It needs Trino, and so is not among the topics of ``python -m benchmarks``.
"""

import math
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from unittest.mock import patch

import sqlalchemy as sa

from benchmarks.__main__ import describe
from benchmarks.harness import Result, duration, in_new_process
from core.data.model.options import ReadOptions
from core.data.source import open_register
from tests.database import partitioned_loans, trino_cluster

SIZES = (10_000_000, 100_000_000)
MONTHS = 12
PAIRS = 30_000


@dataclass(frozen=True)
class Read:
    batches: list[int]
    totals: dict[str, float]
    seconds: float
    own_seconds: float


def read(url: str, table: str) -> Read:
    batches, partitions = [], sa.CursorResult.partitions

    def counted(result, size):
        for part in partitions(result, size):
            batches.append(len(part))
            yield part

    began, own = time.monotonic(), time.process_time()
    with patch.object(sa.CursorResult, "partitions", counted):
        register = open_register(url, ReadOptions(table=table))
    seconds, own = time.monotonic() - began, time.process_time() - own
    if not {"grade", "sector"} <= set(register.loans(register.months[0])):
        raise RuntimeError("The grades and sectors did not travel.")
    totals = {month: register.exposures(month)["amount"].sum() for month in register.months}
    return Read(batches, totals, seconds, own)


def measure() -> Iterator[Result]:
    reads, peaks = [], []
    with tempfile.TemporaryDirectory() as name, trino_cluster(folder := Path(name)) as url:
        for size in SIZES:
            totals = partitioned_loans(url, folder, f"loans_{size}", size, PAIRS, MONTHS)
            done, peak = in_new_process(read, url, f"loans_{size}")
            if not all(math.isclose(done.totals[month], totals[month]) for month in totals):
                raise RuntimeError("The months' sums differ from those of the files.")
            reads.append(done)
            peaks.append(peak)
            shutil.rmtree(folder / f"loans_{size}")
    small, large = (sum(one.batches) for one in reads)
    yield Result(
        "Trino: rows that reach the client from 100 million contracts, over those from 10",
        large / small,
        1,
        at_most=True,
        detail=f"{large:,} against {small:,}, in batches of at most {max(reads[1].batches):,}",
    )
    yield Result(
        "Trino: the client's peak memory for 100 million contracts, over that for 10",
        peaks[1] / peaks[0],
        1.1,
        at_most=True,
        peak_mb=peaks[1],
        detail="; ".join(
            f"{size:,} contracts: {peak:.0f} MB, {duration(one.seconds)}, of which the client "
            f"computed for {duration(one.own_seconds)}"
            for size, one, peak in zip(SIZES, reads, peaks, strict=True)
        ),
    )


if __name__ == "__main__":
    results = list(measure())
    print(*map(describe, results), sep="\n")
    sys.exit(not all(result.met for result in results))
