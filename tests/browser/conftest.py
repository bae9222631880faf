"""Real servers on three data sets, each with the analysis that its pages must agree with."""

from contextlib import contextmanager

import pytest

import core
from dashboard.language import adopt_units, use_language
from tests.browser.window import Window
from tests.needs import shared
from tests.servers import serving


@contextmanager
def _served(folders, register, *options):
    with serving(folders.mktemp("server"), *options, precompute=False, workers=1) as server:
        server.analysis = core.Analysis(register)
        yield server


@pytest.fixture(scope="session")
def demo(browser, tmp_path_factory):
    with _served(tmp_path_factory, core.demo_register()) as server:
        yield server


@pytest.fixture(scope="session")
def fossil(browser, tmp_path_factory):
    table = shared("real/fossil-financing.csv")
    with _served(tmp_path_factory, core.open_register(table), "--data", table) as server:
        yield server


@pytest.fixture(scope="session")
def eba(browser, tmp_path_factory):
    table, lenders = shared("real/eba-exposures.csv"), shared("real/eba-lenders.csv")
    register = core.open_register(table, lenders=lenders)
    with _served(tmp_path_factory, register, "--data", table, "--lenders", lenders) as server:
        yield server


@pytest.fixture(params=["demo", "fossil"])
def server(request):
    return request.getfixturevalue(request.param)


class _Borrowing(Window):
    """Its first visit to a shared server takes over a tab that an earlier test loaded.

    Compiling Plotly again for every test would double the suite's time.
    """

    def __init__(self, page, idle):
        super().__init__(page)
        self._idle = idle

    def open(self, server, url="/"):
        origin = f"http://127.0.0.1:{server.port}"
        if hasattr(server, "analysis"):
            # So that money() and _() in a test use the page's currency and period.
            adopt_units(server.analysis.register)
        if self.origin or origin not in self._idle:
            self._lasting = hasattr(server, "analysis")
            return super().open(server, url)
        self.page.close()
        self.attach(self._idle.pop(origin))
        self.page.bring_to_front()
        self.origin, self._lasting = origin, True
        return self.go(url)

    def give_back(self):
        try:
            if self.origin and self._lasting:
                self.page.unroute_all()
                self.page.mouse.move(0, 0)
                self.page.keyboard.press("Escape")
                self.page.evaluate("sessionStorage.clear(); delete document.body.dataset.offline")
                self.go("/nowhere")
                self.detach()
                self._idle[self.origin] = self.page
        finally:
            if self.origin:
                self.page.evaluate("localStorage.clear()")
            if self.page not in self._idle.values():
                self.page.close()


@pytest.fixture(scope="session")
def tabs(browser):
    """One browser profile, and its idle tabs by origin."""
    screen = {"width": 1366, "height": 768}
    with browser.new_context(viewport=screen, locale="en-GB", reduced_motion="reduce") as profile:
        yield profile, {}


@pytest.fixture
def window(tabs):
    """A tab. Any console error, and any request that leaves the server, fails the test."""
    profile, idle = tabs
    tab = _Borrowing(profile.new_page(), idle)
    with use_language("en"):
        yield tab
    tab.give_back()
    assert tab.faults == []
