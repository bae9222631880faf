"""From starting the server to the demo's first painted page, against a one-chart Dash app."""

import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, sync_playwright

from benchmarks.harness import Result, slower
from tests.browser.window import Window
from tests.needs import free_port, program
from tests.servers import Running, running, serving

_TURNS = 5
_NEXT_FRAME = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"


def run() -> Iterator[Result]:
    ours, theirs = [], []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program("chromium", "google-chrome"))
        for _ in range(_TURNS):
            with TemporaryDirectory() as name:
                port = free_port()
                command = [sys.executable, "-m", "benchmarks.one_chart", str(port)]
                theirs.append(_until_painted(browser, running(command, port, Path(name)), ".bars"))
                ours.append(_until_painted(browser, serving(Path(name))))
    work = "From hypercredit serve to the painted overview, nothing cached, over a one-chart app"
    yield slower(work, min(ours), min(theirs), 3)


def _until_painted(
    browser: Browser, server: AbstractContextManager[Running], chart: str | None = None
) -> float:
    """Seconds until ``chart`` is drawn or, without one, until the whole page is."""
    with browser.new_context(viewport={"width": 1920, "height": 1080}) as profile:
        page, started = profile.new_page(), time.perf_counter()
        with server as listening:
            if chart:
                page.goto(f"http://127.0.0.1:{listening.port}/")
                page.wait_for_function("chart => document.querySelector(chart)", arg=chart)
                page.evaluate(_NEXT_FRAME)
            else:
                Window(page).open(listening)
            return time.perf_counter() - started
