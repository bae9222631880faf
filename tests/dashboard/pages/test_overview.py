import io
import json
from pathlib import Path

import pandas as pd
import pytest

from core.data.source import Source
from dashboard.factory import create_server
from dashboard.pages.overview import who_matters
from dashboard.server.config import read_config
from hypercredit.cli.main import main
from tests.dashboard.visit import client_for, part, parts, words
from tests.registers import loans_of, monthly
from tests.servers import drawn

FOLDER = Path(__file__).parents[2] / "hypercredit" / "cli" / "supervision"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    lenders = pd.read_csv(FOLDER / "lenders.csv")
    path = tmp_path_factory.mktemp("overview") / "lenders.csv"
    lenders.assign(score=lenders.lender.str[1:].astype(int)).to_csv(path, index=False)
    return {"data": FOLDER / "loans.csv", "lenders": path, "borrowers": FOLDER / "borrowers.csv"}


@pytest.fixture(scope="module")
def client(files):
    folder = files["lenders"].parent
    config = read_config(state_dir=folder / "state", cache_dir=folder / "cache", precompute=False)
    return create_server(config, Source(**files | {"data": str(files["data"])})).test_client()


@pytest.fixture
def run(files, capsys):
    def run(*options):
        with pytest.raises(SystemExit, match="0"):
            main(["overview", *(f"--{name}={path}" for name, path in files.items()), *options])
        return capsys.readouterr().out

    return run


def text(tree):
    return "".join(words(tree).split())


def test_the_page_its_file_and_the_command_give_one_table(client, run):
    records, printed = json.loads(run("--format=json")), run()
    saved = pd.read_csv(io.BytesIO(client.get("/download/overview.csv/").data))
    page = drawn(client, "/")
    assert saved.reason.tolist() == [one["reason"] for one in records]
    assert {one["question"] for one in records} == {
        *("harm", "central", "fragile", "links", "changes", "official")
    }
    for one in records:
        assert text(one["name"] + one["reason"]) in text(part(page, f"who-{one['question']}"))
        assert one["reason"] in printed
    assert printed.startswith(
        "In June 2024, the failure of L02 would reach the most credit: 65.9% of the total. L02 and "
        "L01 are among the most damaging, and also among the least able to bear losses.\n"
    )


def test_a_lenders_own_page_has_the_figures_that_named_it(client, run):
    first = {one["question"]: one for one in reversed(json.loads(run("--format=json")))}
    page = {key: drawn(client, f"/lender?lender={first[key]['lender']}") for key in first}
    assert text(f"would reach {first['harm']['total']:.1%}") in text(page["harm"])
    hub = "number {rank_by_credit} of 8 by size. It is in the top 5 under {metrics} of 8"
    assert text(hub.format(**first["central"])) in text(page["central"])
    for key, tile, figure in (
        ("fragile", "defaults-to-breach", "defaults_to_breach"),
        ("official", "official", "official_rank"),
    ):
        assert part(page[key], tile)["props"]["children"][1]["props"]["children"] == str(
            first[key][figure]
        )


def test_the_failures_link_drops_a_model_that_the_overview_did_not_use(client):
    row = part(drawn(client, "/?tau=0.5&channel=bipartite&k=3"), "who-harm")
    assert next(one["href"] for one in parts(row) if "href" in one) == "/rankings?k=3&tab=failures"
    assert "65.9%" in words(row)


def test_a_large_register_gets_the_same_table_from_a_job(client, monkeypatch):
    at_once = words(part(drawn(client, "/?k=2"), "overview"))
    monkeypatch.setattr(who_matters, "_QUICK_LOANS", 0)
    assert words(part(drawn(client, "/?k=2"), "overview")) == at_once


def test_without_capital_the_table_says_how_to_load_it(tmp_path):
    monthly(loans_of(f="AB", g="BC")).to_csv(tmp_path / "loans.csv", index=False)
    page = drawn(client_for(tmp_path, tmp_path / "loans.csv"), "/")
    assert "Load a lender table" in words(part(page, "who-fragile"))
    assert "What has changed" not in words(page)
