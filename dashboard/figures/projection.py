"""The network of lenders (Figure 4), plain or under distress."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from core.arrays import Floats, Indices
from core.data.model.register import Register
from core.network.credit import CreditNetwork
from core.network.projection import Links, among
from core.stress.debtrank import Cascade
from dashboard.figures import node_link
from dashboard.figures.labels import label_trace
from dashboard.figures.placement import Places
from dashboard.figures.theme import ROOMS, Figure, figure, hover, literal, look
from dashboard.language import Wording, _, current_wording, money, percent

_REACH = (1.12, 1.12)
_PIXELS_A_LABEL = 32
_MOST_NEIGHBOURS = 6000
_UNCROWDED = 300


@dataclass(frozen=True, eq=False)
class Drawn:
    """The ``lenders`` on show, largest first, and the ``links`` among them by place in that list.

    ``neighbours`` are the links that light up on hover, drawn or not. The lenders at the places
    ``named`` get a label however small they are. ``alone`` is how many on show share no borrower
    with another on show.
    """

    lenders: Indices
    links: Indices
    weights: Floats
    neighbours: Indices
    possible_links: int
    weight_share: float
    credit_share: float
    alone: int
    named: tuple[int, ...] = ()


def strongest(
    network: CreditNetwork,
    weights: Links,
    lenders: int,
    links: int,
    keep: Collection[str] = (),
    tie_break: Links | None = None,
) -> Drawn:
    """Choose the largest lenders and those to ``keep``, and the links to draw among them.

    Those are the heaviest ``links`` of all, and each lender's own heaviest.
    """
    listed = np.argsort(-network.credit, kind="stable")
    kept = np.array([network.lenders[i] in keep for i in listed])
    shown = listed[kept | (np.arange(len(listed)) < lenders)]
    order = among(weights if tie_break is None else tie_break, shown)
    pairs = np.argwhere(np.triu(order))
    heaviest = pairs[_heaviest(order[pairs[:, 0], pairs[:, 1]], max(links, _MOST_NEIGHBOURS))]
    linked = np.flatnonzero(order.any(axis=1))
    own = np.sort(np.column_stack([linked, order.argmax(axis=1)[linked]]), axis=1)
    chosen = np.unique(np.concatenate([heaviest[:links], own]), axis=0)
    chosen_weights = among(weights, shown)[chosen[:, 0], chosen[:, 1]]
    return Drawn(
        lenders=shown,
        links=chosen,
        weights=chosen_weights,
        neighbours=np.unique(np.concatenate([heaviest, own]), axis=0),
        possible_links=int((weights > 0).sum() // 2),
        weight_share=float(2 * chosen_weights.sum() / (weights.sum() or 1)),
        credit_share=float(network.credit[shown].sum() / network.credit.sum()),
        alone=len(shown) - len(linked),
    )


def _heaviest(weights: Floats, count: int) -> Indices:
    """Where the ``count`` largest are, largest first. Of millions, only those get sorted."""
    least = np.partition(weights, -count)[-count] if len(weights) > count else 0
    heavy = np.flatnonzero(weights >= least)
    return heavy[np.argsort(-weights[heavy], kind="stable")[:count]]


def lender_hover(register: Register, network: CreditNetwork, position: int, *more: str) -> str:
    credit, name = float(network.credit[position]), register.lender_name(network.lenders[position])
    share, borrowers = credit / float(network.credit.sum()), int(network.degree[position])
    return "<br>".join(
        [_facts(current_wording(), name, credit, share, borrowers), *map(literal, more)]
    )


@lru_cache(8192)
def _facts(wording: Wording, name: str, credit: float, share: float, borrowers: int) -> str:
    """Wording these for every node is a third of a warm page's time on the server."""
    return hover(
        name,
        _("Credit: {amount} ({share})", amount=money(credit), share=percent(share)),
        _("Borrowers: {count:,}", count=borrowers),
    )


