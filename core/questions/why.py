"""Why this bank?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.analysis import Analysis
from core.centrality.attribution import check_split, score_shares
from core.errors import Message, MetricError
from core.network.credit import CreditNetwork
from core.network.persistence import lender_sets

_CHANGE = ["edge", "status", "before", "after", "change"]


@dataclass(frozen=True, eq=False)
class Split:
    """A lender's score in one month, and its ``parts``, largest first.

    Each part is a hyperedge: its position ``edge``, its ``size``, its ``credit``, what the lender
    has ``lent`` in it, its ``share`` of the score and that ``contribution``. A lender outside the
    main component has no parts, and ``excluded`` says why.
    """

    month: str
    score: float
    rank: int
    parts: pd.DataFrame
    excluded: Message | None


@dataclass(frozen=True, eq=False)
class Explanation:
    """The split ``now`` and, if the lender was ranked then, in the month ``before``.

    ``changes`` has each hyperedge of either month, by the size of its ``change``; these sum to the
    change in the score. Its ``status`` is ``new``, ``kept`` or ``gone``. The ``edge`` of one that
    is gone is a position in the earlier month.
    """

    lender: str
    metric: str
    now: Split
    before: Split | None
    changes: pd.DataFrame


def explain(
    analysis: Analysis, month: str, lender: str, metric: str = "HIP_HE_upproj_adj"
) -> Explanation:
    """Split a lender's H-eigenvector score among its hyperedges, and compare with last month."""
    check_split(metric)

    def compare() -> Explanation:
        now, before = _split(analysis, month, lender, metric), None
        earlier = previous_month(analysis, month)
        if earlier and lender in analysis.network(earlier).lenders:
            try:
                before = _split(analysis, earlier, lender, metric)
            except MetricError:
                before = None
        changes = _changes(analysis, before, now) if before else pd.DataFrame(columns=_CHANGE)
        return Explanation(lender, metric, now, before, changes)

    return analysis.remember(["explain", month, lender, metric], compare)


def previous_month(analysis: Analysis, month: str) -> str | None:
    """The last month before this one that has a network."""
    return max((one for one in analysis.populated_months() if one < month), default=None)


def behind(network: CreditNetwork, edge: int) -> tuple[list[str], list[str]]:
    """A hyperedge's borrowers and its lenders, each by amount, largest first."""
    edges = network.hypergraph
    borrowers, lenders = edges.borrowers(edge), edges.members(edge)
    lent = edges.amounts.data[edges.amounts.indptr[edge] : edges.amounts.indptr[edge + 1]]
    return (
        [
            network.borrowers[f]
            for f in borrowers[np.argsort(-network.debt[borrowers], stable=True)]
        ],
        [network.lenders[i] for i in lenders[np.argsort(-lent, stable=True)]],
    )


def _split(analysis: Analysis, month: str, lender: str, metric: str) -> Split:
    network = analysis.network(month)
    position, edges = network.lender_position(lender), network.hypergraph
    ranking = analysis.ranking(month, metric)
    row = score_shares(network, ranking)[[position]]
    score = float(ranking.scores[position])
    parts = pd.DataFrame(
        {
            "edge": row.indices,
            "size": edges.sizes[row.indices],
            "credit": edges.credit[row.indices],
            "lent": edges.amounts[:, [position]].toarray()[row.indices, 0],
            "share": row.data,
            "contribution": score * row.data,
        }
    ).sort_values("share", ascending=False, kind="stable", ignore_index=True)
    return Split(month, score, int(ranking.ranks[position]), parts, ranking.excluded.get(lender))


def _changes(analysis: Analysis, before: Split, now: Split) -> pd.DataFrame:
    def by_members(split: Split) -> dict[tuple[str, ...], tuple[int, float]]:
        sets = lender_sets(analysis.network(split.month))
        parts = zip(split.parts.edge.tolist(), split.parts.contribution.tolist(), strict=True)
        return {sets[edge]: (edge, part) for edge, part in parts}

    old, new = by_members(before), by_members(now)
    rows = [
        (edge, "kept", old[members][1], part) if members in old else (edge, "new", 0.0, part)
        for members, (edge, part) in new.items()
    ]
    rows += [(edge, "gone", part, 0.0) for key, (edge, part) in old.items() if key not in new]
    table = pd.DataFrame(rows, columns=_CHANGE[:-1])
    table["change"] = table.after - table.before
    return table.sort_values("change", key=abs, ascending=False, kind="stable", ignore_index=True)
