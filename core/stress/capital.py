"""What distress would cost each lender, against its capital."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.errors import InputError
from core.loss_rate import LOSS_RATE as LOSS_RATE
from core.loss_rate import check_loss_rate as check_loss_rate
from core.network.credit import CreditNetwork
from core.stress.debtrank import Cascade


@dataclass(frozen=True, eq=False)
class CapitalLosses:
    """A ``table`` of the lenders that have capital, worst first, and those ``without`` any.

    Its columns are ``lender``, ``shocked``, ``distress``, ``loss``, ``capital``,
    ``loss_to_capital``, ``breach``, and ``breaking_rate``: the loss rate that would just use the
    capital up, or NaN if even a total loss would not.
    """

    loss_rate: float
    table: pd.DataFrame
    without: tuple[str, ...]

    @property
    def breaches(self) -> tuple[str, ...]:
        return tuple(self.table.lender[self.table.breach])


def capital_losses(
    network: CreditNetwork,
    cascade: Cascade,
    capital: Mapping[str, float],
    loss_rate: float = LOSS_RATE,
) -> CapitalLosses:
    """``loss = loss rate × distress × credit``. A lender breaches if that exceeds its capital.

    Capital must be in the unit and prices of the network's amounts. A breach causes no new round.
    """
    check_loss_rate(loss_rate)
    own = np.array([capital.get(lender, np.nan) for lender in network.lenders], dtype=float)
    known = own > 0
    if not known.any():
        raise InputError(
            "No lender of this month has a capital figure. Pass --lenders FILE, a table with the "
            "columns lender and capital."
        )
    lenders = np.array(network.lenders, dtype=object)
    distress = cascade.history[-1][known]
    affected = distress * network.credit[known]
    table = pd.DataFrame(
        {
            "lender": lenders[known],
            "shocked": [lender in cascade.lenders for lender in lenders[known]],
            "distress": distress,
            "loss": loss_rate * affected,
            "capital": own[known],
            "loss_to_capital": loss_rate * affected / own[known],
            "breach": loss_rate * affected > own[known],
            "breaking_rate": own[known] / np.where(affected >= own[known], affected, np.nan),
        }
    )
    table = table.sort_values("loss_to_capital", ascending=False, kind="stable", ignore_index=True)
    return CapitalLosses(loss_rate, table, tuple(lenders[~known]))
