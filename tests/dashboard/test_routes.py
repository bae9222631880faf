import io
from urllib.parse import urlencode

import openpyxl
import pandas as pd
import pytest

import core
from dashboard.view import View
from tests import awkward
from tests.dashboard.visit import client_for, every_view, parts, words
from tests.servers import drawn


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    return client_for(folder, awkward.written(folder, "names"))


def test_every_table_on_every_page_saves(client):
    views = every_view(client, urlencode({"shock": awkward.LONG}))
    links = {one.get("href") or "" for _, view in views for one in parts(view)}
    tables = [link for link in links if link.startswith("/download/") and ".csv" in link]
    assert len(tables) > 15
    for link in tables:
        answer = client.get(link)
        assert answer.status_code == 200, link
        assert len(pd.read_csv(io.BytesIO(answer.data))), link


def test_saved_ranks_have_full_precision_and_formulas_stay_text(client):
    saved = client.get("/download/ranks.xlsx/rankings").data
    header, *rows = openpyxl.load_workbook(io.BytesIO(saved)).active.rows
    column = [cell.value for cell in header].index("HIP_TH_max score")
    ranking = core.Analysis(core.open_register(awkward.TABLES["names"])).ranking(
        "2024-02", "HIP_TH_max"
    )
    assert {row[0].data_type for row in rows} == {"s"}
    assert {row[0].value: row[column].value for row in rows} == pytest.approx(
        dict(zip(ranking.lenders, ranking.scores, strict=True)), rel=1e-14
    )


def test_a_table_saved_from_the_demo_says_that_it_is_synthetic(tmp_path):
    answer = client_for(tmp_path).get("/download/distress.csv/stress?shock=B01&tab=lenders")
    assert "synthetic" in answer.headers["Content-Disposition"]
    assert set(pd.read_csv(io.BytesIO(answer.data)).data) == {"synthetic"}


@pytest.mark.parametrize(
    ("link", "reason"),
    [
        ("distress.csv/stress?tab=lenders&shock=gone", "gone"),
        ("distress.xlsx/stress?tab=lenders&shock=gone&lang=es", "No se puede guardar la tabla."),
        ("ranks.csv/rankings?min_debt=1e30", "The table cannot be saved. "),
    ],
)
def test_a_table_whose_page_failed_gives_the_pages_reason(client, link, reason):
    answer = client.get(f"/download/{link}")
    assert answer.status_code == 400
    assert reason in answer.json["error"]
    page = drawn(client, link[link.index("/") :])
    assert answer.json["error"].partition(". ")[2] in words(page)


def test_an_unknown_table_is_not_found(client):
    assert client.get("/download/secrets.csv/rankings").status_code == 404


def test_the_committee_switch_keeps_the_scenario_and_drops_the_names(client):
    query = {"shock": awkward.FORMULA, "level": f"0.5:{awkward.FORMULA}", "find-ranks": "Banco"}
    masked = client.get(
        "/switch-mask", query_string={"view": f"/stress?{urlencode(query)}"}
    ).location
    assert View(masked).query.keys() == {"shock", "level", "mask"}
    assert awkward.FORMULA not in str(View(masked).query)
    plain = View(client.get("/switch-mask", query_string={"view": masked}).location)
    assert plain.query == {"shock": [query["shock"]], "level": [query["level"]]}


def test_the_committee_switch_never_leads_to_another_site(client):
    assert client.get("/switch-mask?view=//elsewhere.invalid/").location == "/?mask=1"
