"""Hyperedges: the distinct sets of lenders that borrowers have."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from core.arrays import Floats, Indices, frozen


@dataclass(frozen=True, eq=False)
class Hypergraph:
    """One month's hyperedges, smallest first, those of a single lender included.

    ``amounts`` is ``Hᵀ``, hyperedges × lenders, so that a hyperedge is one sparse row.
    ``edge_of`` gives each borrower's hyperedge.
    """

    amounts: sparse.csr_array
    edge_of: Indices

    @cached_property
    def sizes(self) -> Indices:
        """The number of lenders in each hyperedge."""
        return frozen(np.diff(self.amounts.indptr))

    @cached_property
    def credit(self) -> Floats:
        """``B``: the credit in each hyperedge."""
        return frozen(self.amounts.sum(axis=1))

    @cached_property
    def borrower_counts(self) -> Indices:
        """The number of borrowers behind each hyperedge."""
        return frozen(np.bincount(self.edge_of))

    def groups(self, largest: int) -> Indices:
        """Number the groups of lenders that the hyperedges up to this size connect."""
        after = int(self.sizes.searchsorted(largest, side="right"))
        if after not in self._groups:
            members = self.amounts.indices[: self.amounts.indptr[after]]
            # Linking each member to its hyperedge's first connects them as well as all pairs do.
            firsts = members[self.amounts.indptr[:after]].repeat(self.sizes[:after])
            self._groups[after] = frozen(_connected(firsts, members, self.amounts.shape[1]))
        return self._groups[after]

    @cached_property
    def _groups(self) -> dict[int, Indices]:
        return {}

    def members(self, edge: int) -> Indices:
        """The positions of a hyperedge's lenders."""
        return self.amounts.indices[self.amounts.indptr[edge] : self.amounts.indptr[edge + 1]]

    def borrowers(self, edge: int) -> Indices:
        """The positions of the borrowers whose lenders are exactly this hyperedge."""
        order, ends = self._by_edge
        return order[ends[edge] - self.borrower_counts[edge] : ends[edge]]

    @cached_property
    def _by_edge(self) -> tuple[Indices, Indices]:
        return frozen(np.argsort(self.edge_of, stable=True)), self.borrower_counts.cumsum()


def _connected(ones: Indices, others: Indices, count: int) -> Indices:
    """Name each node by the first of its group. SciPy's graph package is slow to import.

    >>> _connected(np.array([3, 2]), np.array([2, 1]), 5)
    array([0, 1, 1, 1, 4])
    """
    first = np.arange(count)
    while len(ones):
        np.minimum.at(first, np.maximum(ones, others), np.minimum(ones, others).astype(np.intp))
        while (first != (earlier := first[first])).any():
            first = earlier
        ones, others = first[ones], first[others]
        apart = ones != others
        ones, others = ones[apart], others[apart]
    return first


def rows_by_size(matrix: sparse.csr_array) -> Iterator[tuple[Indices, Indices]]:
    """Yield, for each row length, those rows and the rectangle of their positions in ``data``."""
    sizes = np.diff(matrix.indptr)
    for size in np.unique(sizes):
        rows = np.flatnonzero(sizes == size)
        yield rows, matrix.indptr[rows, None] + np.arange(size)


def group_borrowers(exposures: sparse.csr_array) -> Hypergraph:
    """Merge the borrowers that have the same lenders: ``H[i,e] = Σ_{f∈e} W[i,f]``."""
    debts = exposures.T.tocsr()
    edge_of = np.empty(debts.shape[0], dtype=np.intp)
    edges = 0
    for borrowers, entries in rows_by_size(debts):
        # Big-endian, so that the bytes of a row sort as its lenders do.
        lenders = debts.indices[entries].astype(">u4")
        keys = lenders.view(f"V{lenders[0].nbytes}").ravel()
        distinct, which = np.unique(keys, return_inverse=True)
        edge_of[borrowers] = edges + which
        edges += len(distinct)
    return merge_borrowers(debts, edge_of)


def merge_borrowers(debts: sparse.csr_array, edge_of: Indices) -> Hypergraph:
    """Sum the rows of ``Wᵀ``, which must have sorted indices, by the hyperedge of each."""
    sizes = np.diff(debts.indptr)
    starts = np.zeros(edge_of.max() + 2, dtype=debts.indptr.dtype)
    starts[edge_of + 1] = sizes
    starts = starts.cumsum(dtype=starts.dtype)
    places = np.arange(debts.nnz) + (starts[edge_of] - debts.indptr[:-1]).repeat(sizes)
    members = np.empty(starts[-1], dtype=debts.indices.dtype)
    members[places] = debts.indices
    amounts = sparse.csr_array(
        (np.bincount(places, debts.data), members, starts), shape=(len(starts) - 1, debts.shape[1])
    )
    frozen(amounts.data)
    return Hypergraph(amounts, frozen(edge_of))
