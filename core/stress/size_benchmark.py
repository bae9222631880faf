"""What a shock's size alone says about its impact, whatever the network."""

import numpy as np

from core.arrays import Floats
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
        fresh *= transmission * (1 - direct - amplified)
        amplified += fresh
        if fresh <= _TOLERANCE * direct:
            break
    return amplified


def total_ceiling(direct: Floats) -> Floats:
    """The most total impact that any network can make of a direct share: ``√(2d − d²)``.

    DebtRank's matrix ``M`` is symmetric under the credit-weighted product ``⟨·,·⟩``. A round loses
    ``⟨h, MΔh⟩`` of the fresh distress and all of ``d`` is lost in the end, so that
    ``2d ≥ ⟨h, Mh⟩ + Σ ⟨Δh, MΔh⟩``. By Jensen's inequality, ``⟨x, Mx⟩ ≥ ⟨x, 1⟩²``.
    """
    return np.sqrt(np.maximum(direct * (2 - direct), 0))
