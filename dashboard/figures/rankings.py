"""Rankings set beside each other."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from core.arrays import Floats
from core.centrality.ranking import Ranking
from core.data.model.register import Register
from dashboard.figures.labels import column_labels, label_trace
from dashboard.figures.theme import (
    Figure,
    axis,
    colour_scale,
    faded,
    figure,
    hover,
    label_axis,
    literal,
    look,
    metric_colour,
    metric_label,
    metric_tick,
)
from dashboard.language import ABSENT, _, number


def rank_axis(worst: int, title: str = "", *, reverse: bool = True) -> dict[str, Any]:
    """Logarithmic, because a step near the top matters more than one near the bottom."""
    steps = (1, 2, 3, 5, 10, 20, 30, 50, 100, 200, 500, 1000, 2000)
    ends = [-0.08, math.log10(max(worst, 2)) + 0.08]
    ticks = [step for step in steps if step <= max(worst, 2)]
    if worst > 1.3 * ticks[-1]:
        ticks.append(worst)
    return axis(title, type="log", tickvals=ticks, range=ends[::-1] if reverse else ends)


def rank_against_size(register: Register, ranking: Ranking, size: Ranking, count: int) -> Figure:
    """The first lenders of a metric, each joined to its rank by credit."""
    first, lenders = ranking.listed[:count], ranking.top(count)
    ranks = {
        _("Rank by size"): size.ranks[first].tolist(),
        _("Rank by “{metric}”", metric=metric_label(ranking.metric)): ranking.ranks[first].tolist(),
    }
    names = [register.lender_name(lender) for lender in lenders]
    title = _("Rank (1 is the most central)")
    return rank_gaps(names, lenders, ranks, metric_colour(ranking.metric), title)


def rank_gaps(
    names: Sequence[str],
    lenders: Sequence[str],
    ranks: Mapping[str, Sequence[int | None]],
    colour: str,
    title: str = "",
) -> Figure:
    """Two ``ranks`` of each lender, joined: the first as a ring, the second as a numbered dot."""
    colours, ((ring, sized), (dot, mine)) = look(), ranks.items()
    hovers = [
        hover(name, f"{dot}: {number(one)}", f"{ring}: {number(other)}")
        for name, one, other in zip(names, mine, sized, strict=True)
    ]
    dots = {
        "type": "scatter",
        "y": list(range(len(names))),
        "hovertext": hovers,
        "customdata": list(lenders),
    }
    joins = {
        "type": "scatter",
        "mode": "lines",
        "x": [rank for pair in zip(mine, sized, strict=True) for rank in (*pair, None)],
        "y": [row for place in range(len(names)) for row in (place, place, None)],
        "line": {"color": colours.neutral, "width": 2},
        "showlegend": False,
    }
    hollow = {"size": 12, "color": colours.paper, "line": {"color": colours.muted, "width": 2}}
    solid = {"size": 1.7 * colours.font_size, "color": colour}
    traces: list[dict[str, Any]] = [
        joins,
        dots | {"name": ring, "mode": "markers", "x": sized, "marker": hollow},
        dots
        | {
            "name": dot,
            "mode": "markers+text",
            "x": mine,
            "text": [str(rank) for rank in mine],
            "textfont": {"color": colours.paper, "weight": 700, "size": colours.font_size - 1},
            "marker": solid,
        },
    ]
    return figure(
        traces,
        height=90 + 30 * len(names),
        showlegend=True,
        xaxis=rank_axis(max(filter(None, [*mine, *sized])), title, reverse=False),
        yaxis=label_axis([literal(name, 30) for name in names], showgrid=True),
    )


def bump_chart(
    register: Register, rankings: Mapping[str, Ranking], lenders: Sequence[str], lit: Sequence[str]
) -> Figure:
    """One line a lender across the metrics. The ``lit`` lenders are coloured and named."""
    colours, metrics = look(), list(rankings)
    everyone = rankings[metrics[0]].lenders
    palette = dict(zip(lit, colours.categories, strict=False))
    traces: list[dict[str, Any]] = []
    worst = 1
    for lender in sorted(lenders, key=lambda one: one in palette):
        name, position = register.lender_name(lender), everyone.index(lender)
        ranks = [int(ranking.ranks[position]) for ranking in rankings.values()]
        worst = max(worst, *ranks)
        colour = palette.get(lender, faded(colours.neutral, 0.5))
        traces.append(
            {
                "type": "scatter",
                "mode": "lines+markers",
                "name": literal(name, 30),
                "x": list(range(len(metrics))),
                "y": ranks,
                "customdata": [lender] * len(metrics),
                "line": {"color": colour, "width": 3 if lender in palette else 1.2},
                "marker": {"size": 10 if lender in palette else 6},
                "showlegend": lender in palette,
                "legendrank": lit.index(lender) if lender in palette else len(lit),
                "hovertext": [
                    hover(name, f"{metric_label(metric)}: {rank}")
                    for metric, rank in zip(metrics, ranks, strict=True)
                ],
            }
        )
    dash = "–<br>" if colours.font_size > 13 else "–"
    ticks = [metric_label(one).replace(" ", "<br>").replace("–", dash) for one in metrics]
    ends = np.log10([trace["y"][-1] for trace in traces])
    names = [register.lender_name(trace["customdata"][0]) for trace in traces]
    labels = column_labels(
        len(metrics) - 0.87,
        ends,
        names,
        range(len(traces))[::-1],
        pixels=340 / (math.log10(max(worst, 2)) + 0.16),
        side="middle right",
        length=22,
    )
    return figure(
        [*traces, labels | {"y": [10**end for end in labels["y"]]}],
        height=500,
        margin={"l": 8, "r": 12 * colours.font_size, "t": 8, "b": 8},
        showlegend=True,
        xaxis=label_axis(
            ticks,
            downward=False,
            tickangle=0,
            showgrid=True,
            tickfont={"size": min(colours.font_size, 15)},
        ),
        yaxis=rank_axis(worst, _("Rank")),
    )


def two_metrics(
    register: Register, across: Ranking, up: Ranking, chosen: Collection[str]
) -> Figure:
    """Each lender's rank under one metric against its rank under another."""
    colours, worst = look(), max(len(across.lenders), 2)
    names = [register.lender_name(lender) for lender in across.lenders]
    titles = metric_label(across.metric), metric_label(up.metric)
    ringed = [lender in chosen for lender in across.lenders]
    sizes = np.where(ringed, 13.0, 8.0)
    dots = {
        "type": "scatter",
        "mode": "markers",
        "x": across.ranks.tolist(),
        "y": up.ranks.tolist(),
        "customdata": list(across.lenders),
        "marker": {
            "size": sizes.tolist(),
            "color": [colours.danger if ring else colours.accent for ring in ringed],
        },
        "hovertext": [
            hover(name, f"{titles[0]}: {x}", f"{titles[1]}: {y}")
            for name, x, y in zip(names, across.ranks, up.ranks, strict=True)
        ],
    }
    best = np.minimum(across.ranks, up.ranks) - worst * np.array(ringed)
    span = math.log10(worst) + 0.16
    x, y = -np.log10(across.ranks), -np.log10(up.ranks)
    pixels = (1100 / span, 420 / span * (1 + colours.font_size / 13) / 2)
    labels = label_trace(x, y, sizes, names, best.argsort()[:18].tolist(), pixels=pixels)
    labels |= {side: [10**-value for value in labels[side]] for side in ("x", "y")}
    line = {"color": colours.neutral, "dash": "dot", "width": 1}
    diagonal = {"type": "scatter", "mode": "lines", "x": [1, worst], "y": [1, worst], "line": line}
    return figure(
        [diagonal, dots, labels],
        height=500,
        margin={"l": 8, "r": 60, "t": 16, "b": 8},
        xaxis=rank_axis(worst, _("Rank by “{metric}”", metric=titles[0])),
        yaxis=rank_axis(worst, _("Rank by “{metric}”", metric=titles[1])),
    )


