"""A toy register drawn twice: as loans, and as hyperedges (Figure 1)."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial import ConvexHull

from core.network.credit import CreditNetwork
from dashboard.figures import node_link
from dashboard.figures.theme import Figure, faded, figure, hover, look
from dashboard.language import _


def loans_figure(network: CreditNetwork, edge: int | None) -> Figure:
    """Lenders above their firms. Each firm has the colour of its hyperedge."""
    colours, edge_of = look(), network.hypergraph.edge_of
    lenders, firms = network.exposures.shape
    x = np.concatenate([np.linspace(0.1, 0.9, lenders), np.linspace(0, 1, firms)])
    y = np.repeat([1.0, 0.0], [lenders, firms])
    loans = network.exposures.tocoo()
    links = np.column_stack([loans.row, lenders + loans.col])
    shapes = [
        node_link.path_shape(x, y, links[edge_of[loans.col] == one], _colour(one, edge, 1), 2.5)
        for one in range(edge_of.max() + 1)
    ]
    firm_dots = {
        "type": "scatter",
        "mode": "markers+text",
        "x": x[lenders:].tolist(),
        "y": y[lenders:].tolist(),
        "text": [_("Firm {name}", name=firm) for firm in network.borrowers],
        "textposition": "bottom center",
        "customdata": list(network.borrowers),
        "marker": {
            "symbol": "square",
            "size": 28,
            "color": [colours.categories[e] for e in edge_of],
        },
        "hovertext": [hover(_("Show its group of co-lenders"))] * firms,
    }
    traces = [_lender_dots(network, x[:lenders].tolist(), y[:lenders].tolist()), firm_dots]
    across, up = node_link.hidden_axis(-0.12, 1.12), node_link.hidden_axis(-0.28, 1.15)
    return figure(traces, height=320, xaxis=across, yaxis=up, shapes=shapes)


def hyperedges_figure(network: CreditNetwork, edge: int | None) -> Figure:
    """The same lenders, with an outline around each set that shares a firm."""
    hypergraph = network.hypergraph
    turn = np.pi / 2 - 2 * np.pi * np.arange(len(network.lenders)) / len(network.lenders)
    places = np.column_stack([np.cos(turn), np.sin(turn)])
    around = np.linspace(0, 2 * np.pi, 36, endpoint=False)
    circle = np.column_stack([np.cos(around), np.sin(around)])
    traces = []
    for one in range(len(hypergraph.sizes)):
        cloud = (places[hypergraph.members(one), None] + (0.24 + 0.04 * one) * circle).reshape(
            -1, 2
        )
        corners = ConvexHull(cloud).vertices
        x, y = cloud[[*corners, corners[0]]].round(3).T.tolist()
        traces.append(
            {
                "type": "scatter",
                "mode": "lines",
                "x": x,
                "y": y,
                "fill": "toself",
                "fillcolor": _colour(one, edge, 0.4 if one == edge else 0.16),
                "line": {"color": _colour(one, edge, 1), "width": 2},
            }
        )
    traces.append(_lender_dots(network, *places.T.tolist()))
    across = node_link.hidden_axis(-1.5, 1.5) | {"scaleanchor": "y"}
    return figure(traces, height=320, xaxis=across, yaxis=node_link.hidden_axis(-1.3, 1.45))


def _colour(edge: int, chosen: int | None, opacity: float) -> str:
    return faded(look().categories[edge], opacity if chosen in (None, edge) else opacity / 5)


def _lender_dots(network: CreditNetwork, x: Sequence[float], y: Sequence[float]) -> node_link.Trace:
    return {
        "type": "scatter",
        "mode": "markers+text",
        "x": x,
        "y": y,
        "text": list(network.lenders),
        "textfont": {"color": look().paper, "weight": 700},
        "marker": {"size": 34, "color": look().ink},
    }
