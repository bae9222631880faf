"""Long tables of lenders and borrowers, and what stands in for one whose data is not loaded."""

import math
from collections.abc import Callable, Sequence

import pandas as pd
from dash import html

from core.analysis import Analysis
from core.errors import MissingDataError
from dashboard.components.cards import card, chart_card, empty, notice, sentences
from dashboard.components.grid import GRID_ROWS, grid_card
from dashboard.components.links import Click
from dashboard.components.tables import Column, Row, downloads, table_card
from dashboard.figures.sectors import sector_name
from dashboard.figures.theme import Figure
from dashboard.language import _, money, shorten, translate
from dashboard.page import Node, Page

_SHORT = 10


def named(analysis: Analysis, table: pd.DataFrame) -> pd.DataFrame:
    """Add the ``name`` of each ``lender``, and the ``borrower_name`` of each ``borrower``."""
    register, names = analysis.register, {}
    if "lender" in table:
        names["name"] = [register.lender_name(one) for one in table.lender.tolist()]
    if "borrower" in table:
        names["borrower_name"] = [register.borrower_name(one) for one in table.borrower.tolist()]
    return table.assign(**names)


def borrower_column(page: Page, title: str = "") -> Column:
    """The ``borrower_name`` column, linked to the page of the row's ``borrower``."""
    return Column(
        "borrower_name",
        title or _("Borrower"),
        link=lambda row: page.borrower_href(row["borrower"]),
        longest=80,
    )


class _SectorColumn(Column):
    def text(self, row: Row) -> str:
        sector = row[self.field]
        return _("No sector") if pd.isna(sector) else shorten(sector_name(sector), self.longest)


def sector_column(page: Page) -> Column:
    def link(row: Row) -> str:
        return page.sector_href(row["sector"] if pd.notna(row["sector"]) else None)

    return _SectorColumn("sector", _("Sector"), link=link, longest=60)


def list_card(
    page: Page,
    id: str,
    title: str,
    note: str,
    table: pd.DataFrame,
    columns: Sequence[Column],
    *more: Node,
    controls: Node = None,
    rows: int = _SHORT,
    worded: Callable[[pd.DataFrame], pd.DataFrame] = lambda table: table,
) -> Node:
    """The first ``rows`` of a table that may have a row for every borrower.

    Only a file that is being saved needs the rest named and ``worded``.
    """
    if table.empty:
        return card(title, note, controls, empty(_("There are none"), ""), *more, id=id)
    if len(table) > rows:
        cut = _(
            "These are the first {rows:,} of {total:,} rows. The saved file has them all.",
            rows=rows,
            total=len(table),
        )
        note = sentences(note, cut)
    needed = worded(named(page.analysis, table if math.isinf(page.timeout) else table.head(rows)))
    return table_card(page, id, title, note, needed, columns, *more, controls=controls, rows=rows)


def long_card(
    page: Page,
    id: str,
    title: str,
    note: str,
    table: pd.DataFrame,
    columns: Sequence[Column],
    *more: Node,
) -> Node:
    """A table to search and sort, unless it is short. A grid also redraws faster when long."""
    if len(table) <= _SHORT:
        return list_card(page, id, title, note, table, columns, *more)
    needed = named(page.analysis, table if math.isinf(page.timeout) else table.head(GRID_ROWS))
    return grid_card(page, id, title, note, needed, columns, *more, total=len(table))


def chart_with_table(
    page: Page,
    id: str,
    title: str,
    note: str,
    figure: Figure,
    table: pd.DataFrame,
    *more: Node,
    click: Click | None = None,
) -> Node:
    """A chart whose figures also save as CSV and Excel."""
    saved = named(page.analysis, table) if math.isinf(page.timeout) else table
    links = downloads(page, id, title, saved)
    return chart_card(id, title, note, figure, *more, click=click, actions=links)


def lacking(need: Callable[[], object]) -> str:
    """Empty, or else what data ``need`` misses and how to load it."""
    try:
        need()
    except MissingDataError as error:
        return translate(error.message)
    return ""


def not_loaded(title: str, need: Callable[[], object]) -> Node:
    """Nothing, or else a card that says what data ``need`` misses and how to load it."""
    why = lacking(need)
    return card(title, "", empty(_("This needs more data"), why)) if why else None


def signed_money(change: float) -> str:
    return ("+" if change > 0 else "") + money(change)


def yes_or_no(flag: object) -> str:
    return _("Yes") if flag else _("No")


def every_loan_note(page: Page) -> Node:
    """Why figures from the whole book may exceed those of the network."""
    if not page.analysis.settings.min_debt:
        return None
    return html.P(_("This counts every loan, whatever the minimum debt."), className="note")


def requirement_notice(page: Page) -> Node:
    """Nothing, unless there is capital but no requirement to set it against."""
    book = page.analysis.book(page.month)
    if book.required.any() or lacking(book.need_capital):
        return None
    text = _(
        "No capital requirement is loaded, so a lender falls short only when all its capital is "
        "gone. Add the column rwa or required to the lender table."
    )
    return notice(text, tone="info")


def screen_note() -> str:
    return _(
        "A loan is large from 10% of its lender's capital, and over the limit above 25%. This is "
        "a screen, not a legal finding: the register knows neither exemptions nor collateral."
    )
