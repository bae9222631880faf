"""Where nodes stand. Places are worked out once for the whole period, so that none ever moves."""

import math
from collections import Counter, deque
from collections.abc import Sequence

import numpy as np

from core.analysis import Analysis
from core.arrays import Floats, Indices
from core.network.credit import CreditNetwork
from core.network.projection import Links, Weight, sparse_projection

Places = dict[str, tuple[float, float]]

_MONTHS_SAMPLED = 4
_GROUPED = 300
_FADING = 0.02
_RIM = 0.06
LENDERS_SHOWN = 200


def credit_shares(analysis: Analysis, month: str) -> dict[str, float]:
    def shares() -> dict[str, float]:
        network = analysis.network(month)
        return _by_name(network.lenders, network.credit / network.credit.sum())

    return analysis.memoize(["credit shares", month], shares)


def period_shares(analysis: Analysis) -> dict[str, float]:
    """Every lender's shares of credit summed over the months, largest first."""
    months = analysis.populated_months()
    return analysis.memoize(
        ["period shares"], lambda: _totals([credit_shares(analysis, one) for one in months])
    )


def lender_places(analysis: Analysis, shown: int = LENDERS_SHOWN) -> Places:
    """Rings in the unit disc: the largest lenders inside, each other one behind its partner.

    A force layout of a graph this dense is a hairball. Rings keep every node clear of the next.
    The period's ``shown`` largest fill the disc, and the rest share its rim.
    """

    def bearings() -> Floats:
        months = analysis.populated_months()
        sample = months[:: -math.ceil(len(months) / _MONTHS_SAMPLED)]
        return _bearings(list(period_shares(analysis)), [analysis.network(one) for one in sample])

    def place() -> Places:
        totals = period_shares(analysis)
        lenders, bearing = list(totals), analysis.memoize(["lender bearings"], bearings)
        ends = np.cumsum([5 + 6 * ring + ring**2 for ring in range(40)])
        rings = np.split(np.arange(len(lenders)), ends[ends < len(lenders) - 2])
        # A ring is as wide as its largest node, so the many small lenders leave the few large room.
        sizes = np.sqrt([totals[lenders[ring[0]]] / totals[lenders[0]] for ring in rings])
        widths = sizes.clip(0.14)
        radii = 0.45 + widths.cumsum() - widths / 2
        radii /= radii[sum(ring[0] < shown for ring in rings) - 1]
        if radii[-1] > 1 + _RIM:
            radii = np.minimum(radii, 1 + _RIM * (radii - 1) / (radii[-1] - 1))
        places = {}
        for ring, radius in zip(rings, radii.tolist(), strict=True):
            for i, angle in zip(ring, _spread(bearing[ring]).tolist(), strict=True):
                places[lenders[i]] = (radius * math.cos(angle), radius * math.sin(angle))
        return places

    return analysis.memoize(["lender places", shown], place)


def lender_links(analysis: Analysis, month: str, weight: Weight) -> Links:
    return analysis.memoize(
        ["lender links", month, weight], lambda: sparse_projection(analysis.network(month), weight)
    )


def largest_block(network: CreditNetwork, lenders: int, borrowers: int) -> tuple[Indices, Indices]:
    """The largest lenders, and the largest borrowers of their joint portfolio (Figure 3)."""
    rows = np.argsort(-network.credit, kind="stable")[:lenders]
    owed = network.exposures[rows].sum(axis=0)
    leading = np.flatnonzero(owed >= np.partition(owed, -min(borrowers, len(owed)))[-borrowers:][0])
    columns = leading[np.argsort(-owed[leading], kind="stable")[:borrowers]]
    return rows, columns[owed[columns] > 0]


def block_shares(
    analysis: Analysis, month: str, lenders: int, borrowers: int
) -> tuple[dict[str, float], dict[str, float]]:
    def shares() -> tuple[dict[str, float], dict[str, float]]:
        network = analysis.network(month)
        rows, columns = largest_block(network, lenders, borrowers)
        total = network.credit.sum()
        return (
            _by_name([network.lenders[i] for i in rows], network.credit[rows] / total),
            _by_name([network.borrowers[f] for f in columns], network.debt[columns] / total),
        )

    return analysis.memoize(["block", month, lenders, borrowers], shares)


def column_places(analysis: Analysis, lenders: int, borrowers: int) -> tuple[list[str], list[str]]:
    """From top to bottom, every lender and every borrower that some month's block shows."""

    def place() -> tuple[list[str], list[str]]:
        months = analysis.populated_months()
        blocks = [block_shares(analysis, month, lenders, borrowers) for month in months]
        return list(_totals([b[0] for b in blocks])), list(_totals([b[1] for b in blocks]))

    return analysis.memoize(["column places", lenders, borrowers], place)


def _by_name(names: Sequence[str], values: Floats) -> dict[str, float]:
    return dict(zip(names, values.tolist(), strict=True))


def _totals(months: Sequence[dict[str, float]]) -> dict[str, float]:
    """Shares summed over the months, largest first."""
    totals: Counter[str] = Counter()
    for shares in months:
        totals.update(shares)
    return dict(totals.most_common())


def _spread(bearings: Floats) -> Floats:
    """Even steps round a circle, in the order of ``bearings`` and as near to them as can be."""
    steps = 2 * math.pi * bearings.argsort(kind="stable").argsort() / len(bearings)
    angles: Floats = steps + np.angle(np.exp(1j * (bearings - steps)).sum())
    return angles


def _bearings(lenders: Sequence[str], networks: Sequence[CreditNetwork]) -> Floats:
    """An angle a lender, such that the links to their strongest partners fan out without crossing.

    Each lender follows the larger one with which it has the most joint exposure. That makes a
    tree, and a lender stands in the middle of those that follow it. ``networks`` start at the
    latest, which is looked at most and so counts most.
    """
    position = {lender: i for i, lender in enumerate(lenders)}
    joint = np.zeros((len(lenders), min(len(lenders), _GROUPED)))
    for age, network in enumerate(networks):
        where = np.array([position[lender] for lender in network.lenders])
        large = np.flatnonzero(where < _GROUPED)
        lent = network.exposures / network.credit.sum()
        both = lent @ lent[large].sign().T + lent.sign() @ lent[large].T
        joint[np.ix_(where, where[large])] += both.toarray() * _FADING**age
    leaders = np.tril(joint, -1).argmax(axis=1).tolist()
    # From the smallest up, so that a lender's own followers are in line before it joins another.
    lines = [deque([i]) for i in range(len(lenders))]
    sides = np.zeros((len(lenders), 2), dtype=int)
    for i in range(len(lenders) - 1, 0, -1):
        leader = leaders[i]
        side = int(sides[leader].argmin())
        sides[leader, side] += len(lines[i])
        (lines[leader].extend, lines[leader].extendleft)[side](lines[i])
    bearings: Floats = 2 * math.pi * np.argsort(list(lines[0])) / len(lenders)
    return bearings
