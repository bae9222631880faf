"""Which lenders and links to draw for a shock: those that carry its distress."""

from dataclasses import replace

import numpy as np

from core.arrays import Floats, Indices
from core.network.projection import among, both_ways
from core.stress.paths import Paths
from dashboard.figures.projection import Drawn, strongest
from dashboard.figures.stress import frame_rows

_WORST_HIT = 5
_NAMED = 3
_LINKS = 30
_LINKS_OF_A_SHOCKED = 3
_MOST_SHOCKED = 20


def carrying_links(found: Paths, lenders: int) -> tuple[Drawn, list[Indices]]:
    """The drawing, with the links over all rounds, and the links of each frame of the player.

    Besides the largest ``lenders`` it has those that are shocked, hit first or hit worst. By amount
    alone their links would seldom be drawn, so each gets its own strongest.
    """
    network, cascade = found.network, found.cascade
    start, first, end = cascade.history[[0, 1, -1]]
    hit = [i for level in (first - start, end - start) for i in _most(level, _WORST_HIT)]
    keep = {*cascade.lenders, *(network.lenders[i] for i in hit)}
    drawn = strongest(network, both_ways(found.link_flows), lenders, 0, keep)
    shown = drawn.lenders
    worst, shocked = np.flatnonzero(np.isin(shown, hit)), _most(start[shown], _MOST_SHOCKED)

    flows = among(found.link_flows, shown)
    overall = _links(flows, shocked, worst)
    rounds = [_links(one, shocked, worst) for one in found.rounds_among(shown, frame_rows(cascade))]
    weights = (flows + flows.T)[overall[:, 0], overall[:, 1]]
    named = tuple(_most((end - start)[shown], _NAMED).tolist())
    drawn = replace(drawn, links=overall, weights=weights, named=named)
    return drawn, [*rounds[:-1], overall]


def _links(flows: Floats, shocked: Indices, worst: Indices) -> Indices:
    """Pairs of places in ``flows``, whose rows take distress from its columns."""
    np.fill_diagonal(flows, 0)
    pairs = [divmod(at, len(flows)) for at in _most(flows.ravel(), _LINKS).tolist()]
    pairs += [
        (i, j) for j in shocked.tolist() for i in _most(flows[:, j], _LINKS_OF_A_SHOCKED).tolist()
    ]
    pairs += [(i, int(flows[i].argmax())) for i in worst.tolist() if flows[i].any()]
    return np.array(sorted({(min(pair), max(pair)) for pair in pairs}), int).reshape(-1, 2)


def _most(values: Floats, count: int) -> Indices:
    """The places of the largest values above 0."""
    top = np.argpartition(-values, min(count, len(values) - 1))[:count]
    return top[values[top] > 0]