def agreement_map(metrics: Sequence[str], values: Floats) -> Figure:
    """A heat map of metrics × metrics (Figures 7 and 8). A cell passes on ``across,up``."""
    cells = [[None if math.isnan(value) else value for value in row] for row in values.tolist()]
    labels = [metric_label(metric) for metric in metrics]
    texts = [[number(value, 2) for value in row] for row in cells]
    known = values[~np.isnan(values)]
    heat = {
        "type": "heatmap",
        "z": cells,
        "text": texts,
        "texttemplate": "%{text}",
        "textfont": {"size": min(look().font_size - 1, 13), "color": look().ink},
        "customdata": [[f"{across},{up}" for across in metrics] for up in metrics],
        "hovertext": [
            [
                hover(
                    f"{up} · {across}",
                    _("These two cannot be compared") if text == ABSENT else text,
                )
                for across, text in zip(labels, row, strict=True)
            ]
            for up, row in zip(labels, texts, strict=True)
        ],
        "colorscale": colour_scale(look().scale),
        "zmin": min(float(known.min(initial=1)), 0.5),
        "zmax": 1,
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
    }
    return figure(
        [heat],
        height=130 + 36 * len(metrics),
        margin={"l": 8, "r": 4, "t": 4, "b": 8},
        xaxis=label_axis(labels, downward=False, tickangle=-40),
        yaxis=label_axis([metric_tick(metric) for metric in metrics]),
    )
