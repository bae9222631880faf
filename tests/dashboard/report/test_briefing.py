import io
import json
import shlex
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from xml.etree import ElementTree

import docx
import openpyxl
import pandas as pd
import pytest
from PIL import Image
from pypdf import PdfReader
from reportlab.graphics.shapes import PolyLine, Rect, String

from core.analysis import Analysis
from core.data.source import open_register
from core.questions.losses import losses
from core.scenarios.file import write_scenario
from core.scenarios.named import NamedScenario
from core.stress.debtrank import shock
from core.supervision.scenario import LossScenario
from dashboard.figures.bars import named_bars
from dashboard.figures.persistence import turnover_bars
from dashboard.figures.trend import small_trend
from dashboard.language import money, percent, use_language
from dashboard.page import Page
from dashboard.report.authored import Authored
from dashboard.report.blocks import Section, Table, Text
from dashboard.report.compose import compose
from dashboard.report.drawing import draw
from dashboard.report.formats import KINDS, write
from dashboard.report.raster import to_png
from dashboard.sections.scenarios import chosen_scenarios
from dashboard.view import View
from hypercredit.cli.main import main
from tests.dashboard.visit import client_for
from tests.registers import analysis_of, loans_of, monthly, named_analysis, random_loans

MARKUP = '<b>=1+1</b> & "{x}"'
OVERRIDDEN, HEBREW = "Sur\u202e\x07 SA", "\u05d1\u05e0\u05e7"
PINS = "/?metric=HIP_HE_uplift_adj&pin=shock%3DL00%26level%3D0.5%3AL00&shock=L01&shock=L02&tau=0.8"
WORDS = Authored(f"{MARKUP} agenda", f"=First\u202e 12%\x00\n\nSecond {HEBREW} 34%", "Secret <i>")
SUPERVISION = Path(__file__).parents[2] / "hypercredit" / "cli" / "supervision"


def composed(analysis, url="/", authored=None):
    page = Page(View(url), analysis)
    return compose(page, chosen_scenarios(page), authored or Authored())


def files_of(analysis, url="/", authored=None, *, kinds=KINDS, language="en"):
    with use_language(language):
        briefing = composed(analysis, url, authored)
        return {kind: write(briefing, kind) for kind in kinds}


