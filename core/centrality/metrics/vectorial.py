"""Vectorial centrality (Kovalenko et al., 2022): a lender's share of its hyperedges' scores."""

import numpy as np
from scipy import sparse

from core.arrays import Floats
from core.centrality.numerics.component import main_component
from core.centrality.numerics.line_graph import LineGraph
from core.centrality.numerics.logspace import log_image, log_product, log_sum
from core.centrality.numerics.solver import (
    EPSILON,
    TOLERANCE,
    USABLE,
    Map,
    Solution,
    leading_eigenvector,
)
from core.centrality.numerics.twins import twin_classes
from core.centrality.scores import Scores, solved
from core.network.credit import CreditNetwork

# Up to these numbers of hyperedges the line graph is held whole, for Newton's method.
_HELD_WHOLE = 250
_HELD_IF_NARROW = 2500
_NARROW_GAP = 0.01
_MOST_STEPS = 2000
_MOST_RESTARTS = 100


def vectorial(network: CreditNetwork, *, rough: bool = False) -> Scores:
    """``Σ_{e∋i} c(e) / |e|``, with ``c`` the leading eigenvector of the binary line graph."""
    component = main_component(network, smallest=2)
    members = component.amounts.sign()
    solution = line_graph_eigenvector(members, USABLE if rough else TOLERANCE / 10)
    logs = log_product(members.T.tocsr(), solution.logs - np.log(np.diff(members.indptr)))
    return solved(component, solution, logs, solution.logs)


def vectorial_by_size(network: CreditNetwork, edge_scores: Floats) -> Floats:
    """Split each lender's score by hyperedge size: lenders × sizes, with size ``k`` in column k."""
    edges = network.hypergraph
    parts = sparse.csr_array(
        (edge_scores / edges.sizes, (np.arange(len(edges.sizes)), edges.sizes))
    )
    by_size: Floats = (edges.amounts.sign().T @ parts).toarray()
    return by_size


def line_graph_eigenvector(members: sparse.csr_array, tolerance: float) -> Solution:
    """The leading eigenvector of the line graph of hyperedges × lenders, which is connected."""
    if members.shape[0] > _HELD_WHOLE:
        graph = LineGraph(members)
        start, gap = _start_and_gap(graph)
        if gap > _NARROW_GAP or graph.size > _HELD_IF_NARROW:
            return _power_method(graph, start, gap, tolerance)
    adjacent = (members @ members.T).sign()
    return leading_eigenvector(adjacent, lambda: twin_classes(adjacent))


def _power_method(graph: LineGraph, start: Floats, gap: float, tolerance: float) -> Solution:
    logs, iterations = np.log(np.maximum(start, np.finfo(float).tiny)), 0
    while True:
        product = log_image(graph.times, logs)
        spread = float(np.ptp(product - logs))
        logs, iterations = product - log_sum(product), iterations + 1
        rounding = EPSILON * (10 - float(logs.min()))
        if spread + rounding <= max(gap * tolerance, 5 * rounding) or iterations == _MOST_STEPS:
            return Solution(logs, iterations, (spread + rounding) / gap, spread).checked()


def _start_and_gap(graph: LineGraph) -> tuple[Floats, float]:
    """A start, and ``1 − λ₂/λ₁`` or less: a power step over this gap estimates the error."""
    degrees = graph.times(np.ones(graph.size))
    # Σλ² is the number of ones and λ₁² is at least the mean squared degree, which bounds λ₂.
    ratio = np.sqrt(max(degrees.sum() / (degrees**2).mean() - 1, 0))
    if ratio < 0.9:
        return degrees, float(1 - ratio)
    # Few networks come this far, and the package is slow to import.
    from scipy.sparse.linalg import ArpackNoConvergence

    try:
        first, leading = _lanczos(graph.times, degrees, 1e-14, basis=20)

        # One run cannot tell two nearly equal eigenvalues apart, so the second gets its own.
        def deflated(scores: Floats) -> Floats:
            return graph.times(scores) - first * float(leading @ scores) * leading

        second, other = _lanczos(deflated, np.random.default_rng(0).normal(size=graph.size), 0.05)
        if second < 0.8 * first:
            return np.abs(leading), 1 - 1.05 * second / first
        second, _ = _lanczos(deflated, other, 1e-8, basis=20)
    except ArpackNoConvergence:
        return degrees, EPSILON
    return np.abs(leading), max(1 - second / first - 1e-8, EPSILON)


def _lanczos(times: Map, start: Floats, tolerance: float, basis: int = 10) -> tuple[float, Floats]:
    """The largest eigenvalue of a symmetric map, and its eigenvector of length 1."""
    from scipy.sparse.linalg import LinearOperator, eigsh

    operator = LinearOperator((len(start), len(start)), times, dtype=np.float64)
    values, vectors = eigsh(
        operator, k=1, which="LA", v0=start, ncv=basis, tol=tolerance, maxiter=_MOST_RESTARTS
    )
    return float(values[0]), vectors[:, 0]
