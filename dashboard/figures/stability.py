"""How firm a ranking is."""

from collections.abc import Callable, Sequence

import pandas as pd

from core.questions.stability import Variant
from dashboard.figures.theme import (
    Figure,
    axis,
    faded,
    figure,
    hover,
    label_axis,
    literal,
    look,
)
from dashboard.language import ABSENT, _, number, percent

_MOST_ROWS = 20


def interval_plot(table: pd.DataFrame, top: int, colour: str) -> Figure:
    """A dot at each named lender's rank, a band over its interval, and its chance at the right."""
    rows, edge = list(range(len(table))), max(table.high.max(), table["rank"].max(), top) + 1
    hovers = [
        hover(
            row["name"],
            _(
                "Ranks {rank}, and likely between {low} and {high}",
                rank=row["rank"],
                low=row["low"],
                high=row["high"],
            ),
            _(
                "In the top {top} in {chance} of the resamples",
                top=top,
                chance=percent(row["chance"], 0),
            ),
        )
        for row in table.to_dict("records")
    ]
    common = {"y": rows, "hovertext": hovers, "customdata": table.lender.tolist()}
    bands = common | {
        "type": "bar",
        "orientation": "h",
        "base": (table.low - 0.3).tolist(),
        "x": (table.high - table.low + 0.6).tolist(),
        "width": 0.5,
        "marker": {"color": faded(colour, 0.35)},
    }
    dots = common | {
        "type": "scatter",
        "mode": "markers",
        "x": table["rank"].tolist(),
        "marker": {"color": colour, "size": 10},
    }
    chances = {
        "type": "scatter",
        "mode": "text",
        "x": [int(edge)] * len(rows),
        "y": rows,
        "text": [literal(percent(chance, 0)) for chance in table.chance],
        "textposition": "middle right",
        "cliponaxis": False,
    }
    cut = {
        "type": "scatter",
        "mode": "lines",
        "x": [top + 0.5] * 2,
        "y": [-0.6, len(rows) - 0.4],
        "line": {"color": look().muted, "width": 1, "dash": "dash"},
    }
    step = next(step for step in (1, 5, 10, 25, 100, 1000) if edge / step <= 8)
    ticks = sorted({1, *range(step, edge, step)})
    return figure(
        [bands, cut, dots, chances],
        height=60 + 26 * len(rows),
        margin={"l": 8, "r": 4 * look().font_size, "t": 8, "b": 8},
        xaxis=axis(_("Rank"), range=[0.3, int(edge)], tickvals=ticks, zeroline=False),
        yaxis=label_axis([literal(name, 26) for name in table.name]),
    )


def variant_grid(
    variants: Sequence[Variant],
    spell: Callable[[float], str],
    title: str,
    name: Callable[[str], str],
    colour: str,
) -> Figure:
    """The ranks, under each value of a setting, of the lenders that are ever in the top."""
    current_first = sorted(variants, key=lambda one: not one.current)
    lenders = list(dict.fromkeys(lender for one in current_first for lender in one.top))[
        :_MOST_ROWS
    ]
    ranks = [[number(one.ranks.get(lender)) for one in variants] for lender in lenders]
    cells = {
        "type": "heatmap",
        "z": [[int(lender in one.top) for one in variants] for lender in lenders],
        "text": ranks,
        "texttemplate": "%{text}",
        "textfont": {"color": look().ink, "size": look().font_size},
        "hovertext": [
            [
                hover(
                    name(lender), f"{title}: {spell(one.value)}", f"{_('Rank')}: {rank or ABSENT}"
                )
                for one, rank in zip(variants, row, strict=True)
            ]
            for lender, row in zip(lenders, ranks, strict=True)
        ],
        "colorscale": [[0, faded(look().grid, 0.5)], [1, faded(colour, 0.5)]],
        "zmin": 0,
        "zmax": 1,
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
    }
    ticks = [f"<b>[{spell(v.value)}]</b>" if v.current else spell(v.value) for v in variants]
    slant = -35 if look().font_size * sum(len(spell(v.value)) for v in variants) > 420 else 0
    return figure(
        [cells],
        height=70 + 28 * len(lenders),
        xaxis=label_axis(ticks, downward=False, title=axis(title)["title"], tickangle=slant),
        yaxis=label_axis([literal(name(lender), 26) for lender in lenders]),
    )
