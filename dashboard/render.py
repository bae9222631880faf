"""From a view to the whole window: header, problems and page."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dash import html

from core.errors import HypercreditError
from core.network.orders import MAX_ORDER
from dashboard.components.cards import empty, guarded, notice
from dashboard.components.header import header
from dashboard.figures.theme import styled
from dashboard.language import LANGUAGES, _, current_language, month_name, translate, use_language
from dashboard.menu import PAGES
from dashboard.page import Node, Page
from dashboard.pages.overview.briefing import briefing_links
from dashboard.server.context import audit, current_analysis, current_visitor
from dashboard.view import View


@contextmanager
def presenting(view: View) -> Iterator[None]:
    """Use the view's language and look inside the block."""
    dark = view.choice("theme", ["light", "dark"]) == "dark"
    with (
        use_language(view.choice("lang", LANGUAGES)),
        styled(dark=dark, large=view.flag("present")),
    ):
        yield


def open_page(view: View, timeout: float = float("inf")) -> Page:
    """The served data under the view's settings, masked as the visitor and the view require."""
    analysis = current_analysis(
        min_debt=view.amount("min_debt"),
        uplift_order=view.whole("uplift", 2, MAX_ORDER),
        projection_order=view.whole("projection", 2, MAX_ORDER),
        mask_lenders=view.flag("mask"),
    )
    return Page(view, analysis, timeout)


def content(page: Page) -> Node:
    if page.view.path not in PAGES:
        start = html.A(_("Go to the overview."), href=page.view.href("/"))
        return empty(_("There is no such page"), start)
    return guarded(lambda: PAGES[page.view.path].render(page))


def render(view: View, attempt: int) -> tuple[Node, dict[str, Any]]:
    """The window's components, and what the browser must apply outside them."""
    with presenting(view):
        page = None
        try:
            page = open_page(view, _patience(attempt))
            body = content(page)
        except HypercreditError as error:
            body = empty(_("The data cannot be opened"), translate(error.message))
        if not attempt:
            _record(view, page)
        title = translate(PAGES[view.path].label) if view.path in PAGES else "hypercredit"
        menu = {path: translate(one.label) for path, one in PAGES.items()}
        top = header(view, page, menu, current_visitor(), page and briefing_links(page))
        main = [
            html.H1(title, className="unseen"),
            html.Div([notice(translate(problem)) for problem in view.problems], id="problems"),
            html.Div(
                body,
                className="stack",
                id="page-" + view.path[1:] if view.path in PAGES else "lost",
            ),
            html.P(_small_print(), className="note"),
        ]
        status = {
            "title": f"{title} · hypercredit",
            "language": current_language(),
            "theme": view.choice("theme", ["light", "dark"]),
            "present": view.flag("present"),
            "again": attempt + 1 if page and page.unfinished else 0,
            "source": _source(page) if page else "",
            "file": page.file_name("*") if page else "",
            "offline": _("The server did not answer, so this page is out of date. Reload it."),
        }
        return [top, html.Main(main, id="main", tabIndex=-1)], status


def _small_print() -> str:
    return _(
        "Amounts are in the data's own unit, and rounded parts may not add up to their "
        "total. Affected credit is credit under strain, not a forecast of losses."
    )


def _patience(attempt: int) -> float:
    # Short at first, so that the page appears. It then grows, so that the work ends even if the
    # cache is too small to keep what earlier attempts did.
    return 0.4 * 1.15 ** min(attempt, 100) if attempt > 0 else 0.1


def _source(page: Page) -> str:
    """The caption of a saved chart, which must not pass synthetic data off as real."""
    register = page.analysis.register
    parts = [page.title, month_name(page.month)]
    return " · ".join([*parts, _("Synthetic data")] if register.synthetic else parts)


def _record(view: View, page: Page | None) -> None:
    audit("view", page=view.path, query=view.href().partition("?")[2])
    if page and view.path == "/stress" and view.texts("shock"):
        audit("shock", month=page.month, lenders=view.texts("shock"), levels=view.texts("level"))
