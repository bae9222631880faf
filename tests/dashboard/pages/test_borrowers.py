"""The views of borrowers and exposures: their figures, and who may see which name."""

import io
import json
import re
from urllib.parse import quote

import pandas as pd
import pytest

from core.analysis import Analysis
from core.data.source import Source
from core.questions.exposures import concentration, credit_quality
from dashboard.application import create_dash
from tests.core.supervision.books import random_book
from tests.dashboard.server.conftest import Site
from tests.dashboard.server.crawl import text_of
from tests.dashboard.visit import client_for, part, parts, words
from tests.registers import loans_of, monthly
from tests.servers import drawn

# Every code and name holds one of these, so that one search finds it even if it is cut short.
BORROWER = re.compile("qzx[-_]|zyqk", re.IGNORECASE)
LENDER = re.compile("xvl[-_]|wqyb", re.IGNORECASE)
VIEWS = [
    "/borrower?",
    "/exposures?",
    "/exposures?tab=large&",
    "/exposures?tab=concentration&",
    "/exposures?tab=concentration&sector=Farming&",
    "/exposures?tab=quality&",
    "/exposures?tab=disagreement&",
    "/lender?",
    "/?tab=changes&since=2024-01&",
]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("borrowers")
    loans = monthly(random_book(0), random_book(1), random_book(2))
    loans = loans.assign(lender="xvl-" + loans.lender, borrower="qzx-" + loans.borrower)
    codes, banks = sorted(set(loans.borrower)), sorted(set(loans.lender))
    firms = pd.DataFrame({"borrower": [*codes, "qzx-G"], "sector": "Farming"})
    firms["name"] = "Zyqk Ñu " + firms.index.astype(str)
    firms.loc[[0, 1], "group"] = "qzx-G"
    lenders = pd.DataFrame({"lender": banks, "capital": 14, "required": 12.5})
    lenders["name"] = "Wqyb " + lenders.index.astype(str)
    files = {}
    for name, table in {"data": loans, "lenders": lenders, "borrowers": firms}.items():
        table.to_csv(files.setdefault(name, folder / f"{name}.csv"), index=False)
    source = Source(**files | {"data": str(files["data"])})
    site = Site(folder, source, create_dash, sign_in="accounts")
    site.analysis = Analysis(source.open())
    site.analyst, site.viewer = site.signed_in("analyst"), site.signed_in("viewer")
    return site


def found(client, text, url="/"):
    """The answer when ``text`` is typed into the search box of the page at ``url``."""
    body = {
        "output": "finder-matches.children",
        "outputs": {"id": "finder-matches", "property": "children"},
        "inputs": [{"id": "finder-words", "property": "value", "value": text}],
        "state": [{"id": "url", "property": "href", "value": f"http://localhost{url}"}],
        "changedPropIds": ["finder-words.value"],
    }
    return client.post("/_dash-update-component", json=body)


def links(tree):
    return [one["href"] for one in parts(tree) if one.get("href")]


def matches(client, text, url="/"):
    return links(found(client, text, url).json["response"]["finder-matches"]["children"])


def saved(client, url, table):
    link = next(one for one in links(drawn(client, url)) if f"/download/{table}.csv" in one)
    return pd.read_csv(io.BytesIO(client.get(link).data))


def received(client, query, kinds, group):
    """Each new view, the page of the ``group`` and all their downloads, as text by address."""
    texts = {}
    for url in (view + query for view in [*VIEWS, f"/borrower?borrower={group}&"]):
        tree = drawn(client, url)[1]
        texts[url] = json.dumps(tree, ensure_ascii=False)
        for link in links(tree):
            if re.match(rf"/download/[\w-]+\.({kinds})/", link):
                answer = client.get(link)
                assert answer.status_code == 200, link
                texts[link] = f"{answer.headers}{text_of(answer.data)}"
    return texts


def naming(pattern, texts):
    return {url for url, text in texts.items() if pattern.search(url + text)}


