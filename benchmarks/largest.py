"""`hypercredit rank` on one month of a register of the euro area's size, as a whole process."""

import io
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.harness import Ran, Result, command, in_new_process, slower, within
from benchmarks.registers import whole_register
from core.centrality.metrics import METRICS


def run() -> Iterator[Result]:
    few, many = _rank(200_000, 500, runs=3), _rank(200_000, 3000, runs=3)
    yield slower("3,000 lenders over 500, with 200,000 firms", many.seconds, few.seconds, 2)
    yield within("Every metric for 5,000 lenders and 200,000 firms", _rank(200_000, 5000), 4000)
    large = _rank(2_000_000, 3000)
    yield within("Every metric for 2 million firms and 3,000 lenders", large, 4000)
    yield slower("Ten times the firms, from 200,000", large.seconds, many.seconds, 12)
    yield within(
        "Every metric for 5 million firms and 3,000 lenders", _rank(5_000_000, 3000), 12_000
    )


def _rank(firms: int, lenders: int, runs: int = 1) -> Ran:
    with TemporaryDirectory() as folder:
        in_new_process(_save, firms, lenders, file := Path(folder, "loans.parquet"))
        ran = command("rank", "--data", file, "--format", "csv", runs=runs)
    ranks = pd.read_csv(io.BytesIO(ran.printed), usecols=["metric", "error"])
    np.testing.assert_equal(len(ranks), len(METRICS) * lenders)
    np.testing.assert_array_less(ranks.error, 1e-10)
    return ran


def _save(firms: int, lenders: int, file: Path) -> None:
    whole_register(firms, lenders).to_parquet(file)
