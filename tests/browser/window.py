"""A browser tab, used as a person uses it."""

import re
from urllib.parse import parse_qs, urlsplit

import pytest

from dashboard.menu import PAGES
from tests.servers import PASSWORD

_SETTLED = """() => {
    if (document.body.dataset.offline) throw new Error("The server did not answer.");
    const drawn = (selector, part) =>
        [...document.querySelectorAll(selector)].every((one) => one.querySelector(part));
    return document.querySelector("main h1") && !document.body.matches(".busy, .unfinished")
        && !document.querySelector(".dash-graph--pending")
        && drawn(".chart", ".main-svg") && drawn(".search", ".dash-dropdown")
        && drawn(".card:has([id^=field-find-])", ".ag-cell > *, .ag-overlay-wrapper > *");
}"""

_POINT = """([id, name, index]) => {
    const plot = document.querySelector(`#${id} .js-plotly-plot`);
    plot.scrollIntoView({block: "center"});
    const trace = plot.data.find((one, at) => (name === null ? at === 0 : one.name === name));
    const [x, y] = Array.isArray(index) ? index : [trace.x[index], trace.y[index]];
    const {xaxis, yaxis} = plot._fullLayout, box = plot.getBoundingClientRect();
    const height = trace.type === "bar" && trace.orientation !== "h" ? y / 2 : y;
    const along = trace.orientation === "h" ? x / 2 : x;
    return [box.x + xaxis._offset + xaxis.d2p(along), box.y + yaxis._offset + yaxis.d2p(height)];
}"""

_SPILLED = """() => {
    const faults = [], root = document.documentElement;
    if (root.scrollWidth > root.clientWidth) faults.push("The page scrolls sideways.");
    for (const card of document.querySelectorAll(".card, .tile")) {
        if (card.scrollWidth > card.clientWidth + 1) faults.push(card.innerText.slice(0, 60));
    }
    for (const chart of document.querySelectorAll(".js-plotly-plot")) {
        const frame = chart.getBoundingClientRect();
        const upright = [];
        for (const text of chart.querySelectorAll("text")) {
            const box = text.getBoundingClientRect();
            const covers = (other) =>
                Math.min(box.right, other.right) - Math.max(box.left, other.left) > 2
                && Math.min(box.bottom, other.bottom) - Math.max(box.top, other.top) > 5;
            if (text.getCTM().b === 0 && !text.closest(".hoverlayer")) {
                if (upright.some(covers)) faults.push(`Overlaps: ${text.textContent}`);
                upright.push(box);
            }
            const out = Math.max(frame.left - box.left, box.right - frame.right,
                frame.top - box.top, box.bottom - frame.bottom);
            if (box.width && out > 3) faults.push(text.textContent);
        }
    }
    return faults;
}"""


# A page asks now and then whether its data changed, whatever the visitor does: also after a test
# has stopped the server or signed out, and while a tab passes from one test to the next.
_POLL = re.compile(r"http://127\.0\.0\.1:\d+(/\w+)*/data-version")


def _is_fault(line):
    unanswered = _POLL.fullmatch(line.location["url"]) and re.search("net::ERR_|401", line.text)
    return line.type == "error" and not unanswered


