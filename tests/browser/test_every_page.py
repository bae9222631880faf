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


def serious_faults(window):
    """What axe finds, which knows the rules of accessibility."""
    if not window.page.evaluate("'axe' in window"):
        window.page.evaluate(Axe().axe_script)
    found = window.page.evaluate("axe.run({resultTypes: ['violations']})")["violations"]
    serious = [one for one in found if one["impact"] in ("serious", "critical")]
    return [(one["id"], one["nodes"][0]["html"][:150]) for one in serious]


@pytest.mark.parametrize("server", ["demo", "fossil", "eba"], indirect=True)
def test_every_view_opens_with_a_sentence_and_fits_a_laptop(window, server):
    """The demo has every kind of table, so axe reads its views too."""
    demo, faults = server.analysis.register.synthetic, {}
    for url in window.open(server).tour(three_largest(server) + "&pin=shock%3DB05" * demo):
        assert len(window.text(".lead")) > 30, url
        assert window.text("#problems") == "", url
        assert "cannot be shown" not in window.text("main"), url
        faults[url] = window.spilled() + (serious_faults(window) if demo else [])
    assert len(faults) > 30
    assert not any(faults.values()), listed(faults)


def test_dark_slides_in_spanish_have_no_serious_fault_and_nothing_spills(window, demo):
    query = f"theme=dark&lang=es&present=1&pin=shock%3DB05&{three_largest(demo)}"
    faults = {
        url: serious_faults(window) + window.spilled() for url in window.open(demo).tour(query)
    }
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
