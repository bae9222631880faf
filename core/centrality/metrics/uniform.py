"""A hypergraph made uniform (Contreras-Aso, Criado and Romance, 2024), without its tensor."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from core.arrays import Flags, Floats, Indices
from core.centrality.numerics.component import Component
from core.centrality.numerics.logspace import log_product, term_shares
from core.centrality.numerics.symmetric import without_each, without_pairs
from core.centrality.numerics.twins import twin_classes

_CELLS_AT_ONCE = 1 << 18


@dataclass(frozen=True)
class _Projected:
    """Hyperedges above the order and of similar size, padded to a rectangle: one a column."""

    edges: Indices
    members: Indices
    present: Flags
    log_weights: Floats
    log_factors: Floats

    def terms(self, logs: Floats, order: int) -> Floats:
        """``ln T(e,i) = ln(w_e · z_i · e_{p−1}(z_j : j≠i))`` for each member of each hyperedge."""
        z = logs[self.members] + self.log_factors
        return (self.log_weights + z + without_each(z, order - 1))[self.present]

    def slopes(self, logs: Floats, order: int, shares: Floats) -> Floats:
        """``Σ_e shares(e,i) · ∂ ln T(e,i) / ∂ ln c_j``, nodes × nodes.

        That derivative is the weight, among the sub-hyperedges of ``i``, of those that hold ``j``.
        """
        z = logs[self.members] + self.log_factors
        holding = z + without_pairs(z, order - 2)
        holding = np.exp(holding - holding.max(axis=1, keepdims=True))
        scale = np.zeros(z.shape)
        scale[self.present] = (order - 1) * shares
        holding *= (scale / holding.sum(axis=1))[:, None]
        cells = self.members[:, None] * len(logs) + self.members
        sums = np.bincount(cells.ravel(), holding.ravel(), len(logs) ** 2)
        return sums.astype(float, copy=False).reshape(len(logs), -1)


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
        self._powers = _exponents(amounts, order - sizes[small])
        self.nodes = self._powers.shape[1]
        log_factorials = np.array([math.lgamma(size + 1) for size in range(order + 1)])
        products = np.add.reduceat(log_factors, amounts.indptr[:-1])
        self._constants = (log_weights + products)[small] + (
            log_factorials[sizes[small]] - log_factorials[order]
        )
        self._projected = list(_rectangles(amounts, order, log_weights, log_factors))

        owners = [block.members[block.present] for block in self._projected]
        self.gather = _with_a_row_for_each(self._powers, owners).T.tocsr()
        self.term_edges = np.concatenate(
            [small, *(block.edges[block.present.nonzero()[1]] for block in self._projected)]
        )

    def terms(self, logs: Floats) -> Floats:
        uplifted = self._constants + self._powers @ logs
        return np.concatenate([uplifted, *(b.terms(logs, self.order) for b in self._projected)])

    def step(self, logs: Floats) -> Floats:
        """``c_i ← (Σ_e T(e,i) / c_i)^(1/(p−1))``."""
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
            total += block.slopes(logs, self.order, by_term[first:done])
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


def _rectangles(
    amounts: sparse.csr_array, order: int, log_weights: Floats, log_factors: Floats
) -> Iterator[_Projected]:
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
            factors = np.where(present, log_factors[entries], -np.inf)
            members = amounts.indices[entries].astype(np.intp)
            yield _Projected(edges, members, present, log_weights[edges], factors)
