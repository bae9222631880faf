"""One solver for every spectral metric: power steps, then Newton's method, in logarithms.

Each metric is the fixed point of a map ``x ← F(x)`` on log scores that is monotone and commutes
with adding a constant, so its Jacobian ``J`` has non-negative rows that sum to 1. A small power
step does not prove a small error: between two barely linked communities the scores only creep.
Newton's correction ``(I − J)⁻¹ (F(x) − x)`` is the error itself, however slow the creep.

That inverse costs the cube of the number of lenders. With many, power steps are tried first, and
accepted if every score is seen to follow the top one closely enough to bound the error.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from core.arrays import Floats, Indices
from core.centrality.numerics.logspace import log_product, log_sum, term_shares
from core.errors import MetricError

TOLERANCE = 1e-10
"""The relative accuracy sought for every score."""

USABLE = 1e-6
"""Where rounding puts the tolerance out of reach, scores this accurate come with a warning."""

_POWER_STEPS = 25
_NEWTON_STEPS = 300
_REMEMBERED = 5
_NEAR = 1e-3
_LONGEST_STEP = 1e4
_MANY_NODES = 400
_MOST_PLAIN_STEPS = 400
_STEPS_TO_A_JACOBIAN = 40
_MOST_PROBES = 40
_NUDGE = 1e-4
EPSILON = float(np.finfo(float).eps)

Map = Callable[[Floats], Floats]
Twins = Callable[[], Indices]


@dataclass(frozen=True)
class Solution:
    """Log scores that sum to 1, with the estimated relative ``error`` of the worst of them.

    ``spread`` is the range of the last step's ratios new/old, which bounds the relative error of
    the eigenvalue (Collatz–Wielandt).
    """

    logs: Floats
    iterations: int
    error: float
    spread: float

    def checked(self) -> "Solution":
        """This solution, unless it is too inaccurate to be shown."""
        if not self.error <= USABLE:
            raise MetricError(
                "The solver did not converge: after {iterations} iterations a score may still be "
                "off by a relative {error:.0e}. This happens when barely linked groups of lenders "
                "weigh almost the same. Analyse each group alone, or use another metric.",
                iterations=self.iterations,
                error=min(1.0, self.error),
            )
        return self


def fixed_point(
    step: Map,
    jacobian: Map,
    start: Floats,
    *,
    twins: Twins | None = None,
    damping: float = 0.0,
    rough: bool = False,
    dear_jacobian: bool = False,
) -> Solution:
    """Solve ``step(x) = x + constant``. The Jacobian is dense, and its diagonal is not read.

    ``twins`` numbers the classes of nodes known to score alike. If power steps soon shrink to
    1e-6, a ``rough`` solution stops there, its error unchecked. A ``dear_jacobian`` costs dozens
    of steps, so that many are tried first.
    """
    if rough and (quick := _accelerated(step, start, USABLE, _POWER_STEPS)):
        return quick
    many = len(start) > _MANY_NODES
    most = _MOST_PLAIN_STEPS if many else _STEPS_TO_A_JACOBIAN
    if (many or dear_jacobian) and (plain := _without_jacobian(step, start, damping, most)):
        return plain
    found = _solve(step, jacobian, start, damping)
    if twins is None or found.error <= TOLERANCE:
        return found.checked()
    # Rounding cannot balance two barely linked groups. If they are twins, it need not.
    classes = twins()
    _, one_of_each = np.unique(classes, return_index=True)
    if len(one_of_each) == len(classes):
        return found.checked()
    members = np.eye(len(one_of_each))[classes]
    merged = _solve(
        lambda logs: step(logs[classes])[one_of_each],
        lambda logs: jacobian(logs[classes])[one_of_each] @ members,
        start[one_of_each],
        damping,
    )
    logs, iterations = merged.logs[classes], found.iterations + merged.iterations
    return Solution(logs - log_sum(logs), iterations, merged.error, merged.spread).checked()


def leading_eigenvector(matrix: sparse.csr_array, twins: Twins | None = None) -> Solution:
    """The Perron vector of a connected, non-negative matrix with a positive diagonal."""
    return fixed_point(
        lambda logs: log_product(matrix, logs),
        lambda logs: term_shares(matrix, logs).toarray(),
        np.log(matrix.sum(axis=1)),
        twins=twins,
    )


def _without_jacobian(step: Map, start: Floats, damping: float, most: int) -> Solution | None:
    """The solution by power steps alone, if its error can be shown to be within the tolerance.

    Nudge the top score, and take ``k`` steps. If every score has followed by at least ``δ`` of the
    nudge, ``Jᵏ`` shrinks the range of any vector by ``1 − δ`` (Doeblin's condition). The error is
    then at most ``k / δ`` times the last step. A barely linked group does not follow, and fails.
    """

    def damped(logs: Floats) -> Floats:
        scale = log_sum(logs)
        return damping * logs + (1 - damping) * (step(logs - scale) + scale)

    found = _accelerated(damped, start, 0, most)
    if found is None:
        return None
    following = damped(found.logs) - found.logs
    spread, drift = float(np.ptp(following)), following.mean()
    last_step = spread + _rounding(found.logs)
    nudged = found.logs.copy()
    nudged[found.logs.argmax()] += _NUDGE
    for count in range(1, _MOST_PROBES + 1):
        nudged = damped(nudged) - drift
        followed = float((nudged - found.logs).min() - count * last_step) / _NUDGE
        if count * last_step <= TOLERANCE * followed:
            error = count * last_step / followed
            return Solution(found.logs, found.iterations, error, spread / (1 - damping))
    return None


def _rounding(logs: Floats) -> float:
    return EPSILON * (2 + float(np.abs(logs).max()))


def _accelerated(step: Map, logs: Floats, near: float, most: int) -> Solution | None:
    """Power steps with Anderson's extrapolation, if at ``most`` this many shrink to ``near``."""
    past: deque[tuple[Floats, Floats]] = deque(maxlen=_REMEMBERED)
    for count in range(1, most + 1):
        following = step(logs)
        following -= following.mean()
        residual = following - logs
        if (spread := float(np.ptp(residual))) <= max(near, 16 * _rounding(following)):
            return Solution(following - log_sum(following), count, spread, spread)
        # Extrapolation assumes that the map is nearly linear, which it is not from afar.
        if spread > 1:
            past.clear()
        past.append((following, residual))
        moves, changes = np.diff(past, axis=0).transpose(1, 2, 0)
        logs = following - moves @ np.linalg.lstsq(changes, residual, rcond=1e-8)[0]
    return None


def _solve(step: Map, jacobian: Map, start: Floats, damping: float) -> Solution:
    logs, residual, iterations = _power_steps(step, start, damping, _NEAR)
    inverse = _newton_inverse(jacobian(logs), logs)
    radius, moved, previous = 4.0, 0.0, np.inf
    for _ in range(_NEWTON_STEPS):
        correction = inverse @ (residual - residual[logs.argmax()])
        size = float(np.ptp(correction))
        rounding = EPSILON * (2 + np.abs(logs) + np.abs(residual))
        noise = float((np.abs(inverse) @ rounding).max())
        settled = size <= max(TOLERANCE / 100, 4 * noise)
        # The Jacobian is the dear part, so it is kept while it still describes the map.
        if moved > 10 * _NEAR or (moved and not settled and size > previous / 4):
            inverse, moved = _newton_inverse(jacobian(logs), logs), 0.0
            continue
        if settled:
            break
        if size > radius:
            correction *= radius / size
            radius = min(2 * radius, _LONGEST_STEP)
        # A long jump lands roughly, and power steps smooth that for far less than a Jacobian.
        near = _NEAR if size > 1 else np.inf
        logs, residual, steps = _power_steps(step, logs + correction, damping, near)
        iterations, moved, previous = iterations + steps, moved + size, size
    return Solution(logs, iterations, size + noise, float(np.ptp(residual)))


def _power_steps(
    step: Map, logs: Floats, damping: float, near: float
) -> tuple[Floats, Floats, int]:
    """Take steps until one is at most ``near``. Gives the point, its next step, and their count."""
    count = 0
    while True:
        logs = logs - log_sum(logs)
        residual, count = step(logs) - logs, count + 1
        if count == _POWER_STEPS or np.ptp(residual) <= near:
            return logs, residual, count
        logs = logs + (1 - damping) * residual


def _newton_inverse(jacobian: Floats, logs: Floats) -> Floats:
    """Invert ``I − J`` with the top score held still and the eigenvalue unknown in its place."""
    # Far weaker links would fill the inverse with subnormal numbers, which are very slow.
    system = -jacobian - 1e-30
    np.fill_diagonal(system, 0)
    # 1 − J_ii would cancel where a lender depends almost only on itself. The sliver added keeps
    # the system solvable, with the right sign, when a link is too weak for float64.
    np.fill_diagonal(system, 1e-13 - system.sum(axis=1))
    anchor = logs.argmax()
    system[:, anchor] = 1
    inverse: Floats = np.linalg.inv(system).astype(float, copy=False)
    inverse[anchor] = 0
    return inverse
