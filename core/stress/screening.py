"""Many sets of failing lenders run as one matrix iteration, dropping those that cannot win."""

import numpy as np

from core.arrays import Floats, Indices
from core.network.projection import Links
from core.progress import Progress
from core.stress.debtrank import MAX_ROUNDS, NEGLIGIBLE
from core.stress.model import StressModel

_CELLS_AT_ONCE = 40_000
_KEPT = 8
# Rounding must never rule out a set that ties with the best.
_MARGIN = 1e-9


class Screen:
    """Keeps the most harmful of the sets offered to it. A set is a row of lenders' positions.

    ``passing`` and ``shares`` are those of a :class:`~core.stress.debtrank.Contagion`. If the model
    offers bounds, a set is dropped once its ceiling falls below the best so far. If not, every set
    is run to its end.
    """

    def __init__(
        self, passing: Links, shares: Floats, model: StressModel, *, amplified: bool
    ) -> None:
        self.shares = shares
        self.best = -np.inf
        self.tried = 0
        self._passing = passing
        self._model, self._bounds = model, model.bounds
        self._amplified = amplified
        self._values: dict[tuple[int, ...], float] = {}

    def fresh(self) -> "Screen":
        """The same network and objective, with nothing tried."""
        return Screen(self._passing, self.shares, self._model, amplified=self._amplified)

    def leaders(self, count: int) -> Indices:
        """The best sets that were run to their end. Of equals, that with the first lenders."""
        return np.array(self._ranked()[:count])

    def window(self) -> tuple[float, float]:
        """The direct shares between which a set could still beat the best."""
        if self._bounds is None:
            return 0.0, 2.0
        low, high = self._bounds.window(max(self.best - _MARGIN, 0), amplified=self._amplified)
        return low, high + _MARGIN

    def offer(self, sets: Indices, progress: Progress) -> None:
        self.tried += len(sets)
        direct = self.shares[sets].sum(axis=1)
        most = self._bounds.ceiling(direct) if self._bounds else np.ones(len(sets))
        ceiling = most - self._amplified * direct
        queue = np.argsort(-ceiling, kind="stable")
        # A few at first, so that there is soon a best to beat.
        done, height = 0, 8
        while done < len(queue) and ceiling[queue[done]] >= self.best - _MARGIN:
            progress(done / len(queue))
            self._run(sets[queue[done : done + height]])
            done += height
            height = min(4 * height, max(_CELLS_AT_ONCE // len(self.shares), 64))

    def _run(self, sets: Indices) -> None:
        shares = self.shares
        intact = np.ones((len(sets), len(shares)))
        np.put_along_axis(intact, sets, 0, axis=1)
        direct = shares[sets].sum(axis=1)
        total, fresh, exposed = direct, 1 - intact, np.zeros_like(intact)
        for number in range(1, MAX_ROUNDS + 1):
            hit = fresh @ self._passing
            exposed += hit
            fresh = self._model.step(intact, hit)
            intact -= fresh
            added = fresh @ shares
            before, total = total, total + added
            offset = self._amplified * direct
            going = (added > NEGLIGIBLE * direct) & (number < MAX_ROUNDS)
            if not going.all():
                self._record(sets[~going], (total - offset)[~going])
            if self._bounds:
                # Impact only grows, so one that is still running already sets a floor.
                floor = max(self.best, float((total - offset).max()))
                ceiling = self._bounds.running_ceiling(before, fresh, intact, exposed, shares)
                going &= ceiling - offset >= floor - _MARGIN
            if not going.all():
                if not going.any():
                    return
                sets, direct, total = sets[going], direct[going], total[going]
                intact, exposed, fresh = intact[going], exposed[going], fresh[going]

    def _record(self, sets: Indices, values: Floats) -> None:
        for row in np.argsort(-values, kind="stable")[:_KEPT]:
            self._values[tuple(sorted(sets[row].tolist()))] = float(values[row])
        self._values = {found: self._values[found] for found in self._ranked()[:_KEPT]}
        self.best = max(self._values.values())

    def _ranked(self) -> list[tuple[int, ...]]:
        return sorted(self._values, key=lambda found: (-round(self._values[found], 14), found))