def pages(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def pdf_of(analysis, url="/", authored=None, language="en"):
    return pages(files_of(analysis, url, authored, kinds=["pdf"], language=language)["pdf"])


def sheets(workbook):
    return pd.read_excel(io.BytesIO(workbook), sheet_name=None, engine="openpyxl")


def tables(briefing, title):
    [section] = [one for one in briefing.sections if one.title == title]
    return [block for block in section.blocks if isinstance(block, Table)]


def report(*words):
    with pytest.raises(SystemExit, match="0"):
        main(["report", *map(str, words)])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("briefing")
    monthly(random_loans(0), random_loans(1)).to_csv(folder / "loans.csv", index=False)
    names = [MARKUP, "Ω" * 200, "Crédito 中国", "=SUM(A1)", OVERRIDDEN, HEBREW]
    lenders = pd.DataFrame({"lender": [f"L0{i}" for i in range(6)], "name": names, "capital": 50})
    lenders.to_csv(folder / "lenders.csv", index=False)
    return folder


@pytest.fixture(scope="module")
def analysis(folder):
    return Analysis(open_register(folder / "loans.csv", lenders=folder / "lenders.csv"))


@pytest.fixture(scope="module")
def files(analysis):
    return files_of(analysis, f"{PINS}&section=all", WORDS)


@pytest.fixture(scope="module")
def supervised():
    beside = {name: SUPERVISION / f"{name}.csv" for name in ("lenders", "borrowers", "interbank")}
    return Analysis(open_register(SUPERVISION / "loans.csv", **beside))


def test_the_first_page_stands_alone_and_the_annex_says_how_to_reproduce(analysis, files):
    first, *rest = pages(files["pdf"])
    network = analysis.network("2024-02")
    for cascade in (shock(network, {"L00": 0.5}), shock(network, ["L01", "L02"], transmission=0.8)):
        assert f"{percent(cascade.total)} of all credit" in first
    for said in ("Whose failure would reach", "First 12%", "not a forecast of losses"):
        assert said in first
    assert "Synthetic" not in first
    annex = " ".join(rest).partition("Annex")[2]
    assert analysis.register.checksum in annex
    assert f"hypercredit {version('hypercredit')}" in annex


def test_the_printed_command_makes_the_same_file_again(files, folder, monkeypatch):
    monkeypatch.chdir(folder)
    printed = sheets(files["xlsx"])["Settings"].value.iloc[-1].replace("SOURCE", "loans.csv")
    Path("comments.txt").write_text(WORDS.comments.replace("\x00", " "), encoding="utf-16")
    words = ["--title", WORDS.title, "--mark", WORDS.mark, "--comments-file", "comments.txt"]
    report(*shlex.split(printed)[2:], "--lenders", "lenders.csv", *words)
    assert pages((folder / "briefing.pdf").read_bytes()) == pages(files["pdf"])


def test_the_workbook_keeps_its_sheets_whole_at_full_precision(analysis, files):
    book = sheets(files["xlsx"])
    released = (
        "Summary; Rankings; Why the first lender leads; Rank intervals; "
        "The top under other settings; Impact; "
        "The worst set; Against the worst set; Scenarios; If the top 5 fail; Scenario 1; "
        "Scenario 2; Each lender failing alone; Borrowers in default; Watch list; Settings"
    )
    assert [title for title in book if title in released.split("; ")] == released.split("; ")
    assert len(book["Rankings"]) == 11 * 9
    cascade = shock(analysis.network("2024-02"), {"L00": 0.5})
    assert book["Scenarios"].total[1] == cascade.total
    assert book["Scenario 1"].set_index("lender").distress.to_dict() == cascade.distress
    score = analysis.ranking("2024-02", "HIP_HE_uplift_adj").scores.max()
    assert book["Why the first lender leads"].contribution.sum() == pytest.approx(score)


def test_users_text_stays_text_in_every_format(files):
    html, text = files["html"].decode(), " ".join(pages(files["pdf"]))
    assert "<b>" not in html
    assert "<i>" not in html
    assert "&lt;b&gt;=1+1&lt;/b&gt; &amp;" in html
    assert "Crédito 中国" in html
    charts = ["<svg" + part.partition("</svg>")[0] + "</svg>" for part in html.split("<svg")[1:]]
    assert MARKUP in [word for chart in charts for word in ElementTree.fromstring(chart).itertext()]
    assert f"{MARKUP} agenda" in text
    assert "Crédito [U+4E2D][U+56FD]" in text
    assert docx.Document(io.BytesIO(files["docx"])).paragraphs[0].text == f"{MARKUP} agenda"
    book = openpyxl.load_workbook(io.BytesIO(files["xlsx"]))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if str(cell.value).startswith("=")} == {"s"}


def test_no_name_or_comment_can_reorder_the_figures_beside_it(files):
    word = "".join(docx.Document(io.BytesIO(files["docx"])).element.itertext())
    summary = json.dumps(sheets(files["xlsx"])["Summary"].to_numpy().tolist(), ensure_ascii=False)
    html, pdf = files["html"].decode(), " ".join(pages(files["pdf"]))
    for text in (word, summary, html, pdf):
        assert not {"\u202e", "\x07", "\x00"} & set(text)
    assert f"Second \u2068{HEBREW}\u2069 34%" in html
    assert all(f"{HEBREW}\u200e 34%" in text for text in (word, summary))
    assert "Sur SA" in pdf
    assert "[U+20" not in pdf


def test_the_mark_and_the_synthetic_label_are_on_every_page_and_sheet(analysis):
    synthetic = Analysis(replace(analysis.register, synthetic=True))
    files = files_of(synthetic, "/?metric=BIP_degree", Authored(mark="Restricted"))
    assert all("Synthetic data" in page and "Restricted" in page for page in pages(files["pdf"]))
    for sheet in sheets(files["xlsx"]).values():
        assert "data" in sheet
        assert set(sheet.classification) == {"Restricted"}
    [section] = docx.Document(io.BytesIO(files["docx"])).sections
    assert section.header.paragraphs[0].text == "Restricted\tSynthetic data"
    assert b"<span>Restricted</span><span>Synthetic data</span>" in files["html"]


