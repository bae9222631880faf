"""The three metrics that need no hypergraph."""

from core.centrality.numerics.component import main_component
from core.centrality.numerics.solver import leading_eigenvector
from core.centrality.numerics.twins import twin_classes
from core.centrality.scores import Scores, counted, solved
from core.network.credit import CreditNetwork


def degree(network: CreditNetwork) -> Scores:
    """The number of borrowers."""
    return counted(network.degree.astype(float))


def strength(network: CreditNetwork) -> Scores:
    """The amount lent."""
    return counted(network.credit)


def eigenvector(network: CreditNetwork) -> Scores:
    """The leading eigenvector of ``W Wᵀ``, diagonal kept."""
    component = main_component(network)
    shares = network.exposures[component.lenders] * (1 / network.credit.sum())
    solution = leading_eigenvector(shares @ shares.T, lambda: twin_classes(shares.T.tocsr()))
    return solved(component, solution, solution.logs)
