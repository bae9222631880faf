"""Reading a clean file, against the first release, which checked less."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import Result, slower
from benchmarks.registers import whole_register

_ROOT = Path(__file__).parents[1]
_RELEASE = "e708c45"
_ROUNDS = 2
_TIMED = """
import sys
from benchmarks.harness import best_of
from core import open_register

seconds, register = best_of(3, lambda: open_register(sys.argv[1]))
print(seconds, sum(len(register.exposures(month)) for month in register.months))
"""


def _time(tree: Path, file: Path) -> tuple[float, int]:
    """Processor time and rows read, in a process of its own: both versions are named ``core``."""
    done = subprocess.run(
        [sys.executable, "-c", _TIMED, file],
        cwd=tree,
        env=os.environ | {"PYTHONPATH": str(tree)},
        stdout=subprocess.PIPE,
        check=True,
    )
    seconds, rows = done.stdout.split()
    return float(seconds), int(rows)


def _contracts(loans: pd.DataFrame) -> pd.DataFrame:
    """As a warehouse exports them: several rows to a pair, and columns that are not used."""
    random = np.random.default_rng(0)
    rows = loans.loc[loans.index.repeat(random.integers(1, 3, len(loans)))]
    size = len(rows)
    days = pd.date_range("2026-01-01", periods=3000).strftime("%Y-%m-%d")
    return rows.assign(
        amount=np.ceil(rows["amount"] * random.uniform(0.2, 1, size)),
        contract=np.arange(size) + 10**8,
        product=random.choice(["overdraft", "term loan", "lease"], size),
        maturity=days.take(random.integers(0, len(days), size)),
        rate=random.uniform(1, 20, size).round(2),
    )


def run() -> Iterator[Result]:
    month = whole_register(100_000)
    loans = pd.concat(
        [month.assign(month=f"2025-{n:02}", amount=month["amount"] + n) for n in (3, 6, 9)],
        ignore_index=True,
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        packed = subprocess.check_output(["git", "archive", _RELEASE], cwd=_ROOT)
        with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
            archive.extractall(folder / "release", filter="data")
        loans.to_csv(folder / "loans.csv", index=False)
        loans.to_parquet(folder / "loans.parquet")
        _contracts(loans).to_csv(folder / "contracts.csv", index=False)
        loans.sample(30_000, random_state=0).to_excel(folder / "loans.xlsx", index=False)
        for file, what in {
            "loans.csv": "a CSV file",
            "contracts.csv": "a CSV file of contracts, with unused columns",
            "loans.parquet": "a Parquet file",
            "loans.xlsx": "a workbook",
        }.items():
            rounds = [
                [_time(tree, folder / file) for tree in (_ROOT, folder / "release")]
                for _ in range(_ROUNDS)
            ]
            (ours, rows), (base, expected) = map(min, zip(*rounds, strict=True))
            if rows != expected:
                raise AssertionError(f"{file}: {rows} loans read, against {expected}")
            work = f"Reading {what}, against {_RELEASE}"
            yield slower(work, ours, base, 1.2, f" of processor time, {rows:,} loans")
