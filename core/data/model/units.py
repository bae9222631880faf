"""What one unit of some amounts is."""

import math
import re
from dataclasses import dataclass

from core.errors import InputError


@dataclass(frozen=True)
class Units:
    """A currency, and how many of it one unit is. Either is ``None`` where nobody has said."""

    currency: str | None = None
    scale: float | None = None

    @classmethod
    def checked(cls, currency: str | None, scale: float | None) -> "Units":
        if currency is not None and not re.fullmatch("[A-Z]{3}", currency):
            raise InputError(
                'The currency "{value}" is not known. Give its three-letter code, such as EUR.',
                value=currency,
            )
        if scale is not None and not 0 < scale < math.inf:
            raise InputError(
                "The scale is {value}. Give what one unit of the amounts is worth, such as 1e6 "
                "for millions.",
                value=scale,
            )
        return cls(currency, scale)

    def over(self, other: "Units") -> "Units":
        """These, and the other's where these are silent."""
        return Units(self.currency or other.currency, self.scale or other.scale)

    def contradict(self, other: "Units") -> bool:
        return self.over(other) != other.over(self)

    def __str__(self) -> str:
        scale = f"×{self.scale:.12g}" if self.scale else None
        return " ".join(filter(None, [self.currency, scale]))
