"""The network of lenders alone, linked where they share a borrower."""

from typing import Literal, get_args

import numpy as np
from scipy import sparse

from core.arrays import Floats, Indices
from core.errors import InputError, listing
from core.network.credit import CreditNetwork

Weight = Literal["binary", "borrowers", "exposure"]
Links = Floats | sparse.csr_array
"""A figure for each pair of lenders. Among thousands, most pairs have none."""


def among(links: Links, lenders: Indices) -> Floats:
    """The rows and columns of these lenders."""
    return dense(links[lenders][:, lenders])


def dense(links: Links) -> Floats:
    return links if isinstance(links, np.ndarray) else links.toarray()


def joint_borrowers(network: CreditNetwork) -> Floats:
    """Count the borrowers that each pair of lenders shares: ``A Aᵀ``, degrees on the diagonal."""
    links = network.exposures.sign()
    counts: Floats = (links @ links.T).toarray()
    return counts


def co_lenders(network: CreditNetwork, lender: int) -> int:
    """How many others share a borrower with the lender at this position."""
    return (
        int(np.count_nonzero(network.exposures @ network.exposures[[lender]].sign().toarray()[0]))
        - 1
    )


def projection(network: CreditNetwork, weight: Weight = "binary") -> Floats:
    """Link the lenders that share a borrower.

    Args:
        network: One month's network.
        weight: A link weighs 1 (``"binary"``), the number of shared ``"borrowers"``, or the
            ``"exposure"`` of both lenders to them, in the data's unit.

    Returns:
        A symmetric array in the order of ``network.lenders``, with zeros on its diagonal.

    Raises:
        InputError: The weight is none of the three.

    >>> import hypercredit, pandas as pd
    >>> loans = pd.DataFrame({"lender": list("ABBC"), "borrower": list("ffgg"), "amount": 2})
    >>> network = hypercredit.CreditNetwork.from_frame(loans)
    >>> hypercredit.projection(network, "exposure")[1].tolist()
    [4.0, 0.0, 4.0]
    """
    return dense(sparse_projection(network, weight))


def sparse_projection(network: CreditNetwork, weight: Weight) -> sparse.csr_array:
    """The links alone. Joint exposure is ``W Aᵀ + A Wᵀ``, and shared borrowers ``A Aᵀ``."""
    if weight not in get_args(Weight):
        raise InputError(
            'There is no weight "{name}". Choose from: {choices}.',
            name=weight,
            choices=listing(get_args(Weight)),
        )
    lends = network.exposures.sign()
    links = both_ways((network.exposures if weight == "exposure" else lends / 2) @ lends.T)
    return links.sign() if weight == "binary" else links


def both_ways(links: Links) -> sparse.csr_array:
    """Each pair's two figures summed, without any lender's own."""
    whole = sparse.csr_array(links + links.T)
    summed: sparse.csr_array = whole - sparse.diags_array(whole.diagonal()).tocsr()
    summed.sort_indices()
    return summed
