import io
import shlex
from dataclasses import replace
from importlib.metadata import version
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest
from pypdf import PdfReader
from reportlab.graphics.shapes import Rect, String

from core.analysis import Analysis
from core.data.source import open_register
from core.stress.debtrank import shock
from dashboard.figures.bars import named_bars
from dashboard.figures.persistence import turnover_bars
from dashboard.language import percent, use_language
from dashboard.page import Page
from dashboard.report.compose import compose
from dashboard.report.drawing import draw
from dashboard.report.formats import WRITERS, to_excel, to_html
from dashboard.report.pdf import to_pdf
from dashboard.view import View
from hypercredit.cli.main import main
from tests.registers import analysis_of, loans_of, monthly, named_analysis, random_loans

MARKUP = '<b>=1+1</b> & "{x}"'
PINS = "/?metric=HIP_HE_uplift_adj&pin=shock%3DL00%26level%3D0.5%3AL00&shock=L01&shock=L02&tau=0.8"


def briefing_of(analysis, url="/", language="en"):
    with use_language(language):
        briefing = compose(Page(View(url), analysis))
        return {kind: write(briefing) for kind, write in WRITERS.items()}


def pages(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def sheets(workbook):
    return pd.read_excel(io.BytesIO(workbook), sheet_name=None, engine="openpyxl")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("briefing")
    monthly(random_loans(0), random_loans(1)).to_csv(folder / "loans.csv", index=False)
    names = {"L00": MARKUP, "L01": "Ω" * 200, "L02": "Crédito 中国", "L03": "=SUM(A1)"}
    lenders = pd.DataFrame({"lender": list(names), "name": list(names.values()), "capital": 50})
    lenders.to_csv(folder / "lenders.csv", index=False)
    return folder


@pytest.fixture(scope="module")
def analysis(folder):
    return Analysis(open_register(folder / "loans.csv", lenders=folder / "lenders.csv"))


@pytest.fixture(scope="module")
def files(analysis):
    return briefing_of(analysis, PINS)


def test_the_summary_is_one_page_with_the_scenarios_and_the_last_says_how_to_reproduce(
    analysis, files
):
    first, second, *_, last = pages(files["pdf"])
    network = analysis.network("2024-02")
    for cascade in (shock(network, {"L00": 0.5}), shock(network, ["L01", "L02"], transmission=0.8)):
        assert f"{percent(cascade.amplified)} amplified, {percent(cascade.total)} in total" in first
    assert "not a forecast of losses" in first
    assert "Page 2" in second
    assert "The first lenders under every metric" in second
    assert analysis.register.checksum in last
    assert f"hypercredit {version('hypercredit')}" in last
    assert "Synthetic" not in first


def test_the_printed_command_makes_the_same_file_again(files, folder, monkeypatch):
    monkeypatch.chdir(folder)
    words = shlex.split(
        sheets(files["xlsx"])["Settings"].value.iloc[-1].replace("SOURCE", "loans.csv")
    )
    with pytest.raises(SystemExit, match="0"):
        main([*words[1:], "--lenders", "lenders.csv"])
    assert (folder / "briefing.pdf").read_bytes() == files["pdf"]


def test_the_workbook_has_the_tables_whole_at_full_precision(analysis, files):
    book = sheets(files["xlsx"])
    assert len(book["Rankings"]) == 11 * 9
    cascade = shock(analysis.network("2024-02"), {"L00": 0.5})
    assert book["Scenarios"].total[1] == cascade.total
    assert book["Scenario 1"].set_index("lender").distress.to_dict() == cascade.distress
    score = analysis.ranking("2024-02", "HIP_HE_uplift_adj").scores.max()
    assert book["Why the first"].contribution.sum() == pytest.approx(score)


def test_names_stay_text_in_every_format(files):
    html, text = files["html"].decode(), " ".join(pages(files["pdf"]))
    assert "<b>" not in html
    assert "&lt;b&gt;=1+1&lt;/b&gt; &amp;" in html
    assert "Crédito 中国" in html
    charts = ["<svg" + part.partition("</svg>")[0] + "</svg>" for part in html.split("<svg")[1:]]
    assert MARKUP in [word for chart in charts for word in ElementTree.fromstring(chart).itertext()]
    assert MARKUP in text
    assert "Crédito [U+4E2D][U+56FD]" in text
    book = openpyxl.load_workbook(io.BytesIO(files["xlsx"]))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=SUM(A1)"} == {"s"}


def test_spanish_has_its_words_and_its_numbers(analysis):
    first = pages(briefing_of(analysis, PINS, "es")["pdf"])[0]
    total = shock(analysis.network("2024-02"), {"L00": 0.5}).total
    assert "Informe de riesgo sistémico febrero de 2024" in first
    assert f"{100 * total:.1f}% en total".replace(".", ",") in first
    assert " the " not in first


def test_synthetic_data_is_labelled_on_every_page_and_sheet(analysis):
    files = briefing_of(Analysis(replace(analysis.register, synthetic=True)), "/?metric=BIP_degree")
    assert all("Synthetic data" in page for page in pages(files["pdf"]))
    assert all("data" in sheet for sheet in sheets(files["xlsx"]).values())
    assert b"is invented" in files["html"]


@pytest.mark.parametrize(
    "loans", [loans_of(f="A"), loans_of(f="A", g="B"), loans_of(f="ABC"), loans_of(f="AB", g="CD")]
)
def test_the_smallest_registers_get_a_briefing(loans):
    text = " ".join(pages(briefing_of(analysis_of(loans))["pdf"]))
    assert "There is no earlier month" in text
    assert "nan" not in text.lower().split()


def test_rows_set_aside_by_the_import_are_reported():
    loans = pd.concat([random_loans(0), loans_of(refund={"L01": -5})])
    text = " ".join(pages(briefing_of(analysis_of(loans), "/?metric=BIP_degree")["pdf"]))
    assert "negative" in text.partition("Warnings about the data")[2]


def test_a_stale_scenario_is_left_out_and_the_first_page_says_so(analysis):
    first = pages(
        briefing_of(analysis, "/?metric=BIP_degree&pin=shock%3DGone&shock=L01&tau=7")["pdf"]
    )[0]
    assert "no lender of this month: Gone" in first
    assert "A scenario was left out" in first
    assert "Scenario 1" not in first


def test_real_data_with_long_names_keeps_the_summary_to_a_page():
    briefing = compose(Page(View("/?metric=BIP_strength"), named_analysis("eba-exposures")))
    first = pages(to_pdf(briefing))[0]
    assert "Groupe Crédit Agricole" in first
    assert "not a forecast of losses" in first
    assert len(to_html(briefing)) < 1e6
    assert len(sheets(to_excel(briefing))["Each lender failing alone"]) == 105


def test_bars_are_drawn_in_proportion_and_an_unknown_trace_is_refused():
    shapes = draw(named_bars(["A", "B"], [3, 1], str, "#0072b2", "AB"), str).contents
    first, second = (shape for shape in shapes if isinstance(shape, Rect))
    assert first.width == pytest.approx(3 * second.width)
    assert first.y > second.y
    assert {shape.text for shape in shapes if isinstance(shape, String)} == {"A", "B", "3", "1"}
    turnover = pd.DataFrame({"month": ["2024-01"], "persisted": 1, "appeared": 1, "dissolved": 1})
    with pytest.raises(NotImplementedError):
        draw(turnover_bars(turnover), str)
