"""Columns, plain tables of a few rows, and the links that save a table as CSV or Excel."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from dash import html

from dashboard.components.cards import card
from dashboard.components.links import attributes
from dashboard.components.terms import explained
from dashboard.language import ABSENT, _, month_name, shorten
from dashboard.page import Node, Page

Row = dict[Hashable, Any]


@dataclass(frozen=True)
class Column:
    """A column of a frame. With ``show`` it is numeric: that spells a value, such as ``money``."""

    field: str
    title: str
    show: Callable[[Any], str] | None = None
    link: Callable[[Row], str] | None = None
    bar: bool = False
    longest: int = 250

    def text(self, row: Row) -> str:
        value = row[self.field]
        spell = self.show or (month_name if self.field == "month" else str)
        return ABSENT if pd.isna(value) else shorten(spell(value), self.longest)


def lender_column(page: Page, title: str = "") -> Column:
    """The ``name`` column, linked to the page of the row's ``lender``."""
    return Column("name", title or _("Lender"), link=lambda row: page.lender_href(row["lender"]))


def downloads(page: Page, id: str, title: str, frame: pd.DataFrame) -> Node:
    """Links that save ``frame`` whole, at full precision."""
    page.tables[id] = frame
    return [
        html.A(
            kind,
            href=f"/download/{id}.{suffix}{page.view.href(month=page.month)}",
            download="",
            className="quiet",
            **attributes(aria_label=_("Save {title} as {kind}", title=title, kind=kind)),
        )
        for kind, suffix in (("CSV", "csv"), ("Excel", "xlsx"))
    ]


def table_card(
    page: Page,
    id: str,
    title: str,
    note: str,
    frame: pd.DataFrame,
    columns: Sequence[Column],
    *more: Node,
    controls: Node = None,
    rows: int = 25,
    saved: pd.DataFrame | None = None,
) -> Node:
    """Show the first ``rows`` rows. The file has them all, or is ``saved`` if that is given."""
    actions = downloads(page, id, title, frame if saved is None else saved)
    table = plain_table(title, frame.head(rows), columns)
    return card(title, note, controls, table, *more, actions=actions, id=id)


def plain_table(title: str, frame: pd.DataFrame, columns: Sequence[Column]) -> Node:
    largest = {
        one.field: frame[one.field].astype(float).abs().max() or 1 for one in columns if one.bar
    }

    def cell(column: Column, row: Row) -> Node:
        text = column.text(row)
        content = html.A(text, href=column.link(row)) if column.link else text
        if column.bar and pd.notna(row[column.field]):
            width: Any = {"--bar": f"{abs(row[column.field]) / largest[column.field]:.1%}"}
            sign = " negative" if row[column.field] < 0 else ""
            return html.Td(content, className=f"number bar{sign}", style=width)
        if column.show:
            return html.Td(content, className="number")
        return html.Td(content, className="long" if len(text) > 24 else None)

    head = html.Tr(
        [html.Th(explained(one.title), className="number" if one.show else "") for one in columns]
    )
    body = [html.Tr([cell(one, row) for one in columns]) for row in frame.to_dict("records")]
    table = html.Table([html.Thead(head), html.Tbody(body)])
    return html.Div(
        table, className="table", tabIndex=0, role="group", **attributes(aria_label=title)
    )
