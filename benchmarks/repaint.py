"""A warm page against a trivial Dash callback, in the same browser, and the size of responses."""

import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import Page, sync_playwright

from benchmarks.harness import Result
from tests.browser.window import Window
from tests.needs import free_port, program
from tests.servers import running, serving

_TIMES = 9
_SHOCK = "shock=B01&shock=B02&shock=B03"
_MONTHS = ["#previous-month", "#next-month"]

# What to open, and the elements to click in turn.
_ACTIONS = {
    "Change the month: overview": ("/", _MONTHS),
    "Change the month: bipartite network": ("/network", _MONTHS),
    "Change the month: projection": ("/network?tab=projection", _MONTHS),
    "Change the month: hyperedges": ("/network?tab=hyperedges", _MONTHS),
    "Change the month: rankings": ("/rankings", _MONTHS),
    "Change the month: stress test": (f"/stress?{_SHOCK}", _MONTHS),
    "Change the month: impact": ("/methods?tab=impact", _MONTHS),
    "Change the month: lender": ("/lender?lender=B01", _MONTHS),
    "Change the month: losses": ("/losses?sector=Farming&second=debtrank", _MONTHS),
    "Change the month: exposures": ("/exposures", _MONTHS),
    "Change the month: borrowers": ("/borrower", _MONTHS),
    # Each click spares one more lender, so no shock is ever in the cache.
    "Run a new shock": (
        "/stress?" + "&".join(f"shock=B{number:02}" for number in range(1, _TIMES + 5)),
        [".chip .remove"],
    ),
    "Run a new loss scenario": (
        "/losses?second=debtrank&largest=3&"
        + "&".join(f"fail=B{number:02}" for number in range(1, _TIMES + 5)),
        [".chip .remove"],
    ),
}

# From the click to the frame after the last change to the document.
_TIME_CLICK = """selector => new Promise((done) => {
    const started = performance.now(), asked = performance.getEntriesByType("resource").length;
    let painted = started, quiet = 0;
    const watcher = new MutationObserver(() => {
        quiet = 0;
        requestAnimationFrame(() => setTimeout(() => (painted = performance.now())));
    });
    const changes = {subtree: true, childList: true, attributes: true, characterData: true};
    watcher.observe(document.body, changes);
    document.querySelector(selector).click();
    const check = setInterval(() => {
        const answers = performance.getEntriesByType("resource").slice(asked)
            .filter((one) => one.name.includes("_dash-update-component"));
        // Counted in ticks, not in time, so that a long task is not mistaken for quiet.
        if (!answers.length || ++quiet < 5) return;
        clearInterval(check);
        watcher.disconnect();
        performance.clearResourceTimings();
        done([painted - started, Math.max(...answers.map((one) => one.decodedBodySize))]);
    }, 100);
})"""


def run() -> Iterator[Result]:
    port = free_port()
    yardstick = [sys.executable, "-m", "benchmarks.one_chart", str(port)]
    with (
        TemporaryDirectory() as folder,
        running(yardstick, port, Path(folder)),
        serving(Path(folder), precompute=False) as server,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=program("chromium", "google-chrome"))
        screen = {"width": 1920, "height": 1080}
        trivial, window = (
            browser.new_page(viewport=screen),
            Window(browser.new_page(viewport=screen)),
        )
        trivial.goto(f"http://127.0.0.1:{port}/")
        trivial.wait_for_selector(".bars")
        largest = 0
        for work, (url, clicks) in _ACTIONS.items():
            window.open(server, url)
            ours, theirs = [], []
            for turn in range(_TIMES + 2):
                milliseconds, size = _click(window.page, clicks[turn % len(clicks)])
                largest = max(largest, size)
                window.settle()
                ours.append(milliseconds)
                theirs.append(_click(trivial, "#next")[0])
            # The first two turns warm both months.
            page, chart = median(ours[2:]), median(theirs[2:])
            detail = f"{page:.0f} ms against {chart:.0f} ms, {size / 1000:.0f} kB"
            yield Result(f"{work} / one-chart callback", page / chart, 6, True, detail=detail)
        yield Result("Largest of those responses / 1 MB", largest / 1e6, 1, True)


def _click(page: Page, selector: str) -> tuple[float, int]:
    page.bring_to_front()
    milliseconds, size = page.evaluate(_TIME_CLICK, selector)
    return milliseconds, size
