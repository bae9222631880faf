"""From a view to the whole window: header, problems and page."""

from typing import Any

from dash import html

from core.bidi import isolate
from core.errors import HypercreditError
from dashboard.components.callbacks import open_page, presenting
from dashboard.components.cards import empty, guarded, notice
from dashboard.components.header import header
from dashboard.components.links import attributes
from dashboard.language import _, current_language, month_name, translate
from dashboard.menu import MENU, PAGES, UNDER
from dashboard.page import Node, Page
from dashboard.pages.data.page import without_data
from dashboard.pages.data.watch import change_notice
from dashboard.pages.overview.briefing import briefing_links
from dashboard.server.context import audit, current_visitor, data_problems
from dashboard.slides.deck import presentation
from dashboard.tour import tour, tour_href
from dashboard.units import units_note
from dashboard.view import View


def content(page: Page) -> Node:
    if page.view.path not in PAGES:
        start = html.A(_("Go to the overview."), href=page.view.href("/"))
        return empty(_("There is no such page"), start)
    return guarded(lambda: PAGES[page.view.path].render(page))


def render(view: View, attempt: int) -> tuple[Node, Node, dict[str, Any]]:
    """The header, the page, and the status that ``assets/frame.js`` applies around them."""
    with presenting(view):
        page, unfinished = None, False
        try:
            page = open_page(view, _timeout(attempt))
            for problem in data_problems():
                view.report(problem)
            body = presentation(page, content) if view.flag("present") else content(page)
            unfinished = page.unfinished
        except HypercreditError as error:
            body, unfinished = without_data(view, error.message)
        if not attempt:
            _record(view, page)
        title = translate(PAGES[view.path].label) if view.path in PAGES else "hypercredit"
        top = header(view, page, _menu(view), current_visitor(), page and briefing_links(page))
        guide = page and tour(view)
        main = [
            html.H1(title, className="unseen"),
            guide,
            html.Div([notice(translate(problem)) for problem in view.problems], id="problems"),
            html.Div(
                body,
                className="stack",
                id="page-" + view.path[1:] if view.path in PAGES else "lost",
            ),
            page and _shortcuts(view),
            html.P(_small_print(page), className="note"),
            change_notice(),
        ]
        status = {
            "title": f"{title} · hypercredit",
            "path": view.path,
            "part": view.part,
            "language": current_language(),
            "theme": view.choice("theme", ["light", "dark"]),
            "present": view.flag("present"),
            "again": attempt + 1 if unfinished else 0,
            "source": _source(page) if page else "",
            "file": page.file_name("*") if page else "",
            "offline": _("The server did not answer, so this page is out of date. Reload it."),
        }
        return top, main, status


def _menu(view: View) -> list[Node]:
    current = {UNDER.get(view.path): "true", view.path: "page"}
    return [
        html.A(
            translate(PAGES[path].label),
            href=view.href(path),
            title=translate(question),
            **attributes(aria_current=current.get(path)),
        )
        for path, question in MENU.items()
    ]


def _shortcuts(view: View) -> Node:
    """The much-used views that are no page's first tab, one click from everywhere."""
    links = [
        html.A(
            _("Links between lenders (projection)"), href=view.href("/network", tab="projection")
        ),
        html.A(_("Group sizes"), href=view.href("/network", tab="hyperedges")),
        html.A(_("The firms that matter most"), href=view.href("/borrower")),
        html.A(_("Take the tour"), href=tour_href(view)),
    ]
    return html.Nav(links, className="shortcuts", **attributes(aria_label=_("Shortcuts")))


def _small_print(page: Page | None) -> str:
    caution = _(
        "Rounded parts may not add up to their total. Affected credit is credit under strain, not "
        "a forecast of losses."
    )
    return f"{units_note(page.analysis)} {caution}" if page else caution


def _timeout(attempt: int) -> float:
    # Short at first, so that the page appears. It then grows, so that the work ends even if the
    # cache is too small to keep what earlier attempts did.
    return 0.4 * 1.15 ** min(attempt, 100) if attempt > 0 else 0.1


def _source(page: Page) -> str:
    """The caption of a saved chart, which must not pass synthetic data off as real."""
    register = page.analysis.register
    parts = [isolate(page.title), month_name(page.month)]
    return " · ".join([*parts, _("Synthetic data")] if register.synthetic else parts)


def _record(view: View, page: Page | None) -> None:
    audit("view", page=view.path, query=view.href().partition("?")[2])
    if page and view.path == "/stress" and view.texts("shock"):
        audit("shock", month=page.month, lenders=view.texts("shock"), levels=view.texts("level"))
