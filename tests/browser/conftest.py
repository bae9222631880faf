"""Real servers on three data sets, each with the analysis that its pages must agree with."""

from contextlib import contextmanager

import pytest

import core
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


@pytest.fixture(params=["demo", "fossil", "eba"])
def server(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="session")
def profile(browser):
    """One browser profile for all tests, so that scripts are fetched and compiled once."""
    context = browser.new_context(viewport={"width": 1366, "height": 768}, locale="en-GB")
    yield context
    context.close()


@pytest.fixture
def window(profile):
    """A fresh tab. Any console error, and any request that leaves the server, fails the test."""
    tab = Window(profile.new_page())
    yield tab
    if tab.origin:
        tab.page.evaluate("localStorage.clear()")
    tab.page.close()
    assert tab.faults == []