def test_no_view_or_download_names_a_borrower_to_a_viewer_or_anyone_behind_the_switch(site):
    # The analyst goes first: that fills the cache with names, and shows that the search finds them.
    named = naming(BORROWER, received(site.analyst, "", "csv", "qzx-G"))
    tables = {url.split("/")[2].partition(".")[0] for url in named if "/download/" in url}
    assert tables >= {
        *("leading-borrowers", "common", "common-borrowers", "large-exposures", "disagreements"),
        *("sector-borrowers", "lender-borrowers", "borrowers-rose", "leaving", "downgrades"),
        *("debts", "borrower-lenders", "members"),
    }
    [group] = set(
        site.services.data.edition().analysis("borrowers").register.borrower_groups.values()
    )
    hidden = received(site.viewer, "", "csv|xlsx", group)
    assert any("/download/members.xlsx" in url for url in hidden)
    assert naming(BORROWER, hidden) == set()
    masked = received(site.analyst, "mask=1", "csv", group)
    assert naming(BORROWER, masked) | naming(LENDER, masked) == set()


def test_the_search_finds_a_sector_by_its_spanish_name(site):
    farming = "/exposures?lang=es&tab=concentration&sector=Farming"
    assert (matches(site.analyst, "agro", "/?lang=es"), matches(site.analyst, "agro")) == (
        [farming],
        [],
    )
    assert matches(site.analyst, "minería", "/?lang=es") == []


@pytest.mark.parametrize(
    "url", ["/borrower", "/exposures", "/?tab=changes", "/stress?tab=paths&shock=xvl-L01"]
)
def test_a_firm_in_an_opening_sentence_leads_to_its_page(site, url):
    leads = [one for one in parts(drawn(site.analyst, url)) if "lead" in str(one.get("className"))]
    assert any("borrower=qzx-" in link for one in leads for link in links(one["children"]))


def test_a_lender_that_grades_nothing_is_not_said_to_have_no_doubted_credit(tmp_path):
    loans = tmp_path / "loans.csv"
    loans.write_text("month,lender,borrower,amount,grade\n2024-01,A,f,5,\n2024-01,B,f,5,4\n")
    site = Site(tmp_path, Source(data=str(loans)), create_dash, sign_in="accounts")
    shown = words(drawn(site.signed_in("analyst"), "/lender?lender=A"))
    assert "It grades none of its loans" in shown
    assert "Doubted credit" not in shown


def test_the_search_leads_to_each_kinds_page_and_keeps_the_view(site):
    assert matches(site.analyst, "wqyb 3", "/?lang=es") == ["/lender?lang=es&lender=xvl-L03"]
    assert matches(site.analyst, "FARM") == ["/exposures?tab=concentration&sector=Farming"]
    assert matches(site.analyst, "zyqk nu 17")[0] == "/borrower?borrower=qzx-f017"
    assert len(matches(site.analyst, "zyqk")) == 10


@pytest.mark.parametrize("hidden", ["Zyqk Ñu 17", "qzx-f017", "qzx-G", "zyqk"])
def test_a_search_for_a_hidden_name_is_answered_as_one_for_no_name(site, hidden):
    assert matches(site.analyst, hidden)
    for client, url in ((site.viewer, "/"), (site.analyst, "/?mask=1")):
        assert found(client, hidden, url).data == found(client, "#" * len(hidden), url).data


def test_lenders_are_found_by_a_viewer_but_not_behind_the_switch_or_signed_out(site):
    assert matches(site.viewer, "wqyb")
    assert matches(site.viewer, "wqyb", "/?mask=1") == matches(site.viewer, "xvl", "/?mask=1") == []
    assert found(site.client(), "wqyb").status_code == 401


@pytest.mark.parametrize("text", [None, 7, ["a"], {"a": 1}, "<img src=x>", "a" * 50_000])
def test_anything_may_be_typed_or_sent(site, text):
    assert matches(site.analyst, text) == []


def test_a_hidden_borrowers_page_is_that_of_one_who_does_not_exist(site):
    real, unreal = (drawn(site.viewer, f"/borrower?borrower=qzx-{one}") for one in ("G", "H"))
    assert "There is no such borrower" in words(real)
    assert json.dumps(real).replace("qzx-G", "qzx-H") == json.dumps(unreal)


def test_opening_a_borrower_is_audited(site):
    drawn(site.analyst, "/borrower?borrower=qzx-f009")
    entry = site.audited("borrower")[-1]
    assert (entry["user"], entry["details"]["borrower"]) == ("analyst", "qzx-f009")


def switched(client, view):
    return client.get("/switch-mask", query_string={"view": view}).location


