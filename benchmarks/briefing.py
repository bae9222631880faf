"""A cold PDF briefing of 29 months, against `hypercredit rank` on the same file."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from pypdf import PdfReader

from benchmarks.harness import Result, command, slower
from core.analysis import Analysis
from core.data.demo.generator import demo_register

_TURNS = 3


def run() -> Iterator[Result]:
    demo = demo_register()
    loans = pd.concat(demo.loans(month).assign(month=month) for month in demo.months)
    book = Analysis(demo).book(demo.months[-1])
    with TemporaryDirectory() as name:
        folder = Path(name)
        bare = [
            "--data",
            _written(loans[["month", "lender", "borrower", "amount"]], folder / "a.csv"),
        ]
        work = "A cold PDF briefing of 29 months, whole process, over hypercredit rank"
        yield _against_rank(work, bare, folder, "How the lenders are linked")
        lenders = pd.DataFrame({"lender": book.lenders, "capital": book.capital, "rwa": book.rwa})
        whole = ["--data", _written(loans, folder / "b.csv")]
        whole += ["--lenders", _written(lenders.dropna(), folder / "lenders.csv")]
        work = "The same with grades, sectors and capital, so with every usual section"
        yield _against_rank(
            work, whole, folder, "Scenarios and the capital needed", "Non-performing"
        )


def _written(table: pd.DataFrame, file: Path) -> Path:
    table.to_csv(file, index=False, float_format="%.0f")
    return file


def _against_rank(work: str, data: list[object], folder: Path, *sections: str) -> Result:
    """In turns, so that a busy spell of the machine slows both."""
    out = folder / "briefing.pdf"
    turns = [
        (command("report", *data, "--out", out), command("rank", *data)) for _ in range(_TURNS)
    ]
    briefing, rank = map(min, zip(*turns, strict=True))
    text = " ".join(page.extract_text() for page in PdfReader(out).pages)
    if missing := [section for section in sections if section not in text]:
        raise AssertionError(f"The briefing lacks {missing}")
    return replace(slower(work, briefing.seconds, rank.seconds, 1.5), peak_mb=briefing.peak_mb)
