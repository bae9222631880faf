"""Who matters, as a table whose every line leads to the page that has its figures."""

from collections.abc import Sequence

from dash import html

from core.questions.overview import NAMED, Overview, overview
from dashboard.components.terms import explained, pieces
from dashboard.language import shorten
from dashboard.page import Node, Page
from dashboard.sections.capital import loss_rate
from dashboard.sections.overview import Entry, Row


def page_overview(page: Page) -> Overview:
    return overview(
        page.analysis,
        page.month,
        top=page.k,
        since=page.previous_month,
        loss_rate=loss_rate(page.view),
        one_order=page.one_order,
    )


def overview_table(page: Page, rows: Sequence[Row]) -> Node:
    return html.Table(html.Tbody([_line(page, row) for row in rows]), className="who-matters")


def _line(page: Page, row: Row) -> Node:
    href = _source(page, row.key)
    head: list[Node] = [html.A(row.question, href=href) if href else row.question]
    cells = [_cell(page, entry, first=not at) for at, entry in enumerate(row.entries)]
    if len(cells) < NAMED:
        cells.append(html.Td(explained(row.note), colSpan=NAMED - len(cells), className="rest"))
    elif row.note:
        head.append(html.Small(row.note))
    return html.Tr([html.Th(head, scope="row"), *cells], id=f"who-{row.key}")


def _cell(page: Page, entry: Entry, *, first: bool) -> Node:
    """The reasons of a row use the same terms, so only the first explains them."""
    href = (
        page.borrower_href(entry.borrower or "")
        if entry.lender is None
        else page.lender_href(entry.lender)
    )
    reason = pieces(entry.reason) if first else [entry.reason]
    return html.Td([html.A(shorten(entry.name, 60), href=href), *reason])


def _source(page: Page, key: str) -> str | None:
    href = page.view.href
    return {
        # The overview fails lenders under the paper's model, whichever the user last tried.
        "harm": href("/rankings", tab="failures", model=None, channel=None, tau=None),
        "central": href("/rankings"),
        "fragile": href("/exposures", tab="concentration"),
        "changes": href("/", tab="changes"),
    }.get(key)
