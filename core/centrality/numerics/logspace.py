"""Sparse products of numbers held as logarithms, which may span any order of magnitude."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from core.arrays import Floats, Indices

# Far enough above the floor that a term raised to it cannot show in the sum.
_SAFE_SUM = 1e-250
# Below this lie the subnormal numbers, which are many times slower.
_FLOOR = -650.0
_BAND = 600.0


def log_sum(logs: Floats) -> float:
    """``ln Σ exp(logs)``."""
    top = logs.max()
    return float(top + np.log(np.exp(logs - top).sum()))


def log_product(matrix: sparse.csr_array, logs: Floats) -> Floats:
    """``ln(M exp(logs))`` for a positive ``M`` with no empty row."""
    top = float(logs.max())
    sums: Floats = matrix @ np.exp(np.maximum(logs - top, _FLOOR))
    faint = np.flatnonzero(sums < _SAFE_SUM)
    sums[faint] = 1
    result = np.log(sums) + top
    if len(faint):
        sizes = matrix.indptr[faint + 1] - matrix.indptr[faint]
        starts = sizes.cumsum() - sizes
        entries = (matrix.indptr[faint] - starts).repeat(sizes) + np.arange(sizes.sum())
        terms = np.log(matrix.data[entries]) + logs[matrix.indices[entries]]
        scaled, tops = _scaled_rows(terms, starts, sizes)
        result[faint] = np.log(np.add.reduceat(scaled, starts)) + tops
    return result


def term_shares(matrix: sparse.csr_array, logs: Floats) -> sparse.csr_array:
    """Each term's share of its row in :func:`log_product`, which is also its derivative."""
    starts, sizes = matrix.indptr[:-1], np.diff(matrix.indptr)
    scaled, _ = _scaled_rows(np.log(matrix.data) + logs[matrix.indices], starts, sizes)
    scaled /= np.add.reduceat(scaled, starts).repeat(sizes)
    return sparse.csr_array((scaled, matrix.indices, matrix.indptr), shape=matrix.shape)


def log_image(linear: Callable[[Floats], Floats], logs: Floats) -> Floats:
    """``ln linear(exp(logs))`` for any non-negative linear map, one band of magnitudes at a time.

    >>> log_image(np.cumsum, np.array([-5000.0, 0.0]))
    array([-5000.,     0.])
    """
    parts = []
    while (top := float(logs.max())) > -np.inf:
        band = logs >= top - _BAND
        with np.errstate(divide="ignore"):
            parts.append(top + np.log(linear(np.exp(np.where(band, logs - top, -np.inf)))))
        logs = np.where(band, -np.inf, logs)
    total: Floats = np.logaddexp.reduce(parts) if len(parts) > 1 else parts[0]
    return total


def _scaled_rows(terms: Floats, starts: Indices, sizes: Indices) -> tuple[Floats, Floats]:
    tops = np.maximum.reduceat(terms, starts)
    return np.exp(np.maximum(terms - tops.repeat(sizes), _FLOOR)), tops
