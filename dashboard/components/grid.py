"""A sortable, searchable grid, for tables of many rows."""

import os
from collections.abc import Sequence
from typing import Any

import dash_ag_grid as dag
import pandas as pd
from dash import html

from dashboard.components.cards import card, sentences
from dashboard.components.controls import field
from dashboard.components.links import attributes
from dashboard.components.tables import Column, Row, downloads
from dashboard.components.terms import meaning
from dashboard.language import _, current_language
from dashboard.page import Node, Page

GRID_ROWS = 500


def grid_card(
    page: Page,
    id: str,
    title: str,
    note: str,
    frame: pd.DataFrame,
    columns: Sequence[Column],
    *more: Node,
    rows: int = GRID_ROWS,
    total: int = 0,
) -> Node:
    """Show the first ``rows`` rows in a sortable, searchable grid.

    ``total`` is the length of the whole table, if ``frame`` is only its start.
    """
    shown = [
        {one.field: grid_cell(one, row) for one in columns}
        for row in frame.head(rows).to_dict("records")
    ]
    definitions = [grid_column(one.field, one.title, numeric=bool(one.show)) for one in columns]
    letter = 10 if page.view.flag("present") else 7.5
    for one, definition in zip(columns, definitions, strict=True):
        if one.show:
            # An amount that is cut short reads as another amount.
            longest = max((len(row[one.field][1]) for row in shown), default=0)
            definition["minWidth"] = max(definition["minWidth"], round(24 + longest * letter))
    if (total := total or len(frame)) > rows:
        cut = _(
            "These are the first {rows:,} of {total:,} rows. The saved file has them all.",
            rows=rows,
            total=total,
        )
        note = sentences(note, cut)
    actions = downloads(page, id, title, frame)
    return card(title, note, *grid(page, id, shown, definitions), *more, actions=actions, id=id)


def grid_cell(column: Column, row: Row) -> list[Any]:
    """``[value, text, link]``, the form that ``assets/grid.js`` sorts, searches and draws."""
    # Text sorts by itself, and need not travel twice.
    value: Any = row[column.field] if column.show and pd.notna(row[column.field]) else None
    if column.field == "month":
        # "Q1 2024" sorts by its date, not by its letters.
        value = int(row["month"].replace("-", ""))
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
    meanings = {one["field"]: text for one in columns if (text := meaning(one["headerName"]))}
    table = dag.AgGrid(
        id=f"{id}-grid",
        # Known by position, rows are updated in place when the month changes, not built again.
        rowData=[row | {"at": str(place)} for place, row in enumerate(rows)],
        getRowId="params.data.at",
        columnDefs=[
            one
            | {"sort": order if one["field"] == by else None}
            | (
                {"headerClass": f"{one.get('headerClass', '')} term"}
                if one["field"] in meanings
                else {}
            )
            for one in columns
        ],
        defaultColDef={
            "cellDataType": False,
            "cellRenderer": "Cell",
            "cellRendererParams": {"linkStart": start},
            "comparator": {"function": "compareCells"},
            "getQuickFilterText": {"function": "params.value[1]"},
            "suppressMovable": True,
            "wrapHeaderText": True,
        },
        dashGridOptions={
            "quickFilterText": words,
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
    # AG Grid reads localeText only once. Another id makes Dash build a new grid.
    holder = html.Div(
        table,
        id=f"{id}-{current_language()}",
        className="grid",
        **attributes(data_meanings=meanings),
    )
    return [html.Div([finder, *controls], className="toolbar"), holder]


def _has_link(cell: object) -> bool:
    return isinstance(cell, list) and len(cell) == 3 and isinstance(cell[2], str)
