from urllib.parse import urlencode

import pytest
from axe_playwright_python.sync_playwright import Axe

from tests import awkward
from tests.servers import serving


def listed(faults):
    return "\n".join(f"{url[:20]}…{url[-20:]}: {found}" for url, found in faults.items() if found)


def three_largest(server):
    analysis = server.analysis
    return urlencode(
        {"shock": analysis.ranking(analysis.month(), "BIP_strength").top(3)}, doseq=True
    )


def test_every_view_opens_with_a_sentence_and_fits_a_laptop(window, server):
    window.open(server)
    faults = {}
    for url in window.tour(three_largest(server)):
        assert len(window.text(".lead")) > 30, url
        assert window.text("#problems") == "", url
        assert "cannot be shown" not in window.text("main"), url
        faults[url] = window.spilled()
    assert len(faults) > 30
    assert not any(faults.values()), listed(faults)


@pytest.mark.parametrize("look", ["theme=light", "theme=dark&lang=es&present=1"])
def test_axe_finds_no_serious_fault_and_nothing_spills(window, demo, look):
    axe, faults = Axe(), {}
    window.open(demo).page.evaluate(axe.axe_script)
    for url in window.tour(f"{look}&pin=shock%3DB05&{three_largest(demo)}"):
        found = window.page.evaluate("axe.run({resultTypes: ['violations']})")["violations"]
        serious = [one for one in found if one["impact"] in ("serious", "critical")]
        faults[url] = [
            (one["id"], one["nodes"][0]["html"][:150]) for one in serious
        ] + window.spilled()
    assert not any(faults.values()), listed(faults)


def test_names_with_markup_or_200_characters_stay_text_and_break_no_layout(window, tmp_path):
    query = urlencode(
        {"shock": [awkward.MARKUP, awkward.LONG], "lender": awkward.MARKUP}, doseq=True
    )
    with serving(tmp_path, "--data", awkward.written(tmp_path, "names"), workers=1) as server:
        window.open(server)
        faults = {}
        for url in window.tour(query):
            assert window.page.locator("main svg a, a[href*='//x.invalid']").count() == 0, url
            faults[url] = window.spilled()
        assert not any(faults.values()), listed(faults)
        assert awkward.MARKUP in window.go(f"/lender?{query}").text(".lead")
        window.go("/network?tab=projection")
        nodes = window.trace("projection", "nodes")["customdata"]
        window.hover_point("projection", nodes.index(awkward.MARKUP), "nodes")
        assert awkward.MARKUP in window.page.locator(".hovertext").text_content()