class Window:
    """Keeps every console error and every request that leaves the server, as ``faults``."""

    def __init__(self, page):
        self.origin = None
        self.faults = []
        self.requests = []
        self._listeners = {
            "console": lambda line: _is_fault(line) and self.faults.append(line.text),
            "pageerror": lambda error: self.faults.append(str(error)),
            "request": lambda request: self._note(request),  # noqa: PLW0108 - one identity
        }
        self.attach(page)

    def attach(self, page):
        self.page = page
        page.set_default_timeout(60_000)
        for event, listener in self._listeners.items():
            page.on(event, listener)

    def detach(self):
        for event, listener in self._listeners.items():
            self.page.remove_listener(event, listener)

    def _note(self, request):
        if _POLL.fullmatch(request.url):
            return
        self.requests.append(request.url)
        if not request.url.startswith((f"{self.origin}/", "data:", "blob:")):
            self.faults.append(f"A request left the server: {request.url}")

    def open(self, server, url="/"):
        """Load ``url`` afresh."""
        self.origin = f"http://127.0.0.1:{server.port}"
        self.page.goto(self.origin + url)
        return self.settle()

    def sign_in(self, name):
        self.page.fill("#name", name)
        self.page.fill("#password", PASSWORD)
        self.page.keyboard.press("Enter")
        return self.settle()

    def go(self, url):
        """Move to ``url`` as a link within the app does."""
        self.page.evaluate("url => hypercredit.go(url)", url)
        return self.settle()

    def settle(self):
        """Wait until the view in the address bar is drawn, with nothing left to compute."""
        self.page.wait_for_function(_SETTLED)
        self.page.evaluate("new Promise(r => requestAnimationFrame(() => setTimeout(r)))")
        self.page.wait_for_function(_SETTLED)
        return self

    def after(self, act):
        """Do something that changes the address, and wait for the new view."""
        before = self.page.url
        act()
        self.page.wait_for_function("before => location.href !== before", arg=before)
        return self.settle()

    def click(self, name, within="body"):
        """Click the link or button with this name."""
        area = self.page.locator(within)
        target = area.get_by_role("link", name=name, exact=True).or_(
            area.get_by_role("button", name=name, exact=True)
        )
        return self.after(target.first.click)

    def choose(self, field, value):
        return self.after(lambda: self.page.select_option(f"#{field} select", value))

    def enter(self, field, value):
        box = self.page.locator(f"#{field} input")
        return self.after(lambda: (box.fill(str(value)), box.press("Enter")))

    def search(self, id, text):
        """Type into a search box and take its first match."""
        self.page.click(f"#{id} .dash-dropdown")
        self.page.fill(".dash-dropdown-search", text)
        option = self.page.locator(".dash-dropdown-option", has_text=text).first
        return self.after(option.click)

    def hover_point(self, card, index, trace=None):
        """``index`` is a point of the named trace, or ``[x, y]`` in the chart's own units."""
        x, y = self.page.evaluate(_POINT, [card, trace, index])
        self.page.mouse.move(x + 1, y)
        self.page.mouse.move(x, y)
        self.page.wait_for_selector(f"#{card} .hovertext", state="attached")
        return x, y

    def click_point(self, card, index, trace=None):
        x, y = self.hover_point(card, index, trace)
        return self.after(lambda: self.page.mouse.click(x, y))

    def save(self, card, kind):
        """Press a card's PNG, SVG, CSV or Excel button, and give the file."""
        with self.page.expect_download() as saving:
            self.page.locator(f"#{card} .actions").get_by_text(kind, exact=True).click()
        return saving.value

    def text(self, selector):
        return self.page.locator(selector).first.inner_text()

    def traces(self, card):
        plot = self.page.locator(f"#{card} .js-plotly-plot")
        return plot.evaluate("plot => JSON.parse(JSON.stringify(plot.data))")

    def trace(self, card, name):
        return next(one for one in self.traces(card) if one.get("name") == name)

    def rows(self, card):
        """The cells of a plain table, or of the rows that a grid has on screen, top to bottom."""
        return self.page.locator(f"#{card}").evaluate(
            """card => {
                const texts = (cells) => [...cells].map((cell) => cell.innerText.trim());
                const plain = [...card.querySelectorAll("tbody tr")].map((row) => texts(row.cells));
                const grid = [];
                for (const cell of card.querySelectorAll(".ag-cell")) {
                    const row = (grid[cell.closest(".ag-row").getAttribute("row-index")] ??= []);
                    row[cell.ariaColIndex - 1] = (cell.querySelector("b") ?? cell).innerText;
                }
                return [...plain, ...grid];
            }"""
        )

    @property
    def path(self):
        return urlsplit(self.page.url).path

    @property
    def query(self):
        return parse_qs(urlsplit(self.page.url).query)

    def tour(self, query=""):
        """Visit each tab of each page, yielding its address once it is drawn."""
        links = "links => links.map((link) => link.getAttribute('href'))"
        for page in (f"{path}?{query}" for path in PAGES):
            tabs = self.go(page).page.locator(".tabs a").evaluate_all(links)
            for url in tabs or [page]:
                self.go(url)
                yield url

    def spilled(self):
        """What runs off the page, out of its card, or out of its chart, and labels that overlap."""
        return self.page.evaluate(_SPILLED)


def assert_series(window, card, name, values):
    """A line over the months has these values or, if there is only one, the page says so."""
    if len(values) == 1:
        assert "There is only one month" in window.text("main")
    else:
        assert window.trace(card, name)["y"] == pytest.approx(values)
