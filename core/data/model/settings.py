"""The choices that an analysis of a register depends on."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from core.errors import InputError, listing


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Threshold, price index and orders. What is left as ``None`` is worked out from the data.

    ``cpi`` maps ``YYYY-MM`` to a price index. With it, ``min_debt`` and all reported amounts are
    in the prices of ``base_month``, by default the register's latest month.
    """

    min_debt: float | None = None
    cpi: Mapping[str, float] | None = None
    base_month: str | None = None
    uplift_order: int | None = None
    projection_order: int | None = None

    def __post_init__(self) -> None:
        if self.min_debt is not None and not 0 <= self.min_debt < math.inf:
            raise InputError(
                "The minimum debt is {value}. Give an amount of 0 or more.", value=self.min_debt
            )
        if self.base_month is not None and self.cpi is None:
            raise InputError("A base month needs a price index. Pass --cpi FILE as well.")
        for order in (self.uplift_order, self.projection_order):
            if order is not None:
                from core.network.orders import check_order  # Brings SciPy, which an import skips.

                check_order(order)

    def price_level(self, month: str, latest: str) -> float:
        """Prices in ``month`` over prices in the base month; 1 without an index."""
        if self.cpi is None:
            return 1.0
        base = self.base_month or latest
        for needed in (month, base):
            if not 0 < self.cpi.get(needed, 0) < math.inf:
                raise InputError(
                    "The price index has no positive value for {month}. Add that month to it. "
                    "Its latest months are {months}.",
                    month=needed,
                    months=listing(sorted(self.cpi, reverse=True), most=3),
                )
        return self.cpi[month] / self.cpi[base]
