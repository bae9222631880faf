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

    Attributes:
        min_debt: The network keeps the borrowers whose total debt exceeds this amount.
        cpi: The price index, by month.
        base_month: The month, as ``YYYY-MM``, in whose prices amounts are given.
        uplift_order: The order of the uplift metrics.
        projection_order: The order of the projection metrics.
        required_ratio: The capital required of a lender with no requirement of its own, as a
            share of its risk-weighted assets.
        non_performing_from: The first grade that counts as non-performing.

    Raises:
        InputError: If a value is out of range, or there is a base month but no index.

    >>> import hypercredit
    >>> settings = hypercredit.Settings(cpi={"2024-01": 100, "2024-02": 125})
    >>> settings.price_level("2024-01", latest="2024-02")
    0.8
    """

    min_debt: float | None = None
    cpi: Mapping[str, float] | None = None
    base_month: str | None = None
    uplift_order: int | None = None
    projection_order: int | None = None
    required_ratio: float = 0.08
    non_performing_from: int = 3

    def __post_init__(self) -> None:
        if self.min_debt is not None and not 0 <= self.min_debt < math.inf:
            raise InputError(
                "The minimum debt is {value}. Give an amount of 0 or more.", value=self.min_debt
            )
        if not 0 <= self.required_ratio <= 1:
            raise InputError(
                "The required ratio is {value}. Give a share from 0 to 1, such as 0.08 for 8%.",
                value=self.required_ratio,
            )
        if self.non_performing_from % 1:
            raise InputError(
                "The first non-performing grade is {value}. Give a whole number.",
                value=self.non_performing_from,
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
