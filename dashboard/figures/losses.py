"""Capital before and after a scenario, and the interbank rounds."""

from typing import Any

import numpy as np
import pandas as pd

from core.arrays import Floats
from dashboard.figures.theme import (
    Figure,
    axis,
    faded,
    figure,
    hover,
    label_axis,
    label_room,
    literal,
    look,
)
from dashboard.language import _, money, percent

# A lender can lose many times its capital. Drawn in full, that would flatten every other bar.
_DEEPEST = -0.25
_MOST_LOST = 1.25
_QUARTERS = (0, 0.25, 0.5, 0.75, 1)


def notable(table: pd.DataFrame, count: int = 14) -> pd.DataFrame:
    """From a table that has the worst first: those, and the lenders that lose the most money."""
    tested = table[table.capital.notna()]
    largest = (tested.loss + tested.interbank_loss).nlargest(count // 3).index
    return tested[tested.index.isin(list(dict.fromkeys([*largest, *tested.index]))[:count])]


def capital_figure(table: pd.DataFrame) -> Figure:
    """Each named lender's capital before and after, and its requirement, on a scale of its own."""
    colours, rows = look(), table.to_dict("records")
    after = table.capital - table.loss - table.interbank_loss
    scale = table.capital.abs().clip(lower=table.required).replace(0, 1)
    below = (table.shortfall > 0) | table.failed.astype(bool)
    hovers = [
        hover(
            row["name"],
            _("Capital before: {amount}", amount=money(row["capital"])),
            _("Capital after: {amount}", amount=money(left)),
            _("Requirement: {amount}", amount=money(row["required"])),
        )
        for row, left in zip(rows, after, strict=True)
    ]
    common = _rows(table) | {"hovertext": hovers}
    left = (after / scale).clip(lower=_DEEPEST)

    def bars(name: str, values: "pd.Series[float]", colour: str, width: float) -> dict[str, Any]:
        x = [None if pd.isna(value) else value for value in values]
        shape = {"type": "bar", "orientation": "h", "width": width, "marker": {"color": colour}}
        return common | shape | {"name": name, "x": x, "showlegend": bool(values.notna().any())}

    required = common | {
        "type": "scatter",
        "mode": "markers",
        "name": _("Requirement"),
        "x": (table.required / scale).tolist(),
        "marker": {"symbol": "line-ns", "size": 17, "line": {"color": colours.ink, "width": 2.5}},
    }
    outcome = common | {
        "type": "scatter",
        "mode": "text",
        "x": [1.02] * len(rows),
        "text": [literal(_outcome(row)) for row in rows],
        "textposition": "middle right",
        "cliponaxis": False,
        "showlegend": False,
    }
    # Capital of exactly nothing has no bar, and would look the least harmed of all.
    emptied = common | {
        "type": "scatter",
        "mode": "markers",
        "x": [0 if gone else None for gone in below & (left.abs() < 0.005)],
        "marker": {"symbol": "square", "size": 12, "color": colours.danger},
        "cliponaxis": False,
        "showlegend": False,
    }
    traces = [
        bars(_("Before"), table.capital / scale, faded(colours.neutral, 0.35), 0.8),
        bars(_("After"), left.mask(below), colours.accent, 0.5),
        bars(_("After, below the requirement"), left.where(below), colours.danger, 0.5),
        required,
        outcome,
        emptied,
    ]
    names = [literal(name, 28) for name in table.name]
    widest = max(len(_outcome(row)) for row in rows)
    return figure(
        traces,
        height=110 + 30 * len(rows),
        barmode="overlay",
        showlegend=True,
        margin={
            "l": label_room(names),
            "r": round(0.58 * colours.font_size * widest) + 12,
            "t": round(3.3 * colours.font_size),
            "b": 4 * colours.font_size,
        },
        xaxis=axis(
            _("Share of its starting capital (or of its requirement, if larger)"),
            tickvals=[_DEEPEST, *_QUARTERS],
            ticktext=["≤" + percent(_DEEPEST, 0), *(percent(share, 0) for share in _QUARTERS)],
            range=[min(0, float(left.min())) - 0.01, 1.02],
            zerolinecolor=colours.neutral,
        ),
        yaxis=label_axis(names),
    )


def rounds_figure(table: pd.DataFrame) -> Figure:
    """Capital lost at once, then on other lenders. The player changes the trace "interbank"."""
    colours = look()
    hovers = [
        hover(
            row["name"],
            _("Lost at once: {amount}", amount=money(row["loss"])),
            _("Lost on claims on other lenders: {amount}", amount=money(row["interbank_loss"])),
            _("Capital before: {amount}", amount=money(row["capital"])),
        )
        for row in table.to_dict("records")
    ]
    bar = _rows(table) | {"type": "bar", "orientation": "h", "hovertext": hovers}
    first = np.minimum(table.loss / table.capital, _MOST_LOST).tolist()
    later = round_bars(table, table.interbank_loss.to_numpy())
    spare = {
        "type": "scatter",
        "mode": "markers",
        "name": _("Falls below its requirement"),
        "x": (1 - table.required / table.capital).clip(lower=0).tolist(),
        "y": list(range(len(table))),
        "marker": {"symbol": "line-ns", "size": 17, "line": {"color": colours.ink, "width": 2.5}},
    }
    gone = {
        "type": "scatter",
        "mode": "lines",
        "name": _("Fails"),
        "x": [1, 1],
        "y": [-0.6, len(table) - 0.4],
        "line": {"color": colours.ink, "width": 1.5, "dash": "dash"},
    }
    traces = [
        bar | {"name": _("Lost at once"), "x": first, "marker": {"color": colours.neutral}},
        bar
        | {
            "name": _("Lost on claims on other lenders"),
            "x": later,
            "marker": {"color": colours.danger},
        },
        spare,
        gone,
    ]
    traces[1]["meta"] = {"role": "interbank"}
    return figure(
        traces,
        height=110 + 28 * len(table),
        barmode="stack",
        showlegend=True,
        xaxis=axis(
            _("Share of capital lost"),
            range=[0, _MOST_LOST],
            tickvals=list(_QUARTERS),
            ticktext=[percent(share, 0) for share in _QUARTERS],
        ),
        yaxis=label_axis([literal(name, 28) for name in table.name]),
    )


def round_bars(table: pd.DataFrame, interbank: Floats) -> list[float]:
    """The lengths of the "interbank" bars, given those lenders' interbank losses."""
    lengths: list[float] = (
        np.minimum(interbank / table.capital.to_numpy(), _MOST_LOST).round(5).tolist()
    )
    return lengths


def _rows(table: pd.DataFrame) -> dict[str, Any]:
    return {"y": list(range(len(table))), "customdata": table.lender.tolist()}


def _outcome(row: dict[Any, Any]) -> str:
    if row["failed"]:
        return _("fails, needs {amount}", amount=money(row["shortfall"]))
    if row["shortfall"] > 0:
        return _("needs {amount}", amount=money(row["shortfall"]))
    spare = row["capital"] - row["required"] - row["loss"] - row["interbank_loss"]
    return _("{amount} to spare", amount=money(spare))
