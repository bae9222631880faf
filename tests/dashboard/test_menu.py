import re

import pytest

from dashboard.menu import MENU, PAGES
from dashboard.tour import STEPS
from dashboard.view import View
from tests.dashboard.visit import client_for, every_view, part, parts, words
from tests.needs import ROOT
from tests.released.answers import write_data
from tests.servers import drawn


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    write_data(folder := tmp_path_factory.mktemp("menu"))
    return client_for(folder, folder / "loans.csv")


@pytest.fixture(scope="module")
def views(client):
    return dict(every_view(client, "shock=L01"))


def links(tree):
    return [one["href"] for one in parts(tree) if "href" in one]


def navigation(tree, label):
    return [links({"props": one}) for one in parts(tree) if one.get("aria-label") == label]


def place(address):
    view = View(address)
    return view.path, view.text("tab")


def ids(tree):
    return [str(one["id"]) for one in parts(tree) if "id" in one]


def test_the_menu_has_at_most_seven_entries_and_a_page_one_row_of_at_most_five_tabs(views):
    assert len(views) > len(PAGES)
    for address, shown in views.items():
        [menu] = navigation(shown, "Pages")
        assert len(menu) == len(MENU) <= 7
        rows = [links({"props": one}) for one in parts(shown) if one.get("className") == "tabs"]
        assert len(rows) <= 1, address
        assert all(len(tabs) <= 5 for tabs in rows), address


def test_the_parts_of_a_tab_share_no_id(views):
    for address, shown in views.items():
        assert len(ids(shown)) == len(set(ids(shown))), address


def test_the_papers_main_views_and_the_data_are_one_click_from_every_view(views):
    wanted = "/network /network?tab=projection /network?tab=hyperedges /rankings /stress /data"
    for address, shown in views.items():
        assert {*map(place, wanted.split())} <= {*map(place, links(shown))}, address
        assert "field-month" in ids(shown), address


def test_a_page_outside_the_menu_marks_its_entry(client):
    header, _main = drawn(client, "/lender")
    assert [words({"props": one}) for one in parts(header) if one.get("aria-current")] == [
        "Rankings"
    ]


def test_each_exhibit_in_the_guide_opens_at_its_present_address(client):
    guide = (ROOT / "docs" / "guide.md").read_text(encoding="utf-8")
    addresses = set(re.findall(r"`(/[a-z]*(?:\?[^`]*)?)`", guide.partition("paper's exhibits")[2]))
    assert len(addresses) > 10
    for address in addresses:
        view, shown = View(address), drawn(client, address)
        assert view.href() == re.sub(r"&part=\w+", "", address)
        assert words(part(shown, "problems")) == ""
        assert view.part is None or f"part-{view.part}" in ids(shown)


def test_a_download_skips_the_search_further_down_its_tab(client, monkeypatch):
    monkeypatch.setattr(
        "dashboard.pages.rankings.worst.worst", lambda *_, **__: pytest.fail("It searched.")
    )
    assert client.get("/download/failures.csv/rankings?tab=failures").status_code == 200


@pytest.mark.parametrize(
    ("address", "offered"),
    [
        ("/", True),
        ("/?lang=es", True),
        ("/?month=2024-01", False),
        ("/?present=1", False),
        ("/network", False),
    ],
)
def test_the_tour_is_offered_only_at_the_front_door(client, address, offered):
    assert ("tour-offer" in ids(drawn(client, address))) == offered


def test_the_tour_keeps_the_language_and_the_mask_and_ends_on_the_overview(client):
    address, seen = "/?lang=es&mask=1&tour=1", []
    while "tour" in ids(shown := drawn(client, address)):
        seen.append(View(address).path)
        assert f"{len(seen)} de {len(STEPS)}" in words(part(shown, "tour"))
        address = part(shown, "tour-next")["props"]["href"]
    assert seen == [path for path, *_ in STEPS]
    assert address == "/?lang=es&mask=1"
