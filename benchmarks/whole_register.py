"""Every tab of every page on a register with no threshold: 200,000 firms and 500 lenders."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import psutil
from playwright.sync_api import sync_playwright

from benchmarks.harness import Result, duration
from benchmarks.registers import whole_register
from tests.browser.window import Window
from tests.needs import program
from tests.servers import serving

_MONTHS = ("2025-10", "2025-11", "2025-12")
_QUERY = "shock=L0000&shock=L0007&shock=L0100"
_LIMIT_MB = 4000
_LARGEST_ANSWER = """() => {
    const sizes = performance.getEntriesByType("resource")
        .filter((one) => one.name.includes("_dash-update-component"))
        .map((one) => one.decodedBodySize);
    performance.clearResourceTimings();
    return Math.max(0, ...sizes);
}"""


def run() -> Iterator[Result]:
    with TemporaryDirectory() as name, sync_playwright() as playwright:
        months = (whole_register(seed=n).assign(month=month) for n, month in enumerate(_MONTHS))
        pd.concat(months).to_csv(file := Path(name, "loans.csv"), index=False, float_format="%.0f")
        browser = playwright.chromium.launch(executable_path=program("chromium", "google-chrome"))
        window = Window(browser.new_page(viewport={"width": 1920, "height": 1080}))
        window.page.set_default_timeout(600_000)
        with serving(Path(name), "--data", file) as server, _memory(server.process.pid) as samples:
            waits, sizes, broken = {}, {}, []
            started = time.perf_counter()
            for url in window.open(server).tour(_QUERY):
                view = _view(url)
                waits[view] = time.perf_counter() - started
                sizes[view] = window.page.evaluate(_LARGEST_ANSWER)
                if window.faults or "cannot be" in window.text("main") or not window.text(".lead"):
                    broken.append(view)
                window.faults.clear()
                started = time.perf_counter()

    slowest, largest = max(waits, key=waits.__getitem__), max(sizes, key=sizes.__getitem__)
    median = float(pd.Series(waits).median())
    yield Result(
        f"Whole register, {len(_MONTHS)} months: views that fail, of {len(waits)}",
        len(broken),
        0,
        True,
        max(samples),
        _LIMIT_MB,
        f"first visit: median {duration(median)}, longest {duration(waits[slowest])} ({slowest})"
        + "".join(f"; {view} fails" for view in broken),
    )
    yield Result("Largest of its responses, in MB", sizes[largest] / 1e6, 1, True, detail=largest)


def _view(url: str) -> str:
    path, _, query = url.partition("?")
    return " ".join([path, *(part for part in query.split("&") if part.startswith("tab="))])


@contextmanager
def _memory(pid: int) -> Iterator[list[float]]:
    """Sample the megabytes of a server and all its workers. Shared pages count for each."""
    master, samples, done = psutil.Process(pid), [], threading.Event()

    def sample() -> None:
        while not done.wait(0.05):
            with suppress(psutil.NoSuchProcess):
                processes = [master, *master.children(recursive=True)]
                samples.append(sum(one.memory_info().rss for one in processes) / 1e6)

    thread = threading.Thread(target=sample)
    thread.start()
    try:
        yield samples
    finally:
        done.set()
        thread.join()
