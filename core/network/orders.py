"""The two sizes to which hyperedges are made uniform."""

from numbers import Integral

import numpy as np

from core.errors import InputError
from core.network.credit import CreditNetwork

UPLIFT_COVERAGE = 0.8
MAX_ORDER = 1000


def check_order(order: int) -> None:
    if not isinstance(order, Integral) or not 2 <= order <= MAX_ORDER:
        raise InputError(
            "An order of {order} is not possible. Choose a whole number from 2 to {most}.",
            order=order,
            most=MAX_ORDER,
        )


def covering_order(network: CreditNetwork) -> int | None:
    """The smallest ``p`` such that sizes 2 to ``p`` hold 80% of the credit in sizes from 2.

    A data set's uplift order is the largest of its months'. ``None`` without a shared borrower.
    """
    edges = network.hypergraph
    held = np.bincount(edges.sizes, weights=edges.credit)[2:].cumsum()
    if not len(held):
        return None
    # The margin lets exactly 80% count, whichever way the sums were rounded.
    return 2 + int(np.argmax(held >= (UPLIFT_COVERAGE - 1e-13) * held[-1]))


def modal_size(network: CreditNetwork) -> int | None:
    """The size, from 2, that most borrowers have; of two the smaller. ``None`` if there is none."""
    edges = network.hypergraph
    borrowers = np.bincount(edges.sizes, weights=edges.borrower_counts)[2:]
    return 2 + int(borrowers.argmax()) if len(borrowers) else None
