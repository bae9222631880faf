"""On a projector, on a phone and on paper."""

import io

import pytest
from pypdf import PdfReader

import core
from dashboard.language import percent
from tests.browser.window import Window

_CROWDED = """() => [...document.querySelectorAll(".slide, .slide :is(.named, .card)")]
    .some((one) => one.scrollHeight > one.clientHeight + 1)"""
_SMALLEST = """() => Math.min(...[...document.querySelectorAll(".slide :is(.lead, .named p, text)")]
    .map((one) => parseFloat(getComputedStyle(one).fontSize)))"""


@pytest.fixture
def screen(browser):
    """A new tab of a given size."""
    opened = []

    def of_size(width, height):
        opened.append(Window(browser.new_page(viewport={"width": width, "height": height})))
        return opened[-1]

    yield of_size
    for window in opened:
        window.page.close()
        assert window.faults == []


def test_a_remote_steps_through_the_findings_and_scenarios_one_a_screen(screen, demo):
    window = screen(1280, 720).open(demo, "/?pin=shock%3DB05").click("Presentation mode")
    page, findings = window.page, {}
    while True:
        slide = window.query.get("slide", ["overview"])[0]
        findings[slide] = window.text(".slide .lead")
        assert page.locator(".slide .lead").count() == page.locator(".slide .card").count() == 1
        page.wait_for_function(f"!({_CROWDED})()")
        assert page.evaluate(_SMALLEST) >= 13, slide
        assert window.spilled() == [], slide
        if page.is_disabled("#next-slide"):
            break
        window.after(lambda: page.keyboard.press("PageDown"))
    questions = ["overview", "harm", "central", "fragile", "links", "changes"]
    assert list(findings) == [*questions, "scenario-1", "capital-1"]
    total = core.shock(demo.analysis.network("2025-12"), ["B05"]).total
    assert percent(total) in findings["scenario-1"]
    assert window.after(lambda: page.keyboard.press("PageUp")).query["slide"] == ["scenario-1"]
    assert "present" not in window.after(lambda: page.keyboard.press("Escape")).query


def test_a_phone_shows_each_picture_whole(screen, demo):
    window = screen(390, 844).open(demo)
    for url in ("/", "/network", "/network?tab=projection", "/stress?shock=B01", "/losses"):
        assert window.go(url).spilled() == [], url
        assert window.page.locator(".chart").first.bounding_box()["width"] > 300, url


def test_the_ranks_print_whole_and_on_white_from_the_dark_theme(screen, demo):
    window = screen(1366, 768).open(demo, "/rankings?theme=dark")
    sheets = PdfReader(io.BytesIO(window.page.pdf(format="A4"))).pages
    printed = "".join("".join(sheet.extract_text().split()) for sheet in sheets)
    register, network = demo.analysis.register, demo.analysis.network("2025-12")
    names = ["".join(register.lender_name(one).split()) for one in network.lenders]
    assert [name for name in names if name[:18] not in printed] == []
    assert "Subgroups(adjusted)" in printed
    window.page.emulate_media(media="print")
    colour = "one => getComputedStyle(one).color.match(/\\d+/g).map(Number)"
    assert max(window.page.locator(".lead").first.evaluate(colour)) < 100
