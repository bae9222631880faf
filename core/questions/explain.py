"""Explain a lender's score by the hyperedges behind it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from core.analysis import Analysis
from core.arrays import Indices
from core.centrality import DEFAULT_METRIC
from core.centrality.attribution import check_split, score_shares
from core.centrality.ranking import Ranking
from core.errors import Message
from core.network.credit import CreditNetwork
from core.network.persistence import lender_sets
from core.questions.changes import comparable_ranking, compared_month

_CHANGE = ["edge", "status", "joined", "left", "before", "after", "change"]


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
    """The split ``now`` and, if the lender was ranked then, at the date ``before``.

    ``changes`` has each hyperedge of either month, by the size of its ``change``; these sum to the
    change in the score. Its ``status`` is ``new``, ``kept``, ``gone``, or ``changed`` if it has the
    same largest borrower but lenders have ``joined`` or ``left``. The ``edge`` of one that is gone
    is a position in the earlier month.
    """

    lender: str
    metric: str
    now: Split
    before: Split | None
    changes: pd.DataFrame


class _Part(NamedTuple):
    edge: int
    lenders: set[str]
    borrower: str
    contribution: float


def explain(
    analysis: Analysis,
    month: str,
    lender: str,
    metric: str = DEFAULT_METRIC,
    *,
    since: str | None = None,
    one_order: bool = False,
) -> Explanation:
    """Split a lender's H-eigenvector score among its hyperedges, and compare with an earlier date.

    ``since`` and ``one_order`` are as in :func:`~core.questions.changes.watch_list`.
    """
    check_split(metric)
    earlier = compared_month(analysis, month, since)

    def compare() -> Explanation:
        analysis.network(month).lender_position(lender)
        ranking = analysis.ranking(month, metric)
        now, before = _split(analysis, month, lender, ranking), None
        if earlier and lender in analysis.network(earlier).lenders:
            then = comparable_ranking(analysis, earlier, metric, ranking if one_order else None)
            before = _split(analysis, earlier, lender, then) if then else None
        changes = _changes(analysis, before, now) if before else pd.DataFrame(columns=_CHANGE)
        return Explanation(lender, metric, now, before, changes)

    return analysis.memoize(["explain", month, lender, metric, earlier, one_order], compare)


def hyperedge_shares(analysis: Analysis, month: str, ranking: Ranking) -> sparse.csr_array:
    """Every lender's split, as it takes as long to find as one lender's."""
    return analysis.memoize(
        ["score shares", month, ranking.metric, ranking.order],
        lambda: score_shares(analysis.network(month), ranking),
    )


def _split(analysis: Analysis, month: str, lender: str, ranking: Ranking) -> Split:
    network = analysis.network(month)
    position, edges = network.lender_position(lender), network.hypergraph
    row = hyperedge_shares(analysis, month, ranking)[[position]]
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
    def by_members(split: Split) -> dict[tuple[str, ...], _Part]:
        network = analysis.network(split.month)
        edges = split.parts.edge.to_numpy()
        largest = analysis.memoize(["largest borrowers", split.month], lambda: _largest(network))
        firms = [network.borrowers[f] for f in largest[edges].tolist()]
        parts = zip(
            edges.tolist(),
            lender_sets(network, edges),
            firms,
            split.parts.contribution.tolist(),
            strict=True,
        )
        return {members: _Part(e, {*members}, firm, part) for e, members, firm, part in parts}

    old, new = by_members(before), by_members(now)
    unmatched = {part.borrower: part for members, part in old.items() if members not in new}
    rows = []
    for members, part in new.items():
        was = old.get(members) or unmatched.pop(part.borrower, None)
        if was is None:
            rows.append((part.edge, "new", 0, 0, 0.0, part.contribution))
        else:
            turnover = len(part.lenders - was.lenders), len(was.lenders - part.lenders)
            status = "changed" if any(turnover) else "kept"
            rows.append((part.edge, status, *turnover, was.contribution, part.contribution))
    rows += [(was.edge, "gone", 0, 0, was.contribution, 0.0) for was in unmatched.values()]
    table = pd.DataFrame(rows, columns=_CHANGE[:-1])
    table["change"] = table.after - table.before
    return table.sort_values("change", key=abs, ascending=False, kind="stable", ignore_index=True)


def _largest(network: CreditNetwork) -> Indices:
    """The position of each hyperedge's largest borrower."""
    largest_first = np.argsort(-network.debt, stable=True)
    _, first = np.unique(network.hypergraph.edge_of[largest_first], return_index=True)
    return largest_first[first]