def test_word_has_real_headings_tables_and_pictures(supervised):
    briefing = composed(supervised)
    document = docx.Document(io.BytesIO(write(briefing, "docx")))
    headings = [one.text for one in document.paragraphs if one.style.name == "Heading 1"]
    assert headings == [section.title for section in briefing.sections]
    assert len(headings) == 7
    grids = [[[cell.text for cell in row.cells] for row in one.rows] for one in document.tables]
    first = tables(briefing, "What has changed")[0]
    assert [first.header, *first.rows] in grids
    assert document.tables[1].cell(0, 1).paragraphs[0].style.name == "Table Strong"
    assert len(document.inline_shapes) == 3


def test_the_ready_scenario_names_each_lender_with_the_capital_that_it_needs(supervised):
    expected = losses(supervised, LossScenario(largest=3))
    [listed] = tables(composed(supervised), "Scenarios and the capital needed")
    needs = expected.table.set_index("lender").shortfall
    assert len(expected.below) > 1
    assert [(row[0], row[4]) for row in listed.rows] == [
        *((lender, money(needs[lender])) for lender in expected.below),
        ("These lenders", money(expected.shortfall)),
    ]


def test_lenders_that_do_not_fit_the_table_are_named_under_it():
    codes = [f"L{i:02}" for i in range(20)]
    loans = loans_of(firm={code: 100 + i for i, code in enumerate(codes)}).assign(month="2024-01")
    lenders = pd.DataFrame({"lender": codes, "capital": 50, "required": 10})
    analysis = Analysis(open_register(loans, lenders=lenders))
    [section] = composed(analysis, "/?section=scenarios").sections
    [listed] = [block for block in section.blocks if isinstance(block, Table)]
    said = " ".join(block.text for block in section.blocks if isinstance(block, Text))
    assert [row[0] for row in listed.rows] == [*codes[:7:-1], "8 other lenders", "These lenders"]
    assert all(f"L{i:02}, {money(0.45 * (100 + i) - 40)}" in said for i in range(8))


def test_the_change_is_given_since_the_last_date_and_over_a_year():
    totals = {"2023-06": 40, "2023-12": 10, "2024-03": 50, "2024-06": 60}
    loans = pd.concat(
        loans_of(f={"A": total - 2, "B": 1}, g={"C": 1}).assign(month=month)
        for month, total in totals.items()
    )
    figures = tables(composed(Analysis(open_register(loans))), "What has changed")[0]
    assert figures.rows[0] == ["Credit", "40.0", "50.0", "60.0", "+20.0%", "+50.0%"]


def test_a_near_tie_keeps_its_mark_wherever_the_rank_shows():
    analysis, metric = named_analysis("eba-exposures"), "HIP_HE_uplift_trad"
    ranking = analysis.ranking(analysis.month(), metric)
    thin = {analysis.register.lender_name(one)[:30] for one in ranking.thin_leads}
    briefing = composed(analysis, f"/?metric={metric}&section=lenders")
    listed = tables(briefing, "The lenders that matter")[0]
    marked = {row[0][:30] for row in listed.rows if row[4].startswith("≈")}
    assert marked
    assert marked == thin & {row[0][:30] for row in listed.rows}
    assert "≈ marks a near tie" in listed.note
    first = pages(write(briefing, "pdf"))[0]
    assert "not a forecast of losses" in first


def test_sections_are_picked_and_one_with_no_data_is_left_out(supervised):
    picked = composed(supervised, "/?section=network&section=changes").sections
    assert [one.title for one in picked] == ["What has changed", "How the lenders are linked"]
    assert len(pdf_of(supervised, "/?section=summary")) == 1
    bare = composed(analysis_of(loans_of(f="A", g="B"))).sections
    assert [one.title[:11] for one in bare] == ["The lenders", "Annex: meth"]


def test_long_comments_follow_the_first_page_whole(supervised):
    long = "\n".join(f"Point {i}. " + "word " * 300 for i in range(8))
    text = " ".join(pdf_of(supervised, "/?section=summary", Authored(comments=long)))
    assert text.count("word") == 8 * 300
    assert text.index("not a forecast of losses") < text.index("Point 0")


def test_a_few_lines_never_get_a_last_page_to_themselves(supervised):
    briefing = composed(supervised, "/?section=summary")

    def last_page(lines):
        section = Section("More", [Text(f"Line{i}") for i in range(lines)])
        return pages(write(replace(briefing, sections=[section]), "pdf"))[-1].count("Line")

    assert min(last_page(lines) for lines in range(70, 115, 7)) > 7


