"""Tables that save as CSV or Excel: a plain one for a few rows, a grid for many."""

import os
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import dash_ag_grid as dag
import pandas as pd
from dash import html

from dashboard.components.cards import card
from dashboard.components.controls import field
from dashboard.components.links import attributes
from dashboard.language import ABSENT, _, shorten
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
        return ABSENT if pd.isna(value) else shorten((self.show or str)(value), self.longest)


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
            return html.Td(content, className="number bar", style=width)
        if column.show:
            return html.Td(content, className="number")
        return html.Td(content, className="long" if len(text) > 24 else None)

    head = html.Tr([html.Th(one.title, className="number" if one.show else "") for one in columns])
    body = [html.Tr([cell(one, row) for one in columns]) for row in frame.to_dict("records")]
    table = html.Table([html.Thead(head), html.Tbody(body)])
    return html.Div(
        table, className="table", tabIndex=0, role="group", **attributes(aria_label=title)
    )


def grid_card(
    page: Page,
    id: str,
    title: str,
    note: str,
    frame: pd.DataFrame,
    columns: Sequence[Column],
    *more: Node,
    rows: int = 500,
) -> Node:
    """Show the first ``rows`` rows in a sortable, searchable grid."""
    shown = [
        {one.field: grid_cell(one, row) for one in columns}
        for row in frame.head(rows).to_dict("records")
    ]
    definitions = [grid_column(one.field, one.title, numeric=bool(one.show)) for one in columns]
    if len(frame) > rows:
        cut = _(
            "These are the first {rows:,} of {total:,} rows. The saved file has them all.",
            rows=rows,
            total=len(frame),
        )
        note = f"{note} {cut}"
    actions = downloads(page, id, title, frame)
    return card(title, note, *grid(page, id, shown, definitions), *more, actions=actions, id=id)


def grid_cell(column: Column, row: Row) -> list[Any]:
    """``[value, text, link]``, the form that ``assets/grid.js`` sorts, searches and draws."""
    # Text sorts by itself, and need not travel twice.
    value: Any = row[column.field] if column.show and pd.notna(row[column.field]) else None
    return [value, column.text(row), *([column.link(row)] if column.link else [])]


def grid_column(name: str, title: str, *, numeric: bool, **more: Any) -> dict[str, Any]:
    shape = {"flex": 1, "minWidth": 110, "type": "rightAligned"} if numeric else {"flex": 3}
    return {"field": name, "headerName": title, "minWidth": 170, **shape, **more}


def grid(
    page: Page,
    id: str,
    rows: Sequence[dict[str, Any]],
    columns: Sequence[dict[str, Any]],
    *controls: Node,
) -> list[Node]:
    """A search box and its grid. Both the search and the sort are kept in the URL."""
    words = page.view.text(f"find-{id}") or ""
    by, _colon, direction = (page.view.text(f"sort-{id}") or "").partition(":")
    order = "desc" if direction == "desc" else "asc"
    row_height = 44 if page.view.flag("present") else 34
    # Links repeat the whole view, so their common start is sent once.
    linked = [cell for row in rows for cell in row.values() if _has_link(cell)]
    start = os.path.commonprefix([cell[2] for cell in linked])  # noqa: RUF071 - text, not paths
    for cell in linked:
        cell[2] = cell[2][len(start) :]
    table = dag.AgGrid(
        id=f"{id}-grid",
        # Known by position, rows are updated in place when the month changes, not built again.
        rowData=[row | {"at": str(place)} for place, row in enumerate(rows)],
        getRowId="params.data.at",
        columnDefs=[one | {"sort": order if one["field"] == by else None} for one in columns],
        defaultColDef={
            "cellDataType": False,
            "cellRenderer": "Cell",
            "comparator": {"function": "compareCells"},
            "getQuickFilterText": {"function": "params.value[1]"},
            "suppressMovable": True,
            "wrapHeaderText": True,
        },
        dashGridOptions={
            "quickFilterText": words,
            "context": {"linkStart": start},
            "rowHeight": row_height,
            "headerHeight": 2 * row_height - (4 if len(columns) > 10 else 20),
            "rowBuffer": 0,
            "suppressAnimationFrame": True,
            # Otherwise a grid below the fold is blank in print.
            "suppressContentVisibilityAuto": True,
            "animateRows": False,
            "suppressMultiSort": True,
            "enableCellTextSelection": True,
            "localeText": {
                "noRowsToShow": _("Nothing matches"),
                "noMatchingRows": _("Nothing matches"),
            },
        },
        eventListeners={
            "sortChanged": [f"keepSort(params, 'sort-{id}')"],
            "cellKeyDown": ["followLink(params)"],
        },
        rowClassRules={"chosen": "params.data.chosen"},
        style={"height": row_height * (min(max(len(rows), 3), 14) + 2) + 12},
    )
    finder = field(f"find-{id}", _("Search"), "search", words)
    return [html.Div([finder, *controls], className="toolbar"), table]


def _has_link(cell: object) -> bool:
    return isinstance(cell, list) and len(cell) == 3 and isinstance(cell[2], str)
