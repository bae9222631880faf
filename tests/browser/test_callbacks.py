"""An ordinary Dash callback on a page works, behind the same guards as the page itself."""

import json
import re

import pytest
from playwright.sync_api import expect

from dashboard.server.auth.accounts import Accounts
from tests.browser.window import Window
from tests.dashboard.server.conftest import LOANS
from tests.servers import PASSWORD, under_gunicorn


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("extended")
    (folder / "loans.csv").write_text(LOANS)
    Accounts(folder / "state").add("ana", "viewer", PASSWORD)
    settings = {"data": folder / "loans.csv", "url_prefix": "/risk"}
    with (
        under_gunicorn(folder, "tests.browser.extended:wsgi()", **settings) as server,
        browser.new_context(locale="fr-FR") as context,
    ):
        window = Window(context.new_page())
        window.origin = f"http://127.0.0.1:{server.port}"
        window.page.goto(f"{window.origin}/risk/look-up")
        window.sign_in("ana")
        yield window, folder / "state"


@pytest.fixture
def window(site):
    window, _ = site
    yield window.go("/risk/nowhere")
    assert window.faults == []


def found(window, words):
    expect(window.page.locator("#found")).to_have_text(re.compile(words), timeout=60_000)


def test_a_callback_sees_the_views_month_and_language_and_the_roles_masking(window):
    window.go("/risk/look-up?lang=en")
    found(window, r"^February 2025: east, B-\w+$")
    window.page.fill("#place", "1")
    found(window, "February 2025: north")
    window.click("Previous month").click("Español")
    found(window, "enero de 2025: north")
    assert window.click("north").path == "/risk/lender"


def test_a_plain_callback_hears_a_click_on_a_chart(window):
    window.go("/risk/look-up").page.mouse.click(*window.hover_point("bars", 1))
    expect(window.page.locator("#clicked")).to_have_text("4", timeout=60_000)


def test_a_callbacks_error_is_shown_on_the_page(window):
    window.go("/risk/look-up?lang=en")
    found(window, "east")
    window.page.fill("#place", "99")
    problems = window.page.locator("#problems")
    expect(problems).to_have_text("There are not so many lenders.", timeout=60_000)
    found(window, "east")


def test_a_third_language_is_offered_and_reads_its_own_numbers(window):
    window.go("/risk/look-up?lang=es").page.evaluate("localStorage.clear()")
    assert window.page.locator(".language").all_inner_texts() == ["English", "Français"]
    window.page.goto(f"{window.origin}/risk/look-up")
    assert window.settle().query == {"lang": ["fr"]}
    window.page.click("#settings summary")
    assert window.enter("field-min_debt", "1 000,5").query["min_debt"] == ["1000.5"]
    assert window.page.input_value("#field-min_debt input") == "1000,5"


def test_a_callback_is_masked_by_the_committee_switch_audited_and_closed_on_sign_out(site, window):
    window.go("/risk/look-up?lang=en").page.click("#mask")
    found(window, r": L-\w+, B-\w+$")
    for place in (1, 2):
        with window.page.expect_response("**/_dash-update-component*"):
            window.page.fill("#place", str(place))
    assert not re.search("north|south|east|acme|zenith", window.text("main"))

    entries = map(json.loads, (site[1] / "audit.jsonl").read_text().splitlines())
    reads = [one for one in entries if one["details"].get("callback") == "found.children"]
    assert {(one["action"], one["user"]) for one in reads} == {("read", "ana")}
    asked = [dict(one["details"]["values"]) for one in reads]
    assert [one["place"] for one in asked if "mask=1" in one["url"]] == [None, 1, 2]

    window.page.context.clear_cookies()
    window.page.fill("#place", "0")
    window.page.wait_for_url("**/risk/sign-in?**")
    window.faults.clear()
    window.page.evaluate("sessionStorage.clear()")
    window.sign_in("ana")
