"""An H-eigenvector score split exactly among the lender's hyperedges."""

import numpy as np
from scipy import sparse

from core.centrality.metrics import METRICS, find_metric
from core.centrality.metrics.h_eigenvector import h_eigenvector
from core.centrality.metrics.uniform import UniformHypergraph
from core.centrality.numerics.component import main_component
from core.centrality.numerics.logspace import term_shares
from core.centrality.paper import ADJUSTED, H_EIGENVECTORS
from core.centrality.ranking import Ranking
from core.errors import InputError
from core.network.credit import CreditNetwork

SPLIT_METRICS = H_EIGENVECTORS


def check_split(metric: str) -> None:
    if find_metric(metric).name not in SPLIT_METRICS:
        raise InputError(
            "{metric} is not an H-eigenvector, so it has no split by hyperedge. "
            "Choose from: {choices}.",
            metric=metric,
            choices=", ".join(SPLIT_METRICS),
        )


def score_shares(network: CreditNetwork, ranking: Ranking) -> sparse.csr_array:
    """Lenders × hyperedges: ``T(e,i) / Σ_e T(e,i)``. The row of a lender that scores sums to 1.

    Dividing ``λ c_i^p = Σ_e T(e,i)`` by ``λ c_i^(p−1)`` writes ``c_i`` as a sum over its
    hyperedges, in these proportions.
    """
    check_split(ranking.metric)
    row, order = METRICS[ranking.metric], ranking.order or 2
    component = main_component(
        network, smallest=2, largest=order if row.order == "uplift" else None
    )
    uniform = UniformHypergraph(component, order, adjusted=row.name in ADJUSTED)
    # Solved again, since a ranking keeps neither the auxiliary node nor scores below float64.
    shares = term_shares(uniform.gather, uniform.terms(h_eigenvector(uniform).logs))
    terms = shares[: len(component.lenders)].tocoo()
    cells = component.lenders[terms.row], component.edges[uniform.term_edges[terms.col]]
    shape = (len(network.lenders), len(network.hypergraph.sizes))
    return sparse.csr_array((np.asarray(terms.data), cells), shape=shape)
