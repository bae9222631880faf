"""The traces that every drawn network shares. `assets/charts.js` finds them by name."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from core.arrays import Floats, Indices
from core.centrality.ranking import Ranking
from core.data.model.register import Register
from dashboard.figures.theme import ROOMS, colour_scale, faded, literal, look, metric_colour
from dashboard.language import _, percent

Trace = dict[str, Any]

_LAPTOP_WIDTH = 1240


@dataclass(frozen=True)
class Colouring:
    """A colour a lender, and the legend's entries."""

    colours: Mapping[str, str]
    legend: Mapping[str, str] = field(default_factory=dict)


def type_label(kind: str) -> str:
    """A lender type as people read it. The types of the BCRA register are spelled out."""
    known = {
        "": _("No type"),
        "Banks": _("Banks"),
        "NFCCI": _("Card issuers (NFCCI)"),
        "ONFCP": _("Other credit providers (ONFCP)"),
        "Others": _("Others"),
    }
    return known.get(kind, kind)


def by_type(register: Register, lenders: Sequence[str], largest_first: Iterable[str]) -> Colouring:
    """Colours go to the types of the period's largest lenders, so they are the same every month."""
    types, colours = register.lenders.types, look()
    if not types:
        return Colouring(dict.fromkeys(lenders, colours.accent))
    kinds = dict.fromkeys(types[lender] for lender in largest_first if lender in types)
    palette = dict(zip(kinds, colours.categories, strict=False))
    mine = {lender: palette.get(types.get(lender, ""), colours.neutral) for lender in lenders}
    legend = {type_label(kind): one for kind, one in palette.items() if one in mine.values()}
    if colours.neutral in mine.values():
        legend[_("Other or no type")] = colours.neutral
    return Colouring(mine, legend)


def by_rank(ranking: Ranking, k: int) -> Colouring:
    """Three bands of rank, because scores span too many orders of magnitude for a colour scale."""
    strong, colours = metric_colour(ranking.metric), look()
    listed = ranking.top(len(ranking.lenders))
    bands = [strong] * k + [faded(strong, 0.45)] * 3 * k + [colours.neutral] * len(listed)
    labels = [_("Top {k}", k=k), _("Next {count}", count=3 * k), _("The rest")]
    used = dict.fromkeys(bands[: len(listed)])
    return Colouring(dict(zip(listed, bands, strict=False)), dict(zip(labels, used, strict=False)))


def legend_traces(legend: Mapping[str, str]) -> list[Trace]:
    marker = {"type": "scatter", "mode": "markers", "x": [None], "y": [None]}
    return [
        marker | {"name": literal(label, 34), "marker": {"color": colour, "size": 11}}
        for label, colour in legend.items()
    ]


def bubble_sizes(amounts: Floats, largest: float, smallest: float = 8) -> Floats:
    """Diameters that make area follow the amount, with a floor so that every node can be seen."""
    sizes: Floats = np.maximum(largest * np.sqrt(amounts / amounts.max()), smallest).round(1)
    return sizes


def link_shapes(
    x: Floats, y: Floats, links: Indices, weights: Floats, faint: float = 1
) -> list[Trace]:
    """Links in three widths. The thinnest are ``faint`` times paler, for when they are many."""
    level = np.zeros(len(weights), dtype=int)
    if len(weights) and np.ptp(weights):
        level = np.minimum(3 * np.sqrt((weights - weights.min()) / np.ptp(weights)), 2).astype(int)
    return [
        path_shape(x, y, links[level == band], faded(look().neutral, opacity), width)
        for band, (width, opacity) in enumerate(
            [(0.8, round(0.55 / faint, 2)), (1.5, 0.6), (3, 0.7)]
        )
        if (level == band).any()
    ]


def path_shape(x: Floats, y: Floats, links: Indices, colour: str, width: float) -> Trace:
    """Many links as one path, which Plotly draws several times faster than a broken line."""
    ends = np.column_stack([x, y]).round(4)[links].reshape(-1, 4).tolist()
    path = "".join("M{:.4f},{:.4f}L{:.4f},{:.4f}".format(*link) for link in ends)
    return {
        "type": "path",
        "path": path,
        "layer": "between",
        "line": {"color": colour, "width": width},
    }


def lit_trace() -> Trace:
    """Empty until a node is hovered over, when it shows that node's links."""
    line = {"color": look().accent, "width": 1.6}
    shape = {"type": "scatter", "name": "lit", "mode": "lines", "showlegend": False}
    return shape | {"x": [], "y": [], "line": line}


def carrying_trace(nodes: Trace, links: Indices) -> Trace:
    """The links that carry distress. The player changes them with each round."""
    x, y = (
        [end for a, b in links.tolist() for end in (at[a], at[b], None)]
        for at in (nodes["x"], nodes["y"])
    )
    line = {"color": faded(look().danger, 0.6), "width": 1.5}
    return lit_trace() | {"name": "carrying", "x": x, "y": y, "line": line}


def node_trace(
    x: Floats,
    y: Floats,
    marker: Mapping[str, Any],
    hovers: Sequence[str],
    values: Sequence[str | None],
    links: Indices,
    ringed: Sequence[bool],
) -> Trace:
    """``values`` are what a click passes on. ``ringed`` nodes are the ones the user has chosen."""
    # Plotly takes as long over a node's outline as over its fill, so only a ring is drawn.
    outline = {"color": look().ink, "width": [3 if ring else 0 for ring in ringed]}
    return {
        "type": "scatter",
        "name": "nodes",
        "mode": "markers",
        "x": x.round(4).tolist(),
        "y": y.round(4).tolist(),
        "marker": {"opacity": 1, "line": outline, **marker},
        "unselected": {"marker": {"opacity": 0.18}},
        "hovertext": list(hovers),
        "customdata": list(values),
        "meta": {"links": links.tolist()},
        "cliponaxis": False,
        "showlegend": False,
    }


def distress_marker(levels: Sequence[float]) -> dict[str, Any]:
    scale = colour_scale(look().distress)
    return {"color": list(levels), "colorscale": scale, "cmin": 0, "cmax": 1}


def distress_key(right: float, bottom: float) -> Trace:
    """The colour scale as squares in a corner. Plotly's own bar would double each frame's cost."""
    levels = [0, 0.25, 0.5, 0.75, 1]
    rise = 0.13 if look().screen == "slide" else 0.075
    return {
        "type": "scatter",
        "mode": "markers+text",
        "x": [right] * 6,
        "y": [bottom + rise * step for step in range(6)],
        "text": [*(percent(level, 0) for level in levels), _("Distress")],
        "textposition": "middle left",
        "textfont": {"color": look().muted, "size": look().font_size - 2},
        "marker": distress_marker([*levels, 0])
        | {"symbol": "square", "size": [14] * 5 + [0], "opacity": 1},
        "cliponaxis": False,
    }


def hidden_axis(low: float, high: float) -> dict[str, Any]:
    return {"visible": False, "fixedrange": True, "range": [low, high]}


def fixed_margin(side: int, legend: Sequence[Trace]) -> dict[str, Any]:
    """Room for the legend. Left to find it by itself, Plotly draws everything twice."""
    size = look().font_size
    widest = max((0.6 * size * len(entry["name"]) + 50 for entry in legend), default=1)
    width = ROOMS["phone"][0] if look().screen == "phone" else _LAPTOP_WIDTH
    rows = math.ceil(len(legend) / max(1, (width - 2 * side) // widest))
    top = 16 + round(max(20, 1.7 * size) * rows)
    return {"l": side, "r": side, "t": top, "b": 8, "autoexpand": False}
