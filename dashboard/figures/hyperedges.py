"""Hyperedges: their sizes (Figure 6), and who is in the largest."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd

from core.data.model.register import Register
from core.network.credit import CreditNetwork
from dashboard.figures.theme import (
    FITTED,
    Figure,
    axis,
    figure,
    hover,
    label_axis,
    literal,
    look,
    money_axis,
)
from dashboard.language import _, money, name_list, ngettext, number, shorten

_UPSET_LENDERS = 30


def size_distribution(
    sizes: pd.DataFrame, measure: str, title: str, orders: Mapping[str, int], chosen: int | None
) -> Figure:
    """Bars of ``measure`` by size, with each of ``orders`` marked by its label."""
    colours = look()
    spell: Callable[[float], str] = money if measure == "credit" else _count
    bars = {
        "type": "bar",
        "x": sizes["size"].tolist(),
        "y": sizes[measure].tolist(),
        "customdata": sizes["size"].tolist(),
        "marker": {
            "color": [
                colours.danger if size == chosen else colours.accent for size in sizes["size"]
            ]
        },
        "hovertext": [
            hover(_("{count} lenders", count=size), f"{title}: {spell(value)}")
            for size, value in zip(sizes["size"], sizes[measure], strict=True)
        ],
    }
    line = {"color": colours.ink, "width": 1.2, "dash": "dot"}
    heights = [1.14, 1.07]
    marks = list(zip(sorted(orders.items(), key=lambda item: item[1]), heights, strict=False))
    return figure(
        [bars],
        height=300,
        margin={"l": 5 * colours.font_size, "r": 28, "t": 42, "b": 4 * colours.font_size},
        hovermode="x",
        xaxis=axis(_("Lenders in the group"), showgrid=False, dtick=max(1, len(sizes) // 18)),
        yaxis=money_axis(sizes[measure].max(), title) if measure == "credit" else axis(title),
        shapes=[
            {"type": "line", "x0": at, "x1": at, "y0": 0, "y1": top, "yref": "paper", "line": line}
            for (_label, at), top in marks
        ],
        annotations=[
            {
                "x": at,
                "y": top,
                "yref": "paper",
                "text": label,
                "showarrow": False,
                "yanchor": "middle",
                "xanchor": "left" if at < 0.7 * sizes["size"].max() else "right",
            }
            for (label, at), top in marks
        ],
    )


def upset(
    register: Register,
    network: CreditNetwork,
    edges: Sequence[int],
    values: Sequence[float],
    spell: Callable[[float], str],
    borrower_href: Callable[[str], str] | None = None,
) -> Figure:
    """One column a hyperedge: a bar for its value above a block for each of its lenders."""
    colours, hypergraph = look(), network.hypergraph
    members = [hypergraph.members(edge).tolist() for edge in edges]
    stakes = hypergraph.amounts[list(edges)].T @ (1 / hypergraph.credit[list(edges)])
    shown = np.argsort(-stakes, kind="stable")[
        : min(np.count_nonzero(stakes), _UPSET_LENDERS)
    ].tolist()
    row = {lender: place for place, lender in enumerate(shown)}
    names = [register.lender_name(network.lenders[i]) for i in shown]

    x: list[int | None] = []
    y: list[int | None] = []
    for column, lenders in enumerate(members):
        rows = sorted(row[lender] for lender in lenders if lender in row)
        x += [*[column] * len(rows), None]
        y += [*rows, None]
    # One path of blocks, since Plotly styles hundreds of markers one by one.
    blocks = "".join(
        f"M{column - 0.2:g},{place - 0.3:g}H{column + 0.2:g}V{place + 0.3:g}H{column - 0.2:g}Z"
        for column, place in zip(x, y, strict=True)
        if column is not None and place is not None
    )
    lines = {
        "type": "scatter",
        "mode": "lines",
        "x": x,
        "y": y,
        "line": {"width": 1.2, "color": colours.neutral},
        "hovertext": [None if place is None else hover(names[place]) for place in y],
        "customdata": [None if place is None else network.lenders[shown[place]] for place in y],
    }
    firms = [network.behind(edge)[0] for edge in edges]
    owing = [[register.borrower_name(one) for one in some] for some in firms]
    bars = {
        "type": "bar",
        "yaxis": "y2",
        "x": list(range(len(edges))),
        "y": list(values),
        "text": [spell(value) for value in values],
        "textposition": "outside",
        "cliponaxis": False,
        "marker": {"color": colours.accent},
        "hovertext": [
            hover(
                name_list(borrowers, 1),
                ngettext("{count:,} lender", "{count:,} lenders", len(lenders)),
                _("Credit: {amount}", amount=money(hypergraph.credit[edge])),
            )
            for edge, lenders, borrowers in zip(edges, members, owing, strict=True)
        ],
    }
    if borrower_href:
        bars["customdata"] = [{"href": borrower_href(some[0])} for some in firms]
    height = 260 + 19 * len(shown)
    split = 1 - 165 / height
    columns = [
        f"{literal(borrowers[0], 18)} ({len(lenders)})"
        for borrowers, lenders in zip(owing, members, strict=True)
    ]
    size = colours.font_size
    longest = max(len(shorten(name, 34)) for name in names)
    ticks = label_axis([literal(name, 34) for name in names], domain=[0, split], showgrid=True)
    return figure(
        [lines, bars],
        height=height,
        margin={"l": 16 + round(0.68 * size * max(longest, 16)), "r": 8, "t": 24, "b": 10 * size},
        xaxis=label_axis(columns, downward=False, tickangle=-35) | FITTED,
        yaxis=ticks | FITTED,
        yaxis2={"visible": False, "fixedrange": True, "domain": [split + 0.01, 1]},
        shapes=[
            {"type": "path", "path": blocks, "fillcolor": colours.accent, "line": {"width": 0}}
        ],
    )


def _count(value: float) -> str:
    return number(value, 0 if float(value).is_integer() else 1)
