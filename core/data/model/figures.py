"""What lenders report about themselves, date by date."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

UNDATED = ""
"""Stands for the month of a figure that has none. It sorts before every month."""

Dated = Mapping[str, float]


@dataclass(frozen=True)
class Figures:
    """One lender's own figures. Each maps ``YYYY-MM``, or :data:`UNDATED`, to a value."""

    capital: Dated = field(default_factory=dict)
    rwa: Dated = field(default_factory=dict)
    required: Dated = field(default_factory=dict)
    score: Dated = field(default_factory=dict)


def in_force(
    values: Dated, month: str, price_level: Callable[[str], float] = lambda _: 1.0
) -> float | None:
    """The latest value dated no later than ``month``, over its own month's price level.

    >>> in_force({UNDATED: 1, "2024-03": 2, "2024-06": 3}, "2024-05")
    2.0
    """
    date = max((one for one in values if one <= month), default=None)
    if date is None:
        return None
    return values[date] / (1.0 if date == UNDATED else price_level(date))
