"""Search, a borrower's page, concentration and quality, on 200,000 firms and 500 lenders."""

import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import Page, sync_playwright

from benchmarks.harness import Result, best_of, duration, slower
from benchmarks.registers import supervised_register
from benchmarks.repaint import _click
from core.analysis import Analysis
from core.data.source import open_register
from core.questions.borrower import leading_borrowers
from core.questions.exposures import concentration, credit_quality
from tests.browser.window import Window
from tests.needs import free_port, program
from tests.servers import running, serving

_MONTHS = ("2025-10", "2025-11", "2025-12")
# Common, rare, two words, a code, and two misses.
_SEARCHES = ("cor", "galminor", "sur fraal", "F01234", "zzzz", "x")
_VIEWS = (
    "/borrower",
    "/exposures",
    "/exposures?tab=concentration",
    "/exposures?tab=concentration&sector=Sector+1",
    "/exposures?tab=quality",
    "/lender?lender=L0000",
    "/?tab=changes",
)
_TIMES = 9
# A button that types into the search box, so that a search is timed just as a click is.
_TYPIST = """text => {
    const button = document.getElementById("typist") ?? document.createElement("button");
    button.onclick = () => {
        const box = document.querySelector("#finder input");
        Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(box, text);
        box.dispatchEvent(new Event("input", {bubbles: true}));
    };
    document.body.append(Object.assign(button, {id: "typist", hidden: true}));
}"""
_SIZES = """() => performance.getEntriesByType("resource")
    .filter((one) => one.name.includes("_dash-update-component"))
    .map((one) => one.decodedBodySize)"""


def run() -> Iterator[Result]:
    tables = supervised_register(_MONTHS)
    loans, lenders, borrowers = tables["data"], tables["lenders"], tables["borrowers"]
    # One month, or the metrics would also pay for finding the uplift order of the others.
    register = open_register(
        loans[loans.month == _MONTHS[-1]], lenders=lenders, borrowers=borrowers
    )

    # Each side starts from the month's rows, so it pays for its own network or book.
    def fresh(question: Callable[[Analysis, str], object]) -> float:
        return best_of(3, lambda: question(Analysis(register), _MONTHS[-1]))[0]

    metrics = fresh(Analysis.rankings)
    yield slower("Concentration / the eleven metrics", fresh(concentration), metrics, 1)
    yield slower("Credit quality / the eleven metrics", fresh(credit_quality), metrics, 1)

    firms = leading_borrowers(Analysis(register)).borrower.tolist()
    with TemporaryDirectory() as name:
        folder, port, options = Path(name), free_port(), []
        for option, table in tables.items():
            table.to_csv(folder / f"{option}.csv", index=False)
            options += [f"--{option}", folder / f"{option}.csv"]
        with (
            running([sys.executable, "-m", "benchmarks.one_chart", str(port)], port, folder),
            serving(folder, *options, precompute=False, workers=1) as server,
            sync_playwright() as playwright,
        ):
            browser = playwright.chromium.launch(
                executable_path=program("chromium", "google-chrome")
            )
            trivial, page = (
                browser.new_page(viewport={"width": 1920, "height": 1080}) for _ in range(2)
            )
            trivial.goto(f"http://127.0.0.1:{port}/")
            trivial.wait_for_selector(".bars")
            window = Window(page).open(server, f"/borrower?borrower={firms[0]}")
            yield _search(window, trivial)
            yield _repaint(window, trivial)
            largest = max(max(window.go(view).page.evaluate(_SIZES)) for view in _VIEWS)
            yield Result("Largest response of these views / 1 MB", largest / 1e6, 1, True)


def _search(window: Window, trivial: Page) -> Result:
    """From the keystroke to the matches on screen, for the slowest kind of search."""
    window.page.focus("#finder input")

    def typed(text: str) -> float:
        window.page.evaluate(_TYPIST, text)
        return _click(window.page, "#typist")[0] / 1000

    first = typed("al")
    times: dict[str, list[float]] = {text: [] for text in _SEARCHES}
    chart = []
    for turn in range(3):
        for text, taken in times.items():
            # A text that is repeated would not be audited again.
            taken.append(typed(text + " " * turn))
            chart.append(_click(trivial, "#next")[0] / 1000)
    slowest, note = max(map(median, times.values())), f"; the first search took {duration(first)}"
    return slower("A warm search / one-chart callback", slowest, median(chart), 2, note)


def _repaint(window: Window, trivial: Page) -> Result:
    ours, theirs = [], []
    for turn in range(_TIMES + 2):
        ours.append(_click(window.page, ("#previous-month", "#next-month")[turn % 2])[0])
        window.settle()
        theirs.append(_click(trivial, "#next")[0])
    # The first two turns warm both months.
    page, chart = median(ours[2:]) / 1000, median(theirs[2:]) / 1000
    return slower("Change the month: the largest borrower / one-chart callback", page, chart, 6)
