"""From starting the server to the demo's first painted page, against a one-chart Dash app."""

import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, sync_playwright

from benchmarks.harness import Result, duration, slower
from tests.needs import free_port, program
from tests.servers import Running, running, serving

_TURNS = 5
_CHART = "document.querySelector('.main-svg .trace')"
_FINISHED = "!document.body.matches('.busy, .unfinished')"
_NEXT_FRAME = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"


def run() -> Iterator[Result]:
    ours, theirs = [], []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program("chromium", "google-chrome"))
        for _ in range(_TURNS):
            with TemporaryDirectory() as name:
                port = free_port()
                command = [sys.executable, "-m", "benchmarks.one_chart", str(port)]
                theirs += _seconds_until(browser, running(command, port, Path(name)), _CHART)
                ours.append(_seconds_until(browser, serving(Path(name)), _CHART, _FINISHED))
    painted, finished = map(min, zip(*ours, strict=True))
    work = "From hypercredit serve to the overview and its chart, uncached, over a one-chart app"
    note = f"; {duration(finished)} with the sparklines of all months"
    yield slower(work, painted, min(theirs), 3, note)


def _seconds_until(
    browser: Browser, server: AbstractContextManager[Running], *conditions: str
) -> list[float]:
    """From the server's start to the frame in which each condition holds."""
    with browser.new_context(viewport={"width": 1920, "height": 1080}) as profile:
        page, started, times = profile.new_page(), time.perf_counter(), []
        with server as listening:
            page.goto(f"http://127.0.0.1:{listening.port}/")
            for condition in conditions:
                page.wait_for_function(f"() => {condition}", timeout=120_000)
                page.evaluate(_NEXT_FRAME)
                times.append(time.perf_counter() - started)
    return times
