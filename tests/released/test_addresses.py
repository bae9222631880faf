"""Every address that a release gave out, or printed in its guide, opens the view that it did."""

import json
from urllib.parse import parse_qs, urlsplit

import pytest

from tests.dashboard.visit import part, parts, words
from tests.released.conftest import RELEASES
from tests.servers import drawn, view_request

# A released path and tab, and the id of a chart, table or control that only its view has.
MARKS = {
    "/": {
        None: "central",
        "period": "series-credit",
        "watch": "watch-list",
        "briefing": "tab-briefing",
    },
    "/network": {
        None: "bipartite",
        "projection": "projection",
        "hyperedges": "sizes",
        "leading": "upset",
        "persistence": "turnover",
    },
    "/rankings": {
        None: "ranks",
        "across": "bump",
        "agreement": "kendall",
        "pair": "pair",
        "stability": "intervals",
    },
    "/stress": {
        None: "spread",
        "lenders": "distress",
        "months": "over-months",
        "capital": "capital-bars",
        "worst": "worst-set",
        "harm": "harm-matrix",
        "borrowers": "defaults",
        "merger": "merge-search",
    },
    "/impact": {
        None: "impacts",
        "months": "impact-series",
        "check": "bipartite-impacts",
        "size": "size-plot",
        "reach": "reach",
    },
    "/lender": {None: "lender-ranks", "ties": "threats", "hyperedges": "by-size", "why": "why"},
    "/data": {None: "accounts"},
    "/methods": {None: "example-loans"},
}
ADDRESSES = [one for at in RELEASES for one in json.loads((at / "views.json").read_text())]
# The other addresses in the guide's table of exhibits are among those above.
OVER_THE_PERIOD = [
    "/rankings?tab=agreement&span=period",
    "/impact?span=period",
    "/impact?tab=check&span=period",
]


def on_arrival(client, address):
    """The page, and as much of it as the visitor lands on: the part scrolled to, or the first."""
    shown = drawn(client, address)
    answer = client.post("/_dash-update-component", json=view_request(address, 0))
    if scrolled := answer.json["response"]["status"]["data"]["part"]:
        return shown, part(shown, f"part-{scrolled}")
    first = [one for one in parts(shown) if str(one.get("id")).startswith("part-")][:1]
    return shown, {"props": first[0]} if first else shown


@pytest.mark.parametrize("address", [*ADDRESSES, *OVER_THE_PERIOD])
def test_an_address_opens_its_own_view_with_its_parameters(client, address):
    path, asked = urlsplit(address).path, parse_qs(urlsplit(address).query)
    mark = MARKS[path][asked.pop("tab", [None])[0]]
    shown, landing = on_arrival(client, address)
    assert mark in [one.get("id") for one in parts(landing)]
    assert words(part(shown, "problems")) == ""
    assert "cannot be shown" not in str(shown)
    kept = parse_qs(urlsplit(part(shown, "theme")["props"]["href"]).query)
    assert asked.items() <= kept.items()
    if "span" in asked:
        spans = parts(part(landing, "field-span"))
        assert [one["children"] for one in spans if one.get("aria-current")] != ["This month"]


def test_a_moved_view_still_acts_on_its_own_parameters(client):
    merged = drawn(client, "/stress?tab=merger&merge=L00&merge=L01")
    assert "Bank 0" in words(part(merged, "merger-failures"))
    worst = part(drawn(client, "/stress?tab=worst&k=3"), "worst-set")
    assert sum("/lender?" in one.get("href", "") for one in parts(worst)) == 3
    pair = drawn(client, "/rankings?tab=pair&pair=BIP_degree,HIP_TH_max")
    assert json.loads(part(pair, "up")["props"]["data-field"])["value"] == "BIP_degree,HIP_TH_max"