def test_a_scenario_file_brings_its_name_its_note_and_its_assumptions(tmp_path):
    drought = LossScenario(sectors={"Farming": 0.4})
    write_scenario(NamedScenario("Dry <year>", drought, "As in 2018"), file := tmp_path / "a.json")
    beside = [f"--{name}={SUPERVISION / name}.csv" for name in ("lenders", "borrowers")]
    asked = ["--scenario", file, "--scenario", "/losses?largest=2", "--section", "scenarios"]
    report("--data", SUPERVISION / "loans.csv", *beside, *asked, "--out", tmp_path / "b.pdf")
    text = " ".join(pages((tmp_path / "b.pdf").read_bytes()))
    for said in ("Dry <year>", "As in 2018", "Farming", "40%", "2 largest borrowers"):
        assert said in text


def test_the_authors_words_reach_the_file_and_nothing_that_the_server_keeps(folder, tmp_path):
    client = client_for(tmp_path, folder / "loans.csv")
    typed = {"title": "Zyx agenda", "comments": "Close Zyx.", "mark": "Restricted"}
    answer = client.post("/briefing.docx?section=summary", data=typed)
    said = [one.text for one in docx.Document(io.BytesIO(answer.data)).paragraphs]
    assert {"Zyx agenda", "Close Zyx."} <= set(said)
    kept = b"".join(path.read_bytes() for path in tmp_path.rglob("*") if path.is_file())
    assert Authored(**typed).checksum.encode() in kept
    assert b"Restricted" in kept
    assert b"Zyx" not in kept
    refused = client.post("/briefing.pdf", data={"title": "x" * 121})
    assert (refused.status_code, "Shorten it to 120" in refused.text) == (400, True)


def test_spanish_has_its_words_and_its_numbers(analysis):
    text = " ".join(pdf_of(analysis, PINS, language="es"))
    total = shock(analysis.network("2024-02"), {"L00": 0.5}).total
    assert "Página 1 Informe de riesgo sistémico" in text
    assert f"{100 * total:.1f}%".replace(".", ",") in text
    assert " the " not in text


@pytest.mark.parametrize(
    "loans", [loans_of(f="A"), loans_of(f="A", g="B"), loans_of(f="ABC"), loans_of(f="AB", g="CD")]
)
def test_the_smallest_registers_get_a_briefing(loans):
    text = " ".join(
        pages(files_of(analysis_of(loans), "/?section=all", kinds=["pdf", "xlsx"])["pdf"])
    )
    assert "There is no earlier month" in text
    assert "nan" not in text.lower().split()


def test_rows_set_aside_by_the_import_are_reported():
    loans = pd.concat([random_loans(0), loans_of(refund={"L01": -5})])
    text = " ".join(pdf_of(analysis_of(loans), "/?section=annex"))
    assert "negative" in text.partition("Warnings about the data")[2]


def test_the_first_page_says_what_a_stale_scenario_lacks(analysis):
    first = pdf_of(analysis, "/?section=scenarios&pin=shock%3DGone&shock=L01&tau=7")[0]
    assert "Gone, which is absent in February 2024" in first
    assert "from 0 to 1" in first


def test_a_missing_value_breaks_a_trend_and_its_picture_has_the_line():
    months = [f"2024-0{i}" for i in range(1, 6)]
    drawing = draw([small_trend("T", months, [1, 2, float("nan"), 4, 3], str)], str)
    lines = [shape.points for shape in drawing.contents if isinstance(shape, PolyLine)]
    assert [len(points) for points in lines] == [4, 4]
    picture = Image.open(io.BytesIO(to_png(drawing)))
    x0, y0, x1, y1 = lines[0]
    assert picture.getpixel((x0 + x1, picture.height - y0 - y1)) == (0x00, 0x72, 0xB2)


def test_bars_are_drawn_in_proportion_and_an_unknown_trace_is_refused():
    shapes = draw([named_bars(["A", "B"], [3, 1], str, "#0072b2", "AB")], str).contents
    first, second = (shape for shape in shapes if isinstance(shape, Rect))
    assert first.width == pytest.approx(3 * second.width)
    assert first.y > second.y
    assert {shape.text for shape in shapes if isinstance(shape, String)} == {"A", "B", "3", "1"}
    turnover = pd.DataFrame({"month": ["2024-01"], "persisted": 1, "appeared": 1, "dissolved": 1})
    with pytest.raises(NotImplementedError):
        draw([turnover_bars(turnover)], str)
