"""The network of lenders alone, linked where they share a borrower."""

from typing import Literal, get_args

import numpy as np

from core.arrays import Floats
from core.errors import InputError, listing
from core.network.credit import CreditNetwork

Weight = Literal["binary", "borrowers", "exposure"]


def joint_borrowers(network: CreditNetwork) -> Floats:
    """Count the borrowers that each pair of lenders shares: ``A Aᵀ``, degrees on the diagonal."""
    links = network.exposures.sign()
    counts: Floats = (links @ links.T).toarray()
    return counts


def joint_exposure(network: CreditNetwork) -> Floats:
    """Sum ``W[i,f] + W[j,f]`` over the borrowers that ``i`` and ``j`` share: ``W Aᵀ + A Wᵀ``."""
    own: Floats = (network.exposures @ network.exposures.sign().T).toarray()
    return own + own.T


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
    if weight not in get_args(Weight):
        raise InputError(
            'There is no weight "{name}". Choose from: {choices}.',
            name=weight,
            choices=listing(get_args(Weight)),
        )
    links = joint_exposure(network) if weight == "exposure" else joint_borrowers(network)
    np.fill_diagonal(links, 0)
    return np.sign(links) if weight == "binary" else links
