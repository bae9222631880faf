"""A whole session under HYPERCREDIT_URL_PREFIX, behind deploy/nginx.conf."""

import pandas as pd
import pytest

from dashboard.server.auth.accounts import Accounts
from tests.browser.window import Window
from tests.dashboard.server.conftest import LOANS
from tests.deploy.nginx import nginx
from tests.servers import PASSWORD, serving

# It begins like a page's own path, so a prefix that is added or removed twice would show.
PREFIX = "/data/risk"
_LINKS = "links => links.map((link) => link.getAttribute('href'))"


@pytest.fixture
def window(browser, tmp_path):
    """A tab in which any request outside the prefix, and any that fails, is a fault."""
    Accounts(tmp_path / "state").add("ana", "administrator", PASSWORD)
    settings = {"url_prefix": PREFIX, "trusted_proxies": "127.0.0.1", "precompute": False}
    with (
        serving(tmp_path, workers=1, **settings) as server,
        nginx(tmp_path, server.port) as visit,
        browser.new_context(locale="en-GB", ignore_https_errors=True) as context,
    ):
        window = Window(context.new_page())
        window.origin = f"https://127.0.0.1:{visit().port}{PREFIX}"
        yield window
        assert window.faults == []


def test_a_session_never_leaves_the_prefix(window):
    page = window.page
    page.goto(f"{window.origin}/data?k=2")
    assert (window.sign_in("ana").path, window.query) == (f"{PREFIX}/data", {"k": ["2"]})
    assert [cookie["path"].rstrip("/") for cookie in page.context.cookies()] == [PREFIX]

    loans = {"name": "loans.csv", "mimeType": "text/csv", "buffer": LOANS.encode()}
    window.after(lambda: page.set_input_files("#drop input", loans))
    page.click("#import")
    page.wait_for_selector("#imported")

    for url in window.settle().page.locator("header nav a").evaluate_all(_LINKS):
        links = window.go(url).page.locator("a[href]").evaluate_all(_LINKS)
        assert [one for one in links if not one.startswith((f"{PREFIX}/", "#"))] == []
        assert "no such page" not in window.text("main")
    assert any(url.endswith("/inter.woff2") for url in window.requests)

    window.click("Overview").click_point("central", 0)
    assert window.path == f"{PREFIX}/lender"
    window.click("Rankings")
    assert len(pd.read_csv(window.save("ranks", "CSV").path())) == 3
    assert window.click("north", within="#ranks").path == f"{PREFIX}/lender"
    window.click("Stress test").search("add-lender", "south")
    assert (window.path, window.query["shock"]) == (f"{PREFIX}/stress", ["south"])

    page.click("#mask")
    page.wait_for_url(f"**{PREFIX}/stress?**mask=1**")
    window.settle().page.evaluate("() => { window.old = true; history.back(); }")
    page.wait_for_function("() => !window.old && location.search.includes('mask=1')")
    assert window.settle().path == f"{PREFIX}/stress"
    assert "south" not in page.content()

    page.click("header form button")
    page.wait_for_url(f"**{PREFIX}/sign-in")
