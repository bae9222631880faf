"""The minimum debt that admits a borrower to the network."""

import numpy as np

from core.arrays import frozen
from core.errors import EmptyMonthError
from core.network.credit import CreditNetwork

# A sum of cents can land one rounding error above a threshold that it only equals.
_ROUNDING = 1e-14


def above_threshold(network: CreditNetwork, min_debt: float, price_level: float) -> CreditNetwork:
    """Keep the borrowers whose debt exceeds ``min_debt × price_level``, in base-month prices.

    ``price_level`` is ``cpi[month] / cpi[base]``. Lenders left with no borrower are dropped.
    """
    borrowers = np.flatnonzero(network.debt > min_debt * price_level * (1 + _ROUNDING))
    if not len(borrowers):
        raise EmptyMonthError(
            "No borrower owes more than the minimum debt of {min_debt:,.2f}. "
            "Choose a minimum below the largest debt, {largest:,.2f}.",
            min_debt=min_debt,
            largest=float(network.debt.max() / price_level),
        )
    if len(borrowers) == len(network.borrowers) and price_level == 1:
        return network
    kept = network.exposures[:, borrowers]
    lenders = np.flatnonzero(np.diff(kept.indptr))
    exposures = kept[lenders]
    exposures.data = frozen(exposures.data / price_level)
    return CreditNetwork(
        tuple(network.lenders[i] for i in lenders),
        tuple(network.borrowers[f] for f in borrowers),
        exposures,
    )


def coverage(whole: CreditNetwork, kept: CreditNetwork, price_level: float) -> float:
    """The share of a month's credit that :func:`above_threshold` kept."""
    return min(1.0, float(kept.credit.sum() * price_level / whole.credit.sum()))
