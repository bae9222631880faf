"""H-eigenvector centrality (Benson, 2019), traditional and as adjusted by Forte."""

from dataclasses import replace

import numpy as np

from core.centrality.metrics.uniform import ProjectedGraph, UniformHypergraph
from core.centrality.numerics.component import main_component
from core.centrality.numerics.ranks import exact_ranks
from core.centrality.numerics.solver import Solution, fixed_point
from core.centrality.scores import Scores, solved
from core.network.credit import CreditNetwork


def uplifted(network: CreditNetwork, order: int, *, adjusted: bool, rough: bool = False) -> Scores:
    """Lift smaller hyperedges to ``order``, discard larger ones, and rank exactly."""
    component = main_component(network, smallest=2, largest=order)
    uniform = UniformHypergraph(component, order, adjusted=adjusted)
    solution = h_eigenvector(uniform, rough=rough)
    inside = len(component.lenders)
    logs, terms = solution.logs[:inside], uniform.terms(solution.logs)
    ranks = np.full(len(network.lenders), inside + 1)
    deciding = np.full(len(network.lenders), -1)
    ranks[component.lenders], hiding = exact_ranks(logs, uniform.gather, terms)
    deciding[component.lenders] = np.where(hiding < 0, -1, component.edges[hiding])
    return replace(solved(component, solution, logs), ranks=ranks, deciding_edges=deciding)


def projected(network: CreditNetwork, order: int, *, adjusted: bool, rough: bool = False) -> Scores:
    """Lift smaller hyperedges to ``order`` and project larger ones onto it."""
    component = main_component(network, smallest=2)
    if order == 2:
        solution = h_eigenvector(ProjectedGraph(component, adjusted=adjusted))
    else:
        uniform = UniformHypergraph(component, order, adjusted=adjusted)
        solution = h_eigenvector(uniform, rough=rough)
        gaps = np.diff(np.sort(solution.logs))
        # Rough scores cannot order lenders that are close without being equal.
        if rough and ((gaps > 1e-12) & (gaps < 10 * solution.error)).any():
            solution = h_eigenvector(uniform)
    return solved(component, solution, solution.logs[: len(component.lenders)])


def h_eigenvector(uniform: UniformHypergraph | ProjectedGraph, *, rough: bool = False) -> Solution:
    """Solve ``λ c_i^p = Σ_{e∋i} T(e,i)`` for positive ``c``, the auxiliary node included."""
    # At order 2 this is a graph, and on a bipartite one plain power steps swing for ever.
    damping = 0.3 if uniform.order == 2 else 0.0
    solution = fixed_point(
        uniform.step,
        uniform.jacobian,
        np.zeros(uniform.nodes),
        twins=uniform.twins,
        damping=damping,
        rough=rough and not damping,
        dear_jacobian=uniform.sums_plainly and not damping,
    )
    return replace(solution, spread=solution.spread * (uniform.order - 1))
