"""Many resamples of a month solved together, as one matrix iteration.

A resample only changes how often each borrower counts, so all share the month's sparse matrices.
Plain power steps start from the month's own scores. A resample that they do not settle quickly, or
a metric with no step here, is left to the metric's own solver.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import sparse

from core.arrays import Flags, Floats, Indices
from core.centrality.ranking import Ranking
from core.centrality.ranks import ranks_of
from core.network.credit import CreditNetwork

_MOST_STEPS = 80
_SETTLED = 1e-7
_MOST_HOPS = 12
_TINY = 1e-290

Step = Callable[[Floats], Floats]


class _Resamples:
    """Arrays here have one column a resample."""

    def __init__(self, network: CreditNetwork, counts: Indices) -> None:
        self.network = network
        self.counts = np.ascontiguousarray(counts.T, dtype=float)
        self.credit: Floats = network.exposures @ self.counts

    @cached_property
    def grouping(self) -> sparse.csr_array:
        edge_of = self.network.hypergraph.edge_of
        return sparse.csr_array((np.ones(len(edge_of)), (edge_of, np.arange(len(edge_of)))))

    @cached_property
    def shares(self) -> Floats:
        """The counts over the resample's credit, which turn ``W`` into ``W / ΣW``."""
        shares: Floats = self.counts / self.credit.sum(axis=0)
        return shares

    def to_edges(self, by_lender: Floats) -> Floats:
        """``Bᵀ x``."""
        sums: Floats = self.grouping @ (self.shares * (self.network.exposures.T @ by_lender))
        return sums

    def to_lenders(self, by_edge: Floats) -> Floats:
        """``B y``."""
        sums: Floats = self.network.exposures @ (
            self.shares * by_edge[self.network.hypergraph.edge_of]
        )
        return sums

    def main_component(self) -> tuple[Flags, Flags]:
        """The group of the largest lender, and whether it is surely the main one."""
        loans = self.network.exposures
        inside = self.credit == self.credit.max(axis=0)
        inside &= inside.cumsum(axis=0) == 1
        for _ in range(_MOST_HOPS):
            before, inside = inside, loans @ (self.counts * (loans.T @ inside > 0)) > 0
            if np.array_equal(before, inside):
                break
        held = (self.credit * inside).sum(axis=0) / self.credit.sum(axis=0)
        return inside, (before == inside).all(axis=0) & (held > 0.5) & (inside.sum(axis=0) > 1)


def _eigenvector(batch: _Resamples, scores: Floats) -> Floats:
    loans = batch.network.exposures
    sums: Floats = loans @ (batch.shares * (loans.T @ scores))
    return sums


def _linear(batch: _Resamples, scores: Floats) -> Floats:
    return batch.to_lenders(batch.to_edges(scores))


def _log_exp(batch: _Resamples, scores: Floats) -> Floats:
    logs = np.log(scores, out=np.zeros_like(scores), where=scores > 0)
    return np.sqrt(batch.to_lenders(np.exp(batch.to_edges(logs))))


def _near_max(batch: _Resamples, scores: Floats) -> Floats:
    # The floor spares the logarithm of a hyperedge that was not drawn, whose score is not used.
    sums = np.maximum(batch.to_edges(scores**10), _TINY)
    return batch.to_lenders(np.exp(np.log(sums) / 10))


_STEPS = {
    "ONE_eigenvector": _eigenvector,
    "HIP_TH_lin": _linear,
    "HIP_TH_logexp": _log_exp,
    "HIP_TH_max": _near_max,
}


def rank_together(
    network: CreditNetwork, ranking: Ranking, counts: Indices
) -> list[tuple[Indices, Indices] | None]:
    """For each row of ``counts``, the ranks and the lenders in list order, or else ``None``."""
    metric = ranking.metric
    if metric not in (*_STEPS, "BIP_degree", "BIP_strength"):
        return [None] * len(counts)
    batch = _Resamples(network, counts)
    if metric in _STEPS:
        inside, sure = batch.main_component()
        start = np.maximum(ranking.scores, 1e-12)[:, None]
        scores, settled = _settle(lambda x: _STEPS[metric](batch, x), start, inside)
        settled &= sure
    else:
        scores = (
            batch.credit if metric == "BIP_strength" else network.exposures.sign() @ batch.counts
        )
        settled = np.ones(len(counts), dtype=bool)
    with np.errstate(divide="ignore"):
        logs, sizes = np.log(scores.T), np.log(batch.credit.T / batch.credit.max())
    return [
        _listed(ranks_of(logs[row]), sizes[row]) if settled[row] else None
        for row in range(len(counts))
    ]


def _settle(step: Step, start: Floats, inside: Flags) -> tuple[Floats, Flags]:
    scores = start * inside
    scores /= scores.sum(axis=0)
    change = np.full(inside.shape[1], np.inf)
    for _ in range(_MOST_STEPS):
        following = np.maximum(step(scores), _TINY) * inside
        following /= following.sum(axis=0)
        ratios = np.divide(following, scores, out=np.ones_like(scores), where=inside)
        scores, before, change = following, change, np.abs(ratios - 1).max(axis=0)
        # A small step proves little unless the steps are also shrinking fast.
        settled = (change < _SETTLED) & (change < np.maximum(0.9 * before, 1e-14))
        if settled.all():
            break
    # Ten of these multiplied together must still be far from underflow.
    return scores, settled & (scores.min(axis=0, where=inside, initial=1) > 1e-25)


def _listed(ranks: Indices, log_credit: Floats) -> tuple[Indices, Indices]:
    listed = np.lexsort((ranks_of(log_credit, tie=1e-13), ranks))
    return ranks, listed[log_credit[listed] > -np.inf]
