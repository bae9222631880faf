"""A hypergraph made uniform (Contreras-Aso, Criado and Romance, 2024), without its tensor."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from core.arrays import Flags, Floats, Indices
from core.centrality.numerics.component import Component
from core.centrality.numerics.logspace import log_product, term_shares
from core.centrality.numerics.symmetric import (
    MOST_PLAIN_MEMBERS,
    plain_without_each,
    without_each,
    without_pairs,
)
from core.centrality.numerics.twins import twin_classes

_CELLS_AT_ONCE = 1 << 18
# Far enough above underflow that the terms lost to it cannot show in the sum.
SAFE_SUM = 1e-200

PlainSums = Callable[[Floats], tuple[Floats, float]]


@dataclass(frozen=True)
class _Projected:
    """Hyperedges above the order and of similar size, padded to a rectangle: one a column."""

    edges: Indices
    entries: Indices
    members: Indices
    present: Flags

    def terms(self, logs: Floats, order: int, log_weights: Floats, log_factors: Floats) -> Floats:
        """``ln T(e,i) = ln(w_e · z_i · e_{p−1}(z_j : j≠i))`` for each member of each hyperedge."""
        z = self._logs(logs, log_factors)
        return (log_weights[self.edges] + z + without_each(z, order - 1))[self.present]

    def slopes(self, logs: Floats, order: int, shares: Floats, log_factors: Floats) -> Floats:
        """``Σ_e shares(e,i) · ∂ ln T(e,i) / ∂ ln c_j``, nodes × nodes.

        That derivative is the weight, among the sub-hyperedges of ``i``, of those that hold ``j``.
        """
        z = self._logs(logs, log_factors)
        holding = z + without_pairs(z, order - 2)
        holding = np.exp(holding - holding.max(axis=1, keepdims=True))
        scale = np.zeros(z.shape)
        scale[self.present] = (order - 1) * shares
        holding *= (scale / holding.sum(axis=1))[:, None]
        cells = self.members[:, None] * len(logs) + self.members
        sums = np.bincount(cells.ravel(), holding.ravel(), len(logs) ** 2)
        return sums.astype(float, copy=False).reshape(len(logs), -1)

    def among(self, edges: Flags) -> "_Projected":
        if (kept := edges[self.edges]).all():
            return self
        parts = self.edges, self.entries, self.members, self.present
        return _Projected(*(part.compress(kept, axis=-1) for part in parts))

    def _logs(self, logs: Floats, log_factors: Floats) -> Floats:
        return np.where(self.present, logs[self.members] + log_factors[self.entries], -np.inf)


class UniformHypergraph:
    """The terms ``T(e,i)`` of ``λ c_i^p = Σ_{e∋i} T(e,i)``, as logarithms.

    A hyperedge up to the order has one term, shared by its members and by the auxiliary node ★,
    which is the last node. A larger one has a term for each member. ``term_edges`` gives each
    term's hyperedge within the component, and ``gather`` (nodes × terms) sums them by node.
    """

    def __init__(self, component: Component, order: int, *, adjusted: bool) -> None:
        amounts = component.amounts
        sizes = np.diff(amounts.indptr)
        if adjusted:
            unit = np.median(component.network.exposures.data)
            log_weights, log_factors = np.zeros(len(sizes)), np.log(amounts.data / unit)
        else:
            credit = amounts.sum(axis=1)
            log_weights, log_factors = np.log(credit / credit.max()), np.zeros(amounts.nnz)

        self.order, self._amounts, self._adjusted = order, amounts, adjusted
        small = np.arange(np.searchsorted(sizes, order, side="right"))
        self._log_weights, self._log_factors = log_weights, log_factors
        self._powers = _exponents(amounts, order - sizes[small])
        self.nodes = self._powers.shape[1]
        log_factorials = np.array([math.lgamma(size + 1) for size in range(order + 1)])
        self._lifts = log_factorials[sizes[small]] - log_factorials[order]
        self._constants = self._lifted(log_weights, log_factors)
        self._projected = list(_rectangles(amounts, order))
        self.sums_plainly = order < sizes[-1] <= MOST_PLAIN_MEMBERS

    @cached_property
    def gather(self) -> sparse.csr_array:
        owners = [block.members[block.present] for block in self._projected]
        return _with_a_row_for_each(self._powers, owners).T.tocsr()

    @cached_property
    def term_edges(self) -> Indices:
        projected = (block.edges[block.present.nonzero()[1]] for block in self._projected)
        return np.concatenate([np.arange(len(self._lifts)), *projected])

    def terms(self, logs: Floats) -> Floats:
        weights = self._log_weights, self._log_factors
        projected = (block.terms(logs, self.order, *weights) for block in self._projected)
        return np.concatenate([self._constants + self._powers @ logs, *projected])

    def plain_sums(self, log_weights: Floats, log_factors: Floats) -> PlainSums:
        """``Σ_e T(e,i)`` without logarithms, under any weights of hyperedges and of their entries.

        The result takes log scores, and gives the sums and the logarithm of their unit. Only a sum
        above ``SAFE_SUM`` is right. Weights are at most 1, and one of 0 leaves its hyperedge out.
        """
        order, largest = self.order, max(float(log_factors.max()), 0)
        constants = self._lifted(log_weights, log_factors) - order * largest
        weights, factors = np.exp(log_weights), np.exp(log_factors - largest)
        powers, holders = self._powers, self._powers.T
        blocks = [
            (block.members, factors[block.entries] * block.present, weights[block.edges])
            for block in (whole.among(weights > 0) for whole in self._projected)
        ]

        def sums(logs: Floats) -> tuple[Floats, float]:
            top = float(logs.max())
            scores = np.exp(logs - top)
            total = holders @ np.exp(constants + powers @ (logs - top))
            for members, factor, weight in blocks:
                z = scores.take(members)
                z *= factor
                terms = plain_without_each(z, order - 1)
                terms *= z
                terms *= weight
                total += np.bincount(members.ravel(), terms.ravel(), len(logs))
            return total, order * (top + largest)

        return sums

    @cached_property
    def _own_sums(self) -> PlainSums:
        return self.plain_sums(self._log_weights, self._log_factors)

    def _lifted(self, log_weights: Floats, log_factors: Floats) -> Floats:
        """What the scores multiply in the term of each hyperedge up to the order."""
        products = np.add.reduceat(log_factors, self._amounts.indptr[:-1])
        constants: Floats = (log_weights + products)[: len(self._lifts)] + self._lifts
        return constants

    def step(self, logs: Floats) -> Floats:
        """``c_i ← (Σ_e T(e,i) / c_i)^(1/(p−1))``."""
        if self.sums_plainly:
            sums, unit = self._own_sums(logs)
            if sums.min() > SAFE_SUM:
                return (np.log(sums) + unit - logs) / (self.order - 1)
        return (log_product(self.gather, self.terms(logs)) - logs) / (self.order - 1)

    def jacobian(self, logs: Floats) -> Floats:
        """The derivative of :meth:`step`, right off the diagonal."""
        shares = term_shares(self.gather, self.terms(logs))
        done = self._powers.shape[0]
        uplifted = shares[:, :done] if self._projected else shares
        total: Floats = (uplifted @ self._powers).toarray()
        # A projected term belongs to one node, so its column holds just its share.
        by_term = shares.sum(axis=0)
        for block in self._projected:
            first, done = done, done + int(block.present.sum())
            total += block.slopes(logs, self.order, by_term[first:done], self._log_factors)
        return total / (self.order - 1)

    def twins(self) -> Indices:
        """The classes of nodes that score alike. ★ has its own."""
        classes = twin_classes(_weighed(self._amounts, self._adjusted))
        return np.append(classes, classes.max() + 1)[: self.nodes]


class ProjectedGraph:
    """The projection to order 2, where the terms collapse into one lenders × lenders matrix.

    That is the modal size of most registers with no threshold, and a step is ten times quicker.
    """

    order = 2
    sums_plainly = False

    def __init__(self, component: Component, *, adjusted: bool) -> None:
        self.nodes = len(component.lenders)
        self._weights = _weighed(component.amounts, adjusted)
        scaled = self._weights * (1 / self._weights.max())
        self._links = sparse.csr_array(scaled.T.tocsr() @ (scaled if adjusted else scaled.sign()))
        self._links.setdiag(0)
        self._links.eliminate_zeros()

    def step(self, logs: Floats) -> Floats:
        return log_product(self._links, logs)

    def jacobian(self, logs: Floats) -> Floats:
        return term_shares(self._links, logs).toarray()

    def twins(self) -> Indices:
        return twin_classes(self._weights)


def _weighed(amounts: sparse.csr_array, adjusted: bool) -> sparse.csr_array:
    """The amounts that a variant sees: each member's own, or its hyperedge's credit."""
    if adjusted:
        return amounts
    credit = amounts.sum(axis=1).repeat(np.diff(amounts.indptr))
    return sparse.csr_array((credit, amounts.indices, amounts.indptr), amounts.shape)


def _exponents(amounts: sparse.csr_array, missing: Indices) -> sparse.csr_array:
    """The power of each node in the first hyperedges, which lack ``missing`` members."""
    starts, lenders = amounts.indptr[: len(missing) + 1], amounts.shape[1]
    lifted = missing > 0
    ends = starts[1:][lifted]
    nodes = np.insert(amounts.indices[: starts[-1]], ends, lenders)
    powers = np.insert(np.ones(starts[-1]), ends, missing[lifted])
    shape = (len(missing), lenders + bool(lifted.any()))
    return sparse.csr_array((powers, nodes, starts + np.append(0, lifted.cumsum())), shape)


def _with_a_row_for_each(powers: sparse.csr_array, owners: list[Indices]) -> sparse.csr_array:
    nodes = np.concatenate([powers.indices, *owners])
    added = len(nodes) - powers.nnz
    starts = np.append(powers.indptr, powers.nnz + np.arange(1, added + 1))
    shape = (powers.shape[0] + added, powers.shape[1])
    return sparse.csr_array((np.append(powers.data, np.ones(added)), nodes, starts), shape)


def _rectangles(amounts: sparse.csr_array, order: int) -> Iterator[_Projected]:
    sizes = np.diff(amounts.indptr)
    large = np.flatnonzero(sizes > order)
    bands = np.floor(np.log(sizes[large] / (order + 1)) / np.log(1.5))
    for band in np.unique(bands):
        similar = large[bands == band]
        places = np.arange(sizes[similar].max())[:, None]
        width = max(1, _CELLS_AT_ONCE // len(places) ** 2)
        for edges in np.split(similar, range(width, len(similar), width)):
            present = places < sizes[edges]
            entries = amounts.indptr[edges] + places * present
            yield _Projected(edges, entries, amounts.indices[entries].astype(np.intp), present)
