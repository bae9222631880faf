"""Signing in and out as a person does it, under the real Content-Security-Policy."""

import json

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from dashboard.server.auth.accounts import Accounts
from tests.servers import PASSWORD, serving

SLOW = {"timeout": 60_000}


@pytest.fixture
def page(browser):
    context = browser.new_context(locale="en-GB")
    yield context.new_page()
    context.close()


def sign_in(page, password=PASSWORD):
    page.locator("#name").fill("ana")
    page.locator("#password").fill(password)
    page.keyboard.press("Enter")


def test_a_link_survives_sign_in_expiry_and_sign_out(page, tmp_path):
    accounts = Accounts(tmp_path / "state")
    accounts.add("ana", "viewer", PASSWORD)
    with serving(tmp_path, precompute=False, workers=1) as server:
        origin, asked = f"http://127.0.0.1:{server.port}", []
        link = f"{origin}/stress?shock=B01&month=2025-06"
        page.on("request", lambda request: asked.append(request.url))

        page.goto(link)
        sign_in(page, "not the password")
        expect(page.get_by_role("alert")).to_have_text("The user name or the password is wrong.")
        expect(page.get_by_role("button")).to_have_css("background-color", "rgb(0, 100, 159)")
        assert Axe().run(page).response["violations"] == []
        sign_in(page)
        expect(page.locator("#spread .main-svg").first).to_be_visible(**SLOW)
        assert page.url == link

        # The login ends while the page is open: the next click leads to sign-in, and back.
        accounts.set_password("ana", "eight short ladders")
        page.locator("#next-month").click()
        page.get_by_role("link", name="Español").click()
        expect(page.get_by_role("heading")).to_have_text("Iniciar sesión")
        sign_in(page, "eight short ladders")
        expect(page.locator("#spread .main-svg").first).to_be_visible(**SLOW)
        assert page.url == link.replace("2025-06", "2025-07") + "&lang=es"

        page.locator("header form button").click()
        expect(page.locator("#password")).to_be_visible()
        page.go_back()
        expect(page.locator("#password")).to_be_visible()

    assert [url for url in asked if not url.startswith((origin, "data:", "blob:"))] == []
    log = (tmp_path / "state" / "audit.jsonl").read_text().splitlines()
    actions = {json.loads(line)["action"] for line in log}
    assert actions >= {"sign-in failed", "sign-in", "view", "shock", "sign-out"}
