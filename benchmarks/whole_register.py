"""Every tab of every page on registers with no threshold, with grades, sectors and capital.

On 200,000 firms, a first visit against a warm one. On a million, whether it works at all.
"""

import json
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import psutil
from playwright.sync_api import sync_playwright

from benchmarks.harness import Result, command, duration, in_new_process
from benchmarks.registers import supervised_register
from dashboard.menu import PAGES
from dashboard.server.background.precompute import FINISHED
from tests.browser.window import Window
from tests.needs import program
from tests.servers import Running, eventually, serving

_MONTHS = ("2025-10", "2025-11", "2025-12")
_WORKERS = 2
_LIMIT_MB = 4000
_PATIENCE = 1800
# No page links to these first, so the server has not computed them ahead.
_CHOSEN = (
    "/stress?shock=L0000&shock=L0007&shock=L0100",
    "/losses?sector=Sector+7&second=debtrank",
    "/lender?lender=L0007",
    "/lender?lender=L0400",
)
_SLIDES = "/?present=1"
_SMALL_FIRM = "/borrower?borrower=F0000123"
_TABS = "links => links.map((link) => link.getAttribute('href'))"
_PAINTED = "() => !document.body.matches('.busy') && document.querySelector('#default-spreading')"
_LARGEST_ANSWER = """() => {
    const sizes = performance.getEntriesByType("resource")
        .filter((one) => one.name.includes("_dash-update-component"))
        .map((one) => one.decodedBodySize);
    performance.clearResourceTimings();
    return Math.max(0, ...sizes);
}"""


class Visit(NamedTuple):
    seconds: float
    size: int
    works: bool


def run() -> Iterator[Result]:
    yield from _first_visits()
    yield from _million()


def _first_visits() -> Iterator[Result]:
    with _served(_MONTHS, 200_000, 500, _WORKERS) as (server, window, memory):
        started = time.perf_counter()
        eventually(lambda: server.log.read_text().count(FINISHED) == _WORKERS, _PATIENCE)
        ahead = time.perf_counter() - started
        # Another month's views, so that the browser has its scripts for charts and grids.
        window.open(server, f"/rankings?month={_MONTHS[0]}").go(f"/network?month={_MONTHS[0]}")
        first = dict(_tour(window))
        warm = {url: _visit(window, url).seconds for url in first}

    ratios = {url: first[url].seconds / warm[url] for url in first}
    worst = max(ratios, key=ratios.__getitem__)
    yield Result(
        f"200,000 firms: a first visit / a warm one, for the worst of {len(first)} views",
        ratios[worst],
        5,
        True,
        detail=f"{duration(first[worst].seconds)} against {duration(warm[worst])} ({worst}); "
        f"median ratio {median(ratios.values()):.2g}; computing ahead took {duration(ahead)}",
    )
    yield from _soundness(f"200,000 firms, {_WORKERS} workers", first, memory)


def _million() -> Iterator[Result]:
    with _served(_MONTHS[1:], 1_000_000, 3000, 1, precompute=False) as (server, window, memory):
        visits = dict(_tour(window.open(server, "/data")))
    yield from _soundness("A million firms, 3,000 lenders, one worker, cold", visits, memory)


def _soundness(size: str, visits: dict[str, Visit], memory: list[float]) -> Iterator[Result]:
    broken = [url for url, visit in visits.items() if not visit.works]
    slowest = max(visits, key=lambda url: visits[url].seconds)
    largest = max(visits, key=lambda url: visits[url].size)
    usual = median(visit.seconds for visit in visits.values())
    yield Result(
        f"{size}: views that fail, of {len(visits)}",
        len(broken),
        0,
        True,
        max(memory),
        _LIMIT_MB,
        f"first visit: median {duration(usual)}, longest {duration(visits[slowest].seconds)} "
        f"({slowest})" + "".join(f"; {url} fails" for url in broken),
    )
    yield Result(
        "Largest of those responses, in MB", visits[largest].size / 1e6, 1, True, detail=largest
    )


def _tour(window: Window) -> Iterator[tuple[str, Visit]]:
    """Each view once. The small firm is last, since its rounds go on in the background."""
    seen = set()
    for page in (*PAGES, *_CHOSEN):
        yield page, _visit(window, page)
        for url in window.page.locator(".tabs a").evaluate_all(_TABS)[1:]:
            if url not in seen:
                seen.add(url)
                yield url, _visit(window, url)
    yield _SLIDES, _visit(window, _SLIDES)
    for key in json.loads(window.page.get_attribute("#slides", "data-slides"))["keys"][1:]:
        yield (url := f"{_SLIDES}&slide={key}"), _visit(window, url)
    yield _SMALL_FIRM, _visit(window, _SMALL_FIRM)


def _visit(window: Window, url: str) -> Visit:
    """Until the view is finished or, for the small firm, until it shows its first answer."""
    started = time.perf_counter()
    if url == _SMALL_FIRM:
        window.page.evaluate("url => hypercredit.go(url)", url)
        window.page.wait_for_function(_PAINTED)
    else:
        window.go(url)
    seconds = time.perf_counter() - started
    works = not window.faults and "cannot be" not in window.text("#problems") + "".join(
        window.page.locator(".empty").all_inner_texts()
    )
    window.faults.clear()
    return Visit(seconds, window.page.evaluate(_LARGEST_ANSWER), works)


@contextmanager
def _served(
    months: tuple[str, ...], firms: int, lenders: int, workers: int, **settings: object
) -> Iterator[tuple[Running, Window, list[float]]]:
    """A server on a workspace that has just been imported, a browser, and the server's memory."""
    with TemporaryDirectory() as name, sync_playwright() as playwright:
        folder = Path(name)
        files = in_new_process(_save, folder, months, firms, lenders)[0]
        options = [word for option, file in files.items() for word in (f"--{option}", file)]
        command("import", *options[1:], "--into", folder / "workspace")
        browser = playwright.chromium.launch(executable_path=program("chromium", "google-chrome"))
        window = Window(browser.new_page(viewport={"width": 1920, "height": 1080}))
        window.page.set_default_timeout(1000 * _PATIENCE)
        with (
            serving(folder, "--data", folder / "workspace", workers=workers, **settings) as server,
            _memory(server.process.pid, workers) as samples,
        ):
            yield server, window, samples


def _save(folder: Path, months: tuple[str, ...], firms: int, lenders: int) -> dict[str, Path]:
    files = {}
    for option, table in supervised_register(months, firms, lenders).items():
        files[option] = folder / f"{option}.parquet"
        table.to_parquet(files[option], index=False)
    return files


@contextmanager
def _memory(pid: int, workers: int) -> Iterator[list[float]]:
    """Sample the megabytes of a server and all its workers. Shared pages count for each."""
    master, samples, done = psutil.Process(pid), [], threading.Event()
    # Listed once, as looking for children takes enough time to slow what is being measured.
    eventually(lambda: len(master.children()) >= workers)
    processes = [master, *master.children()]

    def sample() -> None:
        while not done.wait(0.05):
            with suppress(psutil.NoSuchProcess):
                samples.append(sum(one.memory_info().rss for one in processes) / 1e6)

    thread = threading.Thread(target=sample)
    thread.start()
    try:
        yield samples
    finally:
        done.set()
        thread.join()
