"""Vectorial centrality (Kovalenko et al., 2022): a lender's share of its hyperedges' scores."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

from core.arrays import Floats
from core.centrality.component import main_component
from core.centrality.line_graph import LineGraph
from core.centrality.logspace import log_product
from core.centrality.scores import Scores, solved
from core.centrality.solver import TOLERANCE, Solution, leading_eigenvector
from core.network.credit import CreditNetwork

_HELD_WHOLE = 400
_MOST_STEPS = 2000
_ROUNDING = 1e-14


def vectorial(network: CreditNetwork) -> Scores:
    """``Σ_{e∋i} c(e) / |e|``, with ``c`` the leading eigenvector of the binary line graph."""
    component = main_component(network, smallest=2)
    members = component.amounts.sign()
    if members.shape[0] <= _HELD_WHOLE:
        solution = leading_eigenvector((members @ members.T).sign())
    else:
        solution = _power_method(LineGraph(members))
    logs = log_product(members.T.tocsr(), solution.logs - np.log(np.diff(members.indptr)))
    return solved(component, solution, logs, solution.logs)


def vectorial_by_size(network: CreditNetwork, edge_scores: Floats) -> Floats:
    """Split each lender's score by hyperedge size: lenders × sizes, with size ``k`` in column k."""
    edges = network.hypergraph
    parts = sparse.csr_array(
        (edge_scores / edges.sizes, (np.arange(len(edges.sizes)), edges.sizes))
    )
    return (edges.amounts.sign().T @ parts).toarray()


def _power_method(graph: LineGraph) -> Solution:
    scores, gap = _start_and_gap(graph)
    iterations, spread = 0, np.inf
    while iterations < _MOST_STEPS and spread > max(gap * TOLERANCE / 10, _ROUNDING):
        product = graph.times(scores)
        spread = float(np.ptp(np.log(product / scores)))
        scores = np.maximum(product / product.sum(), np.finfo(float).tiny)
        iterations += 1
    return Solution(np.log(scores), iterations, max(spread, _ROUNDING / 10) / gap, spread)


def _start_and_gap(graph: LineGraph) -> tuple[Floats, float]:
    """A positive start, and ``1 − |λ₂/λ₁|`` or less: a step over this gap estimates the error."""
    degrees = graph.times(np.ones(graph.size))
    # Σλ² is the number of ones and λ₁² is at least the mean squared degree, which bounds λ₂.
    ratio = np.sqrt(max(degrees.sum() / (degrees**2).mean() - 1, 0))
    if ratio < 0.9:
        return degrees, float(1 - ratio)
    operator = LinearOperator((graph.size, graph.size), graph.times, dtype=np.float64)
    # A symmetric start would never reveal the second eigenvalue of a symmetric network.
    start = degrees * np.random.default_rng(0).uniform(0.5, 1.5, graph.size)
    try:
        values, vectors = eigsh(operator, k=2, v0=start, tol=1e-13, maxiter=300)
    except ArpackNoConvergence:
        return degrees, _ROUNDING
    second, first = np.sort(np.abs(values))
    leading = np.maximum(np.abs(vectors[:, values.argmax()]), np.finfo(float).tiny)
    return leading, max(float(1 - second / first), _ROUNDING)
