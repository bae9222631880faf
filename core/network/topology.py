"""Statistics of a month's bipartite network, projection and hyperedges."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.arrays import Floats, Indices
from core.network.credit import CreditNetwork
from core.network.hypergraph import rows_by_size
from core.network.orders import modal_size
from core.network.projection import joint_borrowers


@dataclass(frozen=True)
class Topology:
    """The statistics of Forte's Figures 2, 5 and 6. An undefined one is ``None``."""

    lenders: int
    borrowers: int
    links: int
    credit: float
    lender_degree: float
    borrower_degree: float
    bipartite_density: float
    bipartite_clustering: float
    bipartite_assortativity: float | None
    bipartite_assortativity_weighted: float | None
    projection_density: float | None
    projection_transitivity: float
    projection_clustering: float
    projection_assortativity: float | None
    hyperedges: int
    hyperedge_mean_size: float | None
    hyperedge_modal_size: int | None
    hyperedge_max_size: int | None


def topology(network: CreditNetwork) -> Topology:
    """Compute every statistic of one month, with no matrix larger than lenders × lenders.

    Args:
        network: One month's network.

    Returns:
        The counts, densities, clustering, assortativity and hyperedge sizes, as attributes. One
        that the month leaves undefined is ``None``, so nothing is raised.

    >>> import hypercredit, pandas as pd
    >>> loans = pd.DataFrame({"lender": list("ABBC"), "borrower": list("ffgg"), "amount": 2})
    >>> network = hypercredit.CreditNetwork.from_frame(loans)
    >>> found = hypercredit.topology(network)
    >>> found.links, found.hyperedges, found.hyperedge_modal_size
    (4, 2, 2)
    """
    lenders, borrowers = network.exposures.shape
    links = network.exposures.tocoo()
    edges = network.hypergraph
    lenders_of = edges.sizes[edges.edge_of]
    shared = lenders_of[lenders_of > 1]

    joint = joint_borrowers(network)
    np.fill_diagonal(joint, 0)
    adjacent = np.sign(joint)
    neighbours = adjacent.sum(axis=1)
    # Single precision is twice as quick, and exact for these counts.
    light = adjacent.astype(np.float32)
    triangles = ((light @ light.T) * light).sum(axis=1, dtype=float)
    triples = neighbours * (neighbours - 1)
    one, other = adjacent.nonzero()

    return Topology(
        lenders=lenders,
        borrowers=borrowers,
        links=links.nnz,
        credit=float(network.credit.sum()),
        lender_degree=links.nnz / lenders,
        borrower_degree=links.nnz / borrowers,
        bipartite_density=links.nnz / (lenders * borrowers),
        bipartite_clustering=_square_clustering(network, joint),
        bipartite_assortativity=_pearson(network.degree[links.row], lenders_of[links.col]),
        bipartite_assortativity_weighted=_pearson(
            network.credit[links.row], network.debt[links.col]
        ),
        projection_density=len(one) / (lenders * (lenders - 1)) if lenders > 1 else None,
        projection_transitivity=float(triangles.sum() / max(triples.sum(), 1)),
        projection_clustering=float((triangles / np.maximum(triples, 1)).mean()),
        projection_assortativity=_pearson(neighbours[one], neighbours[other]),
        hyperedges=int((edges.sizes > 1).sum()),
        hyperedge_mean_size=float(shared.mean()) if len(shared) else None,
        hyperedge_modal_size=modal_size(network),
        hyperedge_max_size=int(shared.max()) if len(shared) else None,
    )


def size_distribution(network: CreditNetwork) -> pd.DataFrame:
    """Hyperedges, borrowers and credit at each size from 2 to the largest (Figure 6)."""
    edges = network.hypergraph
    return pd.DataFrame(
        {
            "size": np.arange(2, edges.sizes.max() + 1),
            "hyperedges": np.bincount(edges.sizes)[2:],
            "borrowers": np.bincount(edges.sizes[edges.edge_of])[2:],
            "credit": np.bincount(edges.sizes, weights=edges.credit)[2:],
        }
    )


def lender_types(network: CreditNetwork, types: Mapping[str, str]) -> pd.DataFrame:
    """Lenders, share of credit and mean degree by type (Table 1). No type is the empty text."""
    lenders = pd.DataFrame(
        {
            "type": [types.get(lender, "") for lender in network.lenders],
            "share": network.credit / network.credit.sum(),
            "degree": network.degree,
        }
    )
    table = lenders.groupby("type").agg(
        lenders=("share", "size"), credit_share=("share", "sum"), lender_degree=("degree", "mean")
    )
    return table.sort_values("credit_share", ascending=False, kind="stable").reset_index()


def _square_clustering(network: CreditNetwork, joint: Floats) -> float:
    """Mean over all nodes of squares over possible squares (Lind et al., 2005; as in networkx).

    With ``C`` the co-lending counts, a lender is in ``Σ_j C(C_ij, 2)`` squares and a borrower in
    ``Σ_{i<j} (C_ij − 1)``. Node ``v`` could be in ``(k_v − 1) Σ_{u~v} (k_u − 1)`` less those.
    """
    edges = network.hypergraph
    others = network.degree - 1.0
    squares = (joint * (joint - 1)).sum(axis=1) / 2
    total = (squares / np.maximum(others * joint.sum(axis=1) - squares, 1)).sum()
    for rows, entries in rows_by_size(edges.amounts):
        members = edges.amounts.indices[entries]
        size = members.shape[1]
        first, second = np.triu_indices(size, 1)
        squares = (joint[members[:, first], members[:, second]] - 1).sum(axis=1)
        possible = (size - 1) * others[members].sum(axis=1) - squares
        total += edges.borrower_counts[rows] @ (squares / np.maximum(possible, 1))
    return float(total / sum(network.exposures.shape))


def _pearson(x: Floats | Indices, y: Floats | Indices) -> float | None:
    # Equal strengths can differ by rounding, and a correlation of that noise means nothing.
    if not len(x) or any(np.ptp(values) <= 1e-13 * values.max() for values in (x, y)):
        return None
    return float(np.corrcoef(x / x.max(), y / y.max())[0, 1])
