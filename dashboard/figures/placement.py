"""Where nodes stand. Places are worked out once for the whole period, so that none ever moves."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from core.analysis import Analysis
from core.arrays import Floats, Indices
from core.network.credit import CreditNetwork
from core.network.projection import joint_borrowers

Places = dict[str, tuple[float, float]]

_MONTHS_SAMPLED = 4
_GROUPED = 300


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


def lender_places(analysis: Analysis) -> Places:
    """Rings in the unit disc: the largest lenders inside, like portfolios on the same side.

    A force layout of a graph this dense is a hairball. Rings keep every node clear of the next.
    """

    def place() -> Places:
        months = analysis.populated_months()
        totals = period_shares(analysis)
        lenders = list(totals)
        sample = months[:: -math.ceil(len(months) / _MONTHS_SAMPLED)]
        bearing = _bearings(lenders, [analysis.network(month) for month in sample])
        ends = np.cumsum([5 + 6 * ring + ring**2 for ring in range(40)])
        rings = np.split(np.arange(len(lenders)), ends[ends < len(lenders) - 2])
        # A ring is as wide as its largest node, so the many small lenders leave the few large room.
        widths = np.sqrt([totals[lenders[ring[0]]] / totals[lenders[0]] for ring in rings]).clip(
            0.14
        )
        radii = 0.45 + widths.cumsum() - widths / 2
        places = {}
        for number, (ring, radius) in enumerate(
            zip(rings, (radii / radii[-1]).tolist(), strict=True)
        ):
            for step, i in enumerate(ring[np.argsort(bearing[ring], kind="stable")]):
                angle = 2 * math.pi * (step + 0.25 + number % 2 / 2) / len(ring)
                places[lenders[i]] = (radius * math.cos(angle), radius * math.sin(angle))
        return places

    return analysis.memoize(["lender places"], place)


def largest_block(network: CreditNetwork, lenders: int, borrowers: int) -> tuple[Indices, Indices]:
    """The largest lenders, and the largest borrowers of their joint portfolio (Figure 3)."""
    rows = np.argsort(-network.credit, kind="stable")[:lenders]
    owed = network.exposures[rows].sum(axis=0)
    columns = np.argsort(-owed, kind="stable")[:borrowers]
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


def _bearings(lenders: Sequence[str], networks: Sequence[CreditNetwork]) -> Floats:
    """An angle a lender, from the second and third eigenvectors of their shared borrowers."""
    position = {lender: i for i, lender in enumerate(lenders[:_GROUPED])}
    joint = np.eye(max(len(position), 3))
    for network in networks:
        present = [i for i, lender in enumerate(network.lenders) if lender in position]
        where = [position[network.lenders[i]] for i in present]
        joint[np.ix_(where, where)] += joint_borrowers(network)[np.ix_(present, present)]
    scale = np.sqrt(joint.diagonal())
    vectors = np.linalg.eigh(joint / np.outer(scale, scale)).eigenvectors[:, -3:-1]
    # An eigenvector's sign is arbitrary, and would otherwise mirror the picture at random.
    vectors = vectors * np.where(vectors[0] < 0, -1, 1)
    bearings = np.arange(len(lenders)) * math.pi * (3 - math.sqrt(5)) % (2 * math.pi)
    bearings[: len(position)] = (np.arctan2(*vectors.T) + math.pi)[: len(position)]
    return bearings.round(6)
