"""The connected part of the hypergraph on which a spectral metric is solved."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from core.arrays import Floats, Indices
from core.errors import Message, MetricError, message
from core.network.credit import CreditNetwork

_SAME_CREDIT = 1e-13


@dataclass(frozen=True, eq=False)
class Component:
    """Some lenders and hyperedges of a network, by position, and ``Hᵀ`` among them."""

    network: CreditNetwork
    lenders: Indices
    edges: Indices
    amounts: sparse.csr_array
    excluded: dict[str, Message]

    def lender_logs(self, logs: Floats) -> Floats:
        """Spread log scores over the whole network: a lender outside scores 0."""
        everyone = np.full(len(self.network.lenders), -np.inf)
        everyone[self.lenders] = logs
        return everyone

    def edge_scores(self, logs: Floats) -> Floats:
        """Turn log scores of the hyperedges here into scores of all hyperedges, summing to 1."""
        scores = np.zeros(len(self.network.hypergraph.sizes))
        scores[self.edges] = np.exp(logs - logs.max())
        return scores / float(scores.sum())


def main_component(
    network: CreditNetwork, *, smallest: int = 1, largest: int | None = None
) -> Component:
    """Among hyperedges of these sizes, the group of two or more lenders with the most credit."""
    hypergraph = network.hypergraph
    sizes = hypergraph.sizes
    if sizes.max() < 2:
        raise MetricError(
            "No borrower has two lenders in this month, so the lenders form no network. They can "
            "be ranked only by number of borrowers or amount lent. Choose another month, or a "
            "lower minimum debt."
        )
    if largest is not None and largest < sizes[sizes > 1].min():
        raise MetricError(
            "An uplift order of {order} leaves no hyperedge: the smallest has {size} lenders. "
            "Choose an order of {size} or more.",
            order=largest,
            size=int(sizes[sizes > 1].min()),
        )
    # Hyperedges are in order of size, so those wanted are one run of rows.
    first, after = np.searchsorted(sizes, [smallest, (largest or sizes[-1]) + 1])
    edges, amounts = np.arange(first, after), _run_of_rows(hypergraph.amounts, first, after)
    group = hypergraph.groups(largest or int(sizes[-1]))
    group_of_edge = group[amounts.indices[amounts.indptr[:-1]]]
    members = np.bincount(group)
    credit = np.bincount(group_of_edge, hypergraph.credit[edges], len(members)) * (members > 1)
    # Of groups with equal credit, the one with the first lender: rounding must not choose.
    main = group[np.argmax(credit[group] >= credit.max() * (1 - _SAME_CREDIT))]
    lenders, inside = np.flatnonzero(group == main), group_of_edge == main
    if not inside.all():
        edges, amounts = edges[inside], amounts[inside]
    if len(lenders) == len(group):
        return Component(network, lenders, edges, amounts, {})
    columns = (np.cumsum(group == main) - 1)[amounts.indices]
    amounts = sparse.csr_array((amounts.data, columns, amounts.indptr), (len(edges), len(lenders)))

    shares = np.zeros(len(group), dtype=bool)
    shares[hypergraph.amounts.indices[np.searchsorted(sizes, 2) :]] = True
    excluded = {
        network.lenders[i]: _reason(bool(shares[i]), int(members[group[i]]), largest)
        for i in np.flatnonzero(group != main)
    }
    return Component(network, lenders, edges, amounts, excluded)


def _run_of_rows(matrix: sparse.csr_array, first: int, after: int) -> sparse.csr_array:
    """``matrix[first:after]``, without a copy."""
    starts = matrix.indptr[first : after + 1]
    entries = slice(starts[0], starts[-1])
    parts = matrix.data[entries], matrix.indices[entries], starts - starts[0]
    return sparse.csr_array(parts, (after - first, matrix.shape[1]))


def _reason(shares_a_borrower: bool, group_size: int, largest: int | None) -> Message:
    if not shares_a_borrower:
        return message("shares no borrower with another lender")
    if group_size == 1:
        return message("is only in hyperedges above the uplift order, {order}", order=largest)
    return message("is in a separate group of {count} lenders", count=group_size)
