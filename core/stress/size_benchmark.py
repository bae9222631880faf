"""What a shock's size alone says about its impact, whatever the network."""

from collections.abc import Callable
from operator import mul

from core.errors import InputError

_TOLERANCE = 1e-9
_MOST_ROUNDS = 100_000


def size_benchmark(direct: float, transmission: float = 1.0) -> float:
    """The amplified impact if distress were spread evenly over all lenders.

    From ``h = d = direct``, each round ``d ← τ (1 − h) d`` and ``h ← h + d``. It stops as DebtRank
    does. A shock's *excess* is its amplified impact less this benchmark.

    >>> round(size_benchmark(0.3), 3), size_benchmark(1.0)
    (0.373, 0.0)
    """
    return even_spread(direct, transmission, mul)


def even_spread(direct: float, transmission: float, step: Callable[[float, float], float]) -> float:
    """The same for any model's ``step``, which takes ``1 − h`` and ``τ d``."""
    # A sum of shares can pass 1 by a rounding error.
    if not (0 <= direct <= 1 + 1e-12 and 0 <= transmission <= 1):
        raise InputError(
            "The direct share ({direct}) and the transmission rate ({rate}) must be from 0 to 1.",
            direct=direct,
            rate=transmission,
        )
    direct = min(float(direct), 1.0)
    fresh, amplified = direct, 0.0
    for _ in range(_MOST_ROUNDS):
        fresh = step(1 - direct - amplified, transmission * fresh)
        amplified += fresh
        if fresh <= _TOLERANCE * direct:
            break
    return amplified
