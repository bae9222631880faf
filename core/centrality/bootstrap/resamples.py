"""A batch of resamples. Each only changes how often a borrower counts, so all share one matrix."""

from functools import cached_property

import numpy as np
from scipy import sparse

from core.arrays import Flags, Floats, Indices
from core.network.credit import CreditNetwork

_MOST_HOPS = 12


class Resamples:
    """``counts`` is resamples × borrowers. Every array here has one column a resample."""

    def __init__(self, network: CreditNetwork, counts: Indices) -> None:
        self.network = network
        self.counts = np.ascontiguousarray(counts.T, dtype=float)
        self.credit: Floats = network.exposures @ self.counts

    @cached_property
    def grouping(self) -> sparse.csr_array:
        """Hyperedges × borrowers."""
        edge_of = self.network.hypergraph.edge_of
        return sparse.csr_array((np.ones(len(edge_of)), (edge_of, np.arange(len(edge_of)))))

    @cached_property
    def shares(self) -> Floats:
        """The counts over the resample's credit, which turn ``W`` into ``W / ΣW``."""
        shares: Floats = self.counts / self.credit.sum(axis=0)
        return shares

    def to_edges(self, by_lender: Floats) -> Floats:
        """``Bᵀ x``, with ``B = H / ΣW``."""
        sums: Floats = self.grouping @ (self.shares * (self.network.exposures.T @ by_lender))
        return sums

    def to_lenders(self, by_edge: Floats) -> Floats:
        """``B y``."""
        by_borrower = self.shares * by_edge[self.network.hypergraph.edge_of]
        sums: Floats = self.network.exposures @ by_borrower
        return sums

    def edge_amounts(self) -> Floats:
        """``H[i,e]``, in the order of the entries of the month's ``hypergraph.amounts``."""
        edges, debts = self.network.hypergraph, self.network.exposures.T.tocsr()
        borrower = np.arange(debts.shape[0]).repeat(np.diff(debts.indptr))
        place = np.arange(debts.nnz) - debts.indptr[borrower]
        entry = edges.amounts.indptr[edges.edge_of[borrower]] + place
        amounts: Floats = sparse.csr_array((debts.data, (entry, borrower))) @ self.counts
        return amounts

    def median_exposure(self) -> Floats:
        loans = self.network.exposures
        rising = np.argsort(loans.data)
        borrowers, medians = loans.indices[rising], []
        for counts in self.counts.T.astype(np.int32, order="C"):
            below = counts[borrowers].cumsum()
            middle = below.searchsorted([(below[-1] + 1) // 2, below[-1] // 2 + 1])
            medians.append(loans.data[rising[middle]].mean())
        return np.array(medians)

    def main_component(self, smallest: int, largest: float) -> tuple[Flags, Flags]:
        """Over hyperedges of these sizes: the largest lender's group, and if it is surely main."""
        loans, edges = self.network.exposures, self.network.hypergraph
        sizes = edges.sizes[edges.edge_of]
        counts = self.counts * ((sizes >= smallest) & (sizes <= largest))[:, None]
        credit = loans @ counts
        inside = np.arange(len(credit))[:, None] == credit.argmax(axis=0)
        closed = np.zeros(credit.shape[1], dtype=bool)
        for _ in range(_MOST_HOPS):
            before, inside = inside, inside | (loans @ (counts * (loans.T @ inside > 0)) > 0)
            closed = (before == inside).all(axis=0) | (inside >= (credit > 0)).all(axis=0)
            if closed.all():
                break
        most = (credit * inside).sum(axis=0) > 0.51 * credit.sum(axis=0)
        return inside, closed & most & (inside.sum(axis=0) > 1)
