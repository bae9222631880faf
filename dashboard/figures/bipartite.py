"""Lenders on one side, borrowers on the other (Figure 3)."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

import numpy as np

from core.arrays import Floats, Indices
from core.data.model.register import Register
from core.network.credit import CreditNetwork
from dashboard.figures import node_link
from dashboard.figures.labels import column_labels
from dashboard.figures.projection import lender_hover
from dashboard.figures.theme import ROOMS, Figure, faded, figure, hover, look
from dashboard.language import _, money, ngettext

_ROW_PIXELS = 18
_GAP = 0.025


def largest_loans(network: CreditNetwork, block: tuple[Indices, Indices]) -> tuple[Indices, Floats]:
    """The block's loans, largest first, as pairs of nodes: its lenders, then its borrowers."""
    rows, columns = block
    loans = network.exposures[rows][:, columns].tocoo()
    order = np.argsort(-loans.data, kind="stable")
    return np.column_stack([loans.row, len(rows) + loans.col])[order], loans.data[order]


def bipartite_figure(
    register: Register,
    network: CreditNetwork,
    block: tuple[Indices, Indices],
    places: tuple[list[str], list[str]],
    most_loans: int,
    colouring: node_link.Colouring,
    chosen: Collection[str],
    borrower_href: Callable[[str], str],
) -> Figure:
    rows, columns = block
    lenders, borrowers = [network.lenders[i] for i in rows], [network.borrowers[f] for f in columns]
    links, amounts = largest_loans(network, block)
    height = max(460, _ROW_PIXELS * len(places[0]) + 80)
    x = np.repeat([0.0, 1.0], [len(rows), len(columns)])
    y = np.concatenate([_heights(places[0], lenders, 0.85), _heights(places[1], borrowers, 0.7)])
    amounts_held = np.concatenate([network.credit[rows], network.debt[columns]])
    sizes = node_link.bubble_sizes(amounts_held, 21, smallest=6)
    names = [*map(register.lender_name, lenders), *map(register.borrower_name, borrowers)]

    edges = network.hypergraph
    hovers = [lender_hover(register, network, i) for i in rows] + [
        hover(
            name,
            _("Debt: {amount}", amount=money(network.debt[f])),
            ngettext("{count:,} lender", "{count:,} lenders", int(edges.sizes[edges.edge_of[f]])),
        )
        for name, f in zip(names[len(rows) :], columns, strict=True)
    ]
    ringed = [*(one in chosen for one in lenders), *[False] * len(columns)]
    pixels = (height - 60) / 1.08 * (1 + look().font_size / 13) / 2
    if look().screen == "slide":
        pixels = ROOMS["slide"][1] / 1.08
    chosen_first = sorted(range(len(rows)), key=lambda i: not ringed[i])
    labels = [
        column_labels(-_GAP, y, names, chosen_first, pixels=pixels, side="middle left"),
        column_labels(
            1 + _GAP, y, names, range(len(rows), len(x)), pixels=pixels, side="middle right"
        ),
    ]
    # Not every borrower has room for its name, so those that do are drawn darker.
    named = np.isin(y[len(rows) :].round(4), labels[1]["y"])
    squares = [look().ink if has_name else faded(look().neutral, 0.6) for has_name in named]
    marker = {
        "size": sizes.tolist(),
        "color": [*(colouring.colours[one] for one in lenders), *squares],
        "symbol": [0] * len(rows) + [1] * len(columns),
    }
    lit = np.array([link for link in links if ringed[link[0]]], dtype=int).reshape(-1, 2)
    clicks: list[Any] = [*lenders, *({"href": borrower_href(one)} for one in borrowers)]
    legend = node_link.legend_traces(colouring.legend)
    traces = [
        node_link.lit_trace(),
        node_link.node_trace(x, y, marker, hovers, clicks, links, ringed),
        *labels,
        *legend,
    ]
    shapes = node_link.link_shapes(x, y, links[:most_loans], amounts[:most_loans])
    if len(lit):
        shapes.append(node_link.path_shape(x, y, lit, faded(look().danger, 0.3), 0.8))
    side = (10 if look().screen == "phone" else 22) * look().font_size
    return figure(
        traces,
        height=height,
        xaxis=node_link.hidden_axis(-_GAP - 0.001, 1.001 + _GAP),
        yaxis=node_link.hidden_axis(-0.04, 1.04),
        margin=node_link.fixed_margin(side, legend),
        showlegend=bool(legend),
        shapes=shapes,
    )


def _heights(column: Sequence[str], shown: Sequence[str], crowding: float) -> Floats:
    """From 1 down to 0, with more room at the top, where the nodes are larger."""
    place = {name: i for i, name in enumerate(column)}
    steps = (np.arange(len(column)) + 3.0) ** crowding
    depth = (steps - steps[0]) / np.ptp(steps) if len(column) > 1 else np.array([0.5])
    heights: Floats = 1 - depth[[place[name] for name in shown]]
    return heights
