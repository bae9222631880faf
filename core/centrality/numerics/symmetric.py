"""Elementary symmetric polynomials, which sum over all sub-hyperedges without listing any.

Each column is one set, given as logarithms and padded with ``−inf``. Members are left out with
prefix and suffix tables, because removing one factor by subtraction cancels catastrophically.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from core.arrays import Floats

_SAFE_EXPONENT = 600

MOST_PLAIN_MEMBERS = 128


class _Arithmetic(NamedTuple):
    add: np.ufunc
    multiply: np.ufunc
    zero: float
    one: float


_PLAIN = _Arithmetic(np.add, np.multiply, 0, 1)
_LOGARITHMS = _Arithmetic(np.logaddexp, np.add, -np.inf, 0)


def without_each(logs: Floats, degree: int) -> Floats:
    """For each member, ``ln e_degree`` of the others. A set has more than ``degree`` members.

    >>> np.exp(without_each(np.log([[1.0], [2.0], [3.0]]), 2)).ravel()
    array([6., 3., 2.])
    """
    return _evaluate(_each, logs, degree, left_out=1)


def plain_without_each(values: Floats, degree: int) -> Floats:
    """As :func:`without_each`, for plain values from 0 to 1, and with no care for underflow.

    A running sum is a product with a triangle of ones, which is quick for a small set.

    >>> plain_without_each(np.array([[1.0], [0.5], [0.25]]), 2).ravel()
    array([0.125, 0.25 , 0.5  ])
    """
    triangles = _triangles(len(values))
    table = np.empty((degree + 1, 2, *values.shape))
    table[0] = 1
    for q in range(degree):
        np.matmul(triangles, table[q] * values if q else values, out=table[q + 1])
    sums: Floats = np.einsum("qkn,qkn->kn", table[:, 0], table[::-1, 1])
    return sums


@cache
def _triangles(size: int) -> Floats:
    """For each member, which come before it, and which after."""
    before = np.tri(size, k=-1)
    return np.stack([before, before.T])


def without_pairs(logs: Floats, degree: int) -> Floats:
    """Members × members × sets: ``ln e_degree`` without both, and ``−inf`` on the diagonal."""
    return _evaluate(_pairs, logs, degree, left_out=2)


def _evaluate(
    sums: Callable[[Floats, int, _Arithmetic], Floats], logs: Floats, degree: int, left_out: int
) -> Floats:
    # In units of this member every result is at least 1, so underflow on the way cannot matter.
    unit: Floats = np.sort(logs, axis=0)[-degree - left_out]
    logs = logs - unit
    subsets = min(len(logs) * np.log(2), degree * np.log(len(logs)))
    if np.maximum(logs, 0).sum(axis=0).max() + subsets > _SAFE_EXPONENT:
        return sums(logs, degree, _LOGARITHMS) + degree * unit
    with np.errstate(divide="ignore"):
        return np.log(sums(np.exp(logs), degree, _PLAIN)) + degree * unit


def _each(values: Floats, degree: int, using: _Arithmetic) -> Floats:
    before, after = _prefixes_and_suffixes(values, degree, using)
    sums: Floats = using.add.reduce(using.multiply(before, after), axis=1)
    return sums


def _pairs(values: Floats, degree: int, using: _Arithmetic) -> Floats:
    # Row i of `others` grows to cover every member before j but i.
    others, after = _prefixes_and_suffixes(values, degree, using)
    sums = np.full((len(values), *values.shape), using.zero, dtype=float)
    for j in range(1, len(values)):
        earlier = others[:j]
        sums[:j, j] = sums[j, :j] = using.add.reduce(using.multiply(earlier, after[j]), axis=1)
        using.add(earlier[:, 1:], using.multiply(values[j], earlier[:, :-1]), out=earlier[:, 1:])
    return sums


def _prefixes_and_suffixes(
    values: Floats, degree: int, using: _Arithmetic
) -> tuple[Floats, Floats]:
    """Members × ``q`` × sets: ``e_q`` of those before, and ``e_{degree−q}`` of those after."""
    both_ways = np.stack([values, values[::-1]], axis=1)
    table = np.empty((len(values), degree + 1, *both_ways.shape[1:]))
    table[:, 0], table[0, 1:] = using.one, using.zero
    for position, value in enumerate(both_ways[:-1]):
        before, after = table[position], table[position + 1, 1:]
        using.add(before[1:], using.multiply(value, before[:-1], out=after), out=after)
    return table[:, :, 0], table[::-1, ::-1, 1]
