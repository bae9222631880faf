"""A metric is one function and one row: it then shows everywhere, and the paper's verdict stays."""

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader

from core.centrality.metrics import METRICS, Family, Metric
from core.centrality.paper import PAPER_METRICS
from core.centrality.scores import counted
from core.errors import message
from core.questions.verdict import verdict
from dashboard.figures.theme import metric_colour
from hypercredit.cli.main import main
from tests.dashboard.visit import client_for, every_view
from tests.registers import analysis_of, monthly, random_loans

MONTHS = [random_loans(0), random_loans(1)]
ADDED = Metric(
    name="ADDED_small",
    family=Family(message("Newcomers")),
    label=message("Smallness"),
    summary=message("How much less than the largest lender it has lent."),
    formula="x(i) = max L − L(i)",
    limit=message("It is an example."),
    score=lambda network: counted(np.max(network.credit) - network.credit),
)


@pytest.fixture
def loans(tmp_path, monkeypatch):
    monkeypatch.setitem(METRICS, ADDED.name, ADDED)
    monthly(*MONTHS).to_csv(tmp_path / "loans.csv", index=False)
    return tmp_path / "loans.csv"


def run(*words):
    with pytest.raises(SystemExit) as ending:
        main(list(map(str, words)))
    assert ending.value.code == 0


def test_the_table_opens_with_the_papers_metrics():
    assert tuple(METRICS)[:11] == PAPER_METRICS


def test_every_page_follows_it(tmp_path, loans):
    query = f"metric={ADDED.name}&shock=L01"
    views = {url: str(tree) for url, tree in every_view(client_for(tmp_path, loans), query)}
    assert [url for url, text in views.items() if "cannot be shown" in text] == []
    for path in ("/", "/network", "/rankings", "/stress", "/lender", "/methods"):
        shown = [text for url, text in views.items() if url.startswith(f"{path}?")]
        assert any("Smallness" in text for text in shown), path
    assert "Newcomers" in views[f"/methods?{query}&tab=impact"]
    assert metric_colour(ADDED.name) not in map(metric_colour, PAPER_METRICS)


@pytest.mark.parametrize(
    "command",
    [
        "rank",
        "compare",
        "impact",
        "verdict",
        "changes --top 2",
        "merge --lender L00 --lender L01",
        f"stability --metric {ADDED.name}",
    ],
)
def test_every_command_on_metrics_has_it(loans, capsys, command):
    run(*command.split(), "--data", loans, "--format", "json")
    assert ADDED.name in capsys.readouterr().out


def test_the_briefing_has_it(tmp_path, loans):
    for kind in ("html", "pdf", "xlsx"):
        run("report", "--data", loans, "--metric", ADDED.name, "--out", tmp_path / f"b.{kind}")
    assert "Smallness" in (tmp_path / "b.html").read_text(encoding="utf-8")
    assert "Smallness" in "".join(one.extract_text() for one in PdfReader(tmp_path / "b.pdf").pages)
    sheets = pd.read_excel(tmp_path / "b.xlsx", sheet_name=None, engine="openpyxl")
    assert any(ADDED.name in sheet.to_csv() for sheet in sheets.values())


def test_a_metric_that_would_win_does_not_move_the_verdict(monkeypatch):
    before = verdict(analysis_of(*MONTHS), top=5)
    monkeypatch.setitem(METRICS, ADDED.name, ADDED)
    after = verdict(analysis_of(*MONTHS), top=5)
    assert after.table.groupby("metric").amplified.mean().idxmax() == ADDED.name
    assert before.ahead + before.level > 0
    assert str(after.sentence) == str(before.sentence)
