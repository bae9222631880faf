"""Elementary symmetric polynomials, which sum over all sub-hyperedges without listing any."""

import numpy as np

from core.arrays import Floats

_SAFE_EXPONENT = 600


def without_each(logs: Floats, degree: int) -> Floats:
    """For each entry of a row, ``ln e_degree`` of the row's other entries, given as logarithms.

    Rows have more than ``degree`` entries, and are padded with ``−inf``.

    >>> np.exp(without_each(np.log([[1.0, 2.0, 3.0]]), 2))
    array([[6., 3., 2.]])
    """
    # In units of this entry every result is at least 1, so underflow on the way cannot matter.
    width = logs.shape[1]
    unit: Floats = np.sort(logs, axis=1)[:, [width - 1 - degree]]
    logs = logs - unit
    subsets = min(width * np.log(2), degree * np.log(width))
    if np.maximum(logs, 0).sum(axis=1).max() + subsets > _SAFE_EXPONENT:
        return _tables(logs, degree, np.logaddexp, np.add, -np.inf, 0) + degree * unit
    return np.log(_tables(np.exp(logs), degree, np.add, np.multiply, 0, 1)) + degree * unit


def _tables(
    values: Floats, degree: int, add: np.ufunc, multiply: np.ufunc, zero: float, one: float
) -> Floats:
    # Prefix and suffix tables, because removing one factor by subtraction cancels catastrophically.
    both_ways = np.stack([values.T, values.T[::-1]], axis=1)
    table = np.empty((len(both_ways), degree + 1, *both_ways.shape[1:]))
    table[:, 0], table[0, 1:] = one, zero
    for position, value in enumerate(both_ways[:-1]):
        before, after = table[position], table[position + 1, 1:]
        add(before[1:], multiply(value, before[:-1], out=after), out=after)
    sums: Floats = add.reduce(multiply(table[:, :, 0], table[::-1, ::-1, 1]), axis=1)
    return sums.T