def test_the_committee_switch_stays_on_the_firm_and_tells_a_viewer_nothing(site):
    view = "/borrower?since=2024-01&borrower=qzx-G"
    masked = switched(site.analyst, view)
    assert not BORROWER.search(masked)
    debts = {words(part(drawn(site.analyst, url), "debt")) for url in (view, masked)}
    assert len(debts) == 1
    assert switched(site.analyst, masked) == view
    assert "borrower=" not in switched(site.viewer, view)
    assert switched(site.viewer, masked) == masked.replace("&mask=1", "")


def test_a_download_is_the_whole_table_of_the_python_function(site):
    expected = concentration(site.analysis, loss_rate=0.9).borrowers.set_index("borrower")
    table = saved(site.analyst, "/exposures?loss=0.9", "common-borrowers").set_index("borrower")
    assert len(table) == len(expected) > 12
    assert table.shortfall.to_dict() == pytest.approx(expected.shortfall.to_dict())
    history = saved(site.analyst, "/exposures?tab=quality", "quality-by-lender")
    first = credit_quality(site.analysis, "2024-01").lenders.ratio.tolist()
    assert history.ratio[history.month == "2024-01"].tolist() == pytest.approx(first)


@pytest.mark.parametrize(
    "view",
    [
        *("/?", "/?tab=changes&", "/rankings?", "/lender?", "/lender?tab=explain&"),
        *("/borrower?borrower=qzx-G&", "/exposures?tab=quality&"),
    ],
)
def test_every_change_follows_the_date_compared_with(site, view):
    usual, chosen = (words(drawn(site.analyst, view + one)[1]) for one in ("", "since=2024-01"))
    assert re.search("Feb(ruary)? 2024", usual)
    assert re.search("Jan(uary)? 2024", chosen)
    assert not re.search("Feb(ruary)? 2024", chosen)
    problems = part(drawn(site.analyst, f"{view}since=year"), "problems")
    assert "does not reach back a year" in words(problems)


def test_without_capital_grades_or_sectors_each_view_says_what_to_load(tmp_path):
    odd = "<b>a&b=%{x}</b>"
    months = loans_of(gone="AB", **{odd: "AB"}), loans_of(g="B", **{odd: "AB"})
    monthly(*months).to_csv(tmp_path / "loans.csv", index=False)
    client = client_for(tmp_path, tmp_path / "loans.csv")
    remedies = {
        "/borrower": ["--lenders"],
        f"/borrower?borrower={quote(odd)}": [odd, "--lenders", "--grade-column", "--borrowers"],
        "/borrower?borrower=gone": ["owes nothing in February 2024", "See it in January 2024"],
        "/exposures": ["--lenders"],
        "/exposures?tab=large": ["--lenders"],
        "/exposures?tab=concentration": ["--lenders", "--borrowers"],
        "/exposures?tab=quality": ["--grade-column"],
        "/exposures?tab=disagreement": ["--grade-column"],
        "/lender": ["--lenders", "--borrowers", "--grade-column"],
        "/lender?lender=A&min_debt=1.5&month=2024-01": ["Its largest borrowers"],
        "/?tab=changes": ["--grade-column"],
    }
    for url, expected in remedies.items():
        text = words(drawn(client, url))
        assert [one for one in expected if one not in text] == [], url
    chart = part(drawn(client, "/exposures"), "common-chart")["props"]["figure"]
    assert chart["layout"]["yaxis"]["ticktext"] == ["&lt;b&gt;a&amp;b=&#37;{x}&lt;/b&gt;"]


def test_capital_without_a_requirement_is_said_and_the_picture_says_what_it_divides_by(tmp_path):
    monthly(loans_of(f="AB", g="C")).to_csv(tmp_path / "loans.csv", index=False)
    (tmp_path / "lenders.csv").write_text("lender,capital\nC,500\n")
    source = Source(data=str(tmp_path / "loans.csv"), lenders=tmp_path / "lenders.csv")
    client = Site(tmp_path, source, create_dash, sign_in="accounts").signed_in("analyst")
    for url in ("/exposures", "/exposures?tab=concentration", "/lender", "/borrower?borrower=g"):
        assert "No capital requirement is loaded" in words(drawn(client, url)), url
    assert "share of the lender's credit" in words(part(drawn(client, "/exposures"), "common"))