def projection_figure(
    register: Register,
    network: CreditNetwork,
    places: Places,
    drawn: Drawn,
    colouring: node_link.Colouring,
    chosen: Collection[str] = (),
    room: tuple[int, int] = (1200, 560),
) -> Figure:
    """``room`` is the width and height, in pixels, that the labels are placed for."""
    marker = {"color": [colouring.colours[network.lenders[i]] for i in drawn.lenders]}
    hovers = [lender_hover(register, network, i) for i in drawn.lenders]
    traces, shapes = _traces(register, network, places, drawn, marker, hovers, chosen, room)
    legend = node_link.legend_traces(colouring.legend)
    return _framed(
        [*traces, *legend],
        520 if look().screen == "phone" else 600,
        showlegend=bool(legend),
        shapes=shapes,
        margin=node_link.fixed_margin(8, legend),
        # The width that the labels are placed for, at which assets/media/print.js draws it.
        meta={"width": ROOMS.get(look().screen, room)[0]},
    )


def distress_figure(
    register: Register,
    network: CreditNetwork,
    places: Places,
    drawn: Drawn,
    cascade: Cascade | None,
) -> Figure:
    """The same network, coloured by final distress."""
    levels = np.zeros(len(network.lenders)) if cascade is None else cascade.history[-1]
    hovers = [
        lender_hover(register, network, i, _("Final distress: {level}", level=percent(levels[i])))
        for i in drawn.lenders
    ]
    marker = node_link.distress_marker(levels[drawn.lenders].round(4).tolist())
    shocked = cascade.lenders if cascade else ()
    traces, shapes = _traces(register, network, places, drawn, marker, hovers, shocked, (590, 434))
    if cascade:
        traces.insert(0, node_link.carrying_trace(traces[1], drawn.links))
    return _framed([*traces, node_link.distress_key(1.11, -1.08)], 450, shapes=shapes)


def _traces(
    register: Register,
    network: CreditNetwork,
    places: Places,
    drawn: Drawn,
    marker: dict[str, Any],
    hovers: Sequence[str],
    chosen: Collection[str],
    room: tuple[int, int],
) -> tuple[list[node_link.Trace], list[node_link.Trace]]:
    """The traces, and the shapes of the links."""
    lenders = [network.lenders[i] for i in drawn.lenders]
    x, y = np.array([places[lender] for lender in lenders]).T
    room = ROOMS.get(look().screen, room)
    crowd = max(1, len(lenders) / _UNCROWDED) ** 0.5
    sizes = node_link.bubble_sizes(
        network.credit[drawn.lenders], min(room) / 13, smallest=max(3, min(8, room[0] / 60) / crowd)
    )
    ringed = [lender in chosen for lender in lenders]
    # Among the crowd of tiny nodes a label could belong to any of them.
    notable = [i for i in range(len(lenders)) if ringed[i] or sizes[i] > 10 or len(lenders) < 40]
    notable = list(dict.fromkeys([*drawn.named, *notable]))
    wanted = sorted(notable, key=lambda i: not ringed[i])[: room[0] // _PIXELS_A_LABEL]
    names = [register.lender_name(lender) for lender in lenders]
    pixels = (room[0] / 2 / _REACH[0], room[1] / 2 / _REACH[1])
    return [
        node_link.lit_trace(),
        node_link.node_trace(
            x, y, marker | {"size": sizes.tolist()}, hovers, lenders, drawn.neighbours, ringed
        ),
        label_trace(
            x,
            y,
            sizes,
            names,
            wanted,
            pixels=pixels,
            width=room[0],
            clear_of=10,
            margin=3,
            insist=min(sum(ringed) + len(drawn.named), 8),
            reach=_REACH,
        ),
    ], node_link.link_shapes(x, y, drawn.links, drawn.weights, faint=crowd)


def _framed(traces: Sequence[node_link.Trace], height: int, **layout: Any) -> Figure:
    across, up = (node_link.hidden_axis(-reach, reach) for reach in _REACH)
    return figure(traces, height=height, xaxis=across, yaxis=up, **layout)
