"""Node and edge centrality (Tudisco and Higham, 2021): lenders and hyperedges score each other.

Throughout, ``B = H / ΣW``, ``x`` scores the lenders and sums to 1, and ``y`` the hyperedges.
"""

import numpy as np
from scipy import sparse

from core.arrays import Floats
from core.centrality.numerics.component import Component, main_component
from core.centrality.numerics.logspace import log_product, term_shares
from core.centrality.numerics.solver import fixed_point, leading_eigenvector
from core.centrality.numerics.twins import twin_classes
from core.centrality.scores import Scores, solved
from core.network.credit import CreditNetwork

_NEARLY_MAX = 10


def linear(network: CreditNetwork) -> Scores:
    """``x ∝ By``, ``y ∝ Bᵀx``."""
    component, by_lender, by_edge = _shares(network)
    solution = leading_eigenvector(by_lender @ by_edge, lambda: twin_classes(by_edge))
    return solved(component, solution, solution.logs, log_product(by_edge, solution.logs))


def log_exp(network: CreditNetwork) -> Scores:
    """``x ∝ √(By)``, ``y ∝ exp(Bᵀ ln x)``."""
    component, by_lender, by_edge = _shares(network)

    def step(logs: Floats) -> Floats:
        return log_product(by_lender, by_edge @ logs) / 2

    def jacobian(logs: Floats) -> Floats:
        direct: Floats = (term_shares(by_lender, by_edge @ logs) @ by_edge).toarray() / 2
        # This map is not homogeneous, so rescaling x to sum 1 is part of its derivative.
        rescaling: Floats = np.outer(1 - direct.sum(axis=1), np.exp(logs))
        return rescaling + direct

    solution = fixed_point(step, jacobian, np.log(by_lender.sum(axis=1)) / 2)
    return solved(component, solution, solution.logs, by_edge @ solution.logs)


def near_max(network: CreditNetwork) -> Scores:
    """``x ∝ By``, ``y ∝ (Bᵀ x¹⁰)^(1/10)``."""
    component, by_lender, by_edge = _shares(network)

    def edge_logs(logs: Floats) -> Floats:
        return log_product(by_edge, _NEARLY_MAX * logs) / _NEARLY_MAX

    def jacobian(logs: Floats) -> Floats:
        from_edges = term_shares(by_lender, edge_logs(logs))
        slopes: Floats = (from_edges @ term_shares(by_edge, _NEARLY_MAX * logs)).toarray()
        return slopes

    solution = fixed_point(
        lambda logs: log_product(by_lender, edge_logs(logs)),
        jacobian,
        np.log(by_lender.sum(axis=1)),
        twins=lambda: twin_classes(by_edge),
    )
    return solved(component, solution, solution.logs, edge_logs(solution.logs))


def _shares(network: CreditNetwork) -> tuple[Component, sparse.csr_array, sparse.csr_array]:
    component = main_component(network)
    by_edge = component.amounts * (1 / network.credit.sum())
    return component, by_edge.T.tocsr(), by_edge
