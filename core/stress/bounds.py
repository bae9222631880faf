"""Proven ceilings on a shock's impact, with which a search can rule a shock out unrun."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from core.arrays import Floats

# Any value gives a true ceiling. This one gave the tightest.
_TYPICAL = 0.8


class Bounds(Protocol):
    """What a stress model can prove about its own rounds. Impacts are shares of all credit."""

    def ceiling(self, direct: Floats) -> Floats:
        """The most total impact of each ``direct`` share, on any network. It never falls."""

    def window(self, best: float, *, amplified: bool) -> tuple[float, float]:
        """The direct shares between which the total, or amplified, impact can reach ``best``."""

    def running_ceiling(
        self, before: Floats, fresh: Floats, intact: Floats, exposed: Floats, shares: Floats
    ) -> Floats:
        """The most total impact of each shock, one a row, given a round of it.

        ``before`` is the total before the round, ``fresh`` the distress that the round added,
        ``intact`` what it left, and ``exposed`` the sum of every hit so far.
        """


def total_ceiling(direct: Floats) -> Floats:
    """The most total impact that DebtRank can make of a direct share: ``√(2d − d²)``.

    Its matrix ``M`` is symmetric under the credit-weighted product ``⟨·,·⟩``. A round loses
    ``⟨h, MΔh⟩`` of the fresh distress and all of ``d`` is lost in the end, so that
    ``2d ≥ ⟨h, Mh⟩ + Σ ⟨Δh, MΔh⟩``. By Jensen's inequality, ``⟨x, Mx⟩ ≥ ⟨x, 1⟩²``.
    """
    return np.sqrt(np.maximum(direct * (2 - direct), 0))


@dataclass(frozen=True)
class DebtRankBounds:
    """Bounds for the paper's step at the transmission ``rate``, which is ``τ``."""

    rate: float

    def ceiling(self, direct: Floats) -> Floats:
        # Each round adds at most τ times what the one before added.
        return np.minimum(total_ceiling(direct), direct / max(1 - self.rate, 1e-300))

    def window(self, best: float, *, amplified: bool) -> tuple[float, float]:
        if not amplified:
            return max(1 - np.sqrt(1 - best**2), best * (1 - self.rate)), 2.0
        # The roots of √(2d − d²) − d = best.
        root = np.sqrt(max((1 - best) ** 2 - 2 * best**2, 0))
        return max((1 - best - root) / 2, best * (1 - self.rate)), (1 - best + root) / 2

    def running_ceiling(
        self, before: Floats, fresh: Floats, intact: Floats, exposed: Floats, shares: Floats
    ) -> Floats:
        """Let ``G`` be all the distress still to come, and ``Δ`` this round's.

        With ``g`` and ``δ`` their credit, the argument of :func:`total_ceiling` gives
        ``τg² + 2(1 − τ)g + 2⟨τMh, G⟩ ≤ 2δ − τδ²``. For any typical exposure ``ρ``,
        ``⟨τMh, G⟩ ≥ ⟨τMh, Δ⟩ + ρ(g − δ) − ⟨max(ρ − τMh, 0), 1 − h − Δ⟩``, which bounds ``g``.
        """
        rate, added = self.rate, fresh @ shares
        typical = _TYPICAL * rate * before
        shortfall = np.maximum(typical[:, None] - exposed, 0) * intact - exposed * fresh
        room = np.maximum(2 * (added * (1 + typical) + shortfall @ shares) - rate * added**2, 0)
        loss = typical + 1 - rate
        most: Floats = before + room / (loss + np.sqrt(loss**2 + rate * room))
        return most
