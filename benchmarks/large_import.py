"""An import of as many rows as a table may have, and a month's rankings from its workspace."""

import io
import math
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv, parquet

from benchmarks.harness import Result, command, in_new_process, within
from benchmarks.registers import whole_register
from core import open_register
from core.centrality.metrics import METRICS
from core.data.model.limits import TABLE_ROWS

_FIRMS, _LENDERS, _MONTHS = 1_400_000, 3000, 12
_LIMIT_MB = 4000


def run() -> Iterator[Result]:
    with TemporaryDirectory() as name:
        folder = Path(name)
        credit, _ = in_new_process(_save, folder)
        for kind, suffix in {"CSV": "csv", "Parquet": "parquet"}.items():
            ran = command("import", folder / f"loans.{suffix}", "--into", folder / suffix)
            (account,) = open_register(folder / suffix).accounts
            np.testing.assert_equal([account.read.count, account.kept.count], [TABLE_ROWS] * 2)
            np.testing.assert_allclose(account.kept.amount or 0, credit, rtol=1e-12)
            yield within(f"Importing {TABLE_ROWS:,} rows from {kind}", ran, _LIMIT_MB)
        ran = command("rank", "--data", folder / "csv", "--month", "2025-01", "--format", "csv")
    ranks = pd.read_csv(io.BytesIO(ran.printed), usecols=["metric"])
    np.testing.assert_equal(len(ranks), len(METRICS) * _LENDERS)
    yield within("Every metric for one month of that workspace", ran, _LIMIT_MB)


def _save(folder: Path) -> float:
    """Write a year of loans in both formats, and give their sum."""
    loans = whole_register(_FIRMS, _LENDERS).head(TABLE_ROWS // _MONTHS)
    random = np.random.default_rng(0)
    months = [
        loans.assign(
            month=f"2025-{number + 1:02}",
            amount=(loans.amount * random.uniform(0.9, 1.1, len(loans))).round(2),
        )
        for number in range(_MONTHS)
    ]
    table = pa.concat_tables(pa.Table.from_pandas(month) for month in months)
    csv.write_csv(table, folder / "loans.csv", csv.WriteOptions(quoting_style="none"))
    parquet.write_table(table, folder / "loans.parquet")
    return math.fsum(month.amount.sum() for month in months)
