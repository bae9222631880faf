"""Random numbers that anyone can draw again."""

from numbers import Integral

import numpy as np

from core.errors import InputError


def seeded(seed: int) -> np.random.Generator:
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError("The seed is {value}. Give a whole number of 0 or more.", value=seed)
    return np.random.default_rng(int(seed))
