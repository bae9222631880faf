"""Many sets of failing lenders run as one matrix iteration, dropping those that cannot win."""

import numpy as np

from core.arrays import Floats, Indices
from core.progress import Progress
from core.stress.debtrank import MAX_ROUNDS, NEGLIGIBLE
from core.stress.size_benchmark import total_ceiling

_CELLS_AT_ONCE = 40_000
_KEPT = 8
# Any value gives a true ceiling. This one gave the tightest.
_TYPICAL = 0.8
# Rounding must never rule out a set that ties with the best.
_MARGIN = 1e-9


class Screen:
    """Keeps the most harmful of the sets offered to it. A set is a row of lenders' positions.

    ``passing`` and ``shares`` are those of a :class:`~core.stress.debtrank.Contagion`. A set is
    dropped once a ceiling on its impact falls below the best so far. If ``G`` is all the
    distress still to come, ``g`` its credit, and ``Δ`` and ``δ`` those of the next round alone, the
    argument of :func:`~core.stress.size_benchmark.total_ceiling` gives
    ``τg² + 2(1 − τ)g + 2⟨τMh, G⟩ ≤ 2δ − τδ²``. For any typical exposure ``ρ``,
    ``⟨τMh, G⟩ ≥ ⟨τMh, Δ⟩ + ρ(g − δ) − ⟨max(ρ − τMh, 0), 1 − h − Δ⟩``, which bounds ``g``.
    """

    def __init__(
        self, passing: Floats, shares: Floats, transmission: float, *, amplified: bool
    ) -> None:
        self.shares = shares
        self.best = -np.inf
        self.tried = 0
        self._passing = passing
        self._transmission = transmission
        self._amplified = amplified
        self._values: dict[tuple[int, ...], float] = {}

    def fresh(self) -> "Screen":
        """The same network and objective, with nothing tried."""
        return Screen(self._passing, self.shares, self._transmission, amplified=self._amplified)

    def leaders(self, count: int) -> Indices:
        """The best sets that were run to their end. Of equals, that with the first lenders."""
        return np.array(self._ranked()[:count])

    def window(self) -> tuple[float, float]:
        """The direct shares between which a set could still beat the best."""
        best, rate = max(self.best - _MARGIN, 0), self._transmission
        if not self._amplified:
            return max(1 - np.sqrt(1 - best**2), best * (1 - rate)), 2.0
        # The roots of √(2d − d²) − d = best.
        root = np.sqrt(max((1 - best) ** 2 - 2 * best**2, 0))
        return max((1 - best - root) / 2, best * (1 - rate)), (1 - best + root) / 2 + _MARGIN

    def offer(self, sets: Indices, progress: Progress) -> None:
        self.tried += len(sets)
        direct = self.shares[sets].sum(axis=1)
        ceiling = total_ceiling(direct) - self._amplified * direct
        queue = np.argsort(-ceiling, kind="stable")
        # A few at first, so that there is soon a best to beat.
        done, height = 0, 8
        while done < len(queue) and ceiling[queue[done]] >= self.best - _MARGIN:
            progress(done / len(queue))
            self._run(sets[queue[done : done + height]])
            done += height
            height = min(4 * height, max(_CELLS_AT_ONCE // len(self.shares), 64))

    def _run(self, sets: Indices) -> None:
        shares, rate = self.shares, self._transmission
        spared = np.ones((len(sets), len(shares)))
        np.put_along_axis(spared, sets, 0, axis=1)
        direct = shares[sets].sum(axis=1)
        total = direct.copy()
        hit = (1 - spared) @ self._passing
        exposed = np.zeros_like(hit)
        for number in range(1, MAX_ROUNDS + 1):
            exposed += hit
            fresh = np.multiply(spared, np.minimum(hit, 1, out=hit), out=hit)
            spared -= fresh
            added = fresh @ shares
            typical = _TYPICAL * rate * total
            total += added
            shortfall = np.maximum(typical[:, None] - exposed, 0) * spared - exposed * fresh
            room = np.maximum(2 * (added * (1 + typical) + shortfall @ shares) - rate * added**2, 0)
            loss = typical + 1 - rate
            ceiling = total - added + room / (loss + np.sqrt(loss**2 + rate * room))
            offset = self._amplified * direct
            ended = (added <= NEGLIGIBLE * direct) | (number == MAX_ROUNDS)
            if ended.any():
                self._record(sets[ended], (total - offset)[ended])
            # Impact only grows, so one that is still running already sets a floor.
            floor = max(self.best, float((total - offset).max()))
            going = ~ended & (ceiling - offset >= floor - _MARGIN)
            if not going.all():
                if not going.any():
                    return
                sets, direct, total = sets[going], direct[going], total[going]
                spared, exposed, fresh = spared[going], exposed[going], fresh[going]
            hit = fresh @ self._passing

    def _record(self, sets: Indices, values: Floats) -> None:
        for row in np.argsort(-values, kind="stable")[:_KEPT]:
            self._values[tuple(sorted(sets[row].tolist()))] = float(values[row])
        self._values = {found: self._values[found] for found in self._ranked()[:_KEPT]}
        self.best = max(self._values.values())

    def _ranked(self) -> list[tuple[int, ...]]:
        return sorted(self._values, key=lambda found: (-round(self._values[found], 14), found))
