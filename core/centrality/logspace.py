"""Sparse products of numbers held as logarithms, which may span any order of magnitude."""

import numpy as np
from scipy import sparse

from core.arrays import Floats

# Far enough above underflow that a term lost to it cannot show in the sum.
_SAFE_SUM = 1e-280


def log_sum(logs: Floats) -> float:
    """``ln Σ exp(logs)``."""
    top = logs.max()
    return float(top + np.log(np.exp(logs - top).sum()))


def log_product(matrix: sparse.csr_array, logs: Floats) -> Floats:
    """``ln(M exp(logs))`` for a positive ``M`` with no empty row."""
    top = logs.max()
    sums: Floats = matrix @ np.exp(logs - top)
    if sums.min() > _SAFE_SUM:
        return np.log(sums) + float(top)
    scaled, tops = _scaled_terms(matrix, logs)
    sums = np.add.reduceat(scaled, matrix.indptr[:-1])
    return np.log(sums) + tops


def term_shares(matrix: sparse.csr_array, logs: Floats) -> sparse.csr_array:
    """Each term's share of its row in :func:`log_product`, which is also its derivative."""
    scaled, _ = _scaled_terms(matrix, logs)
    scaled /= np.add.reduceat(scaled, matrix.indptr[:-1]).repeat(np.diff(matrix.indptr))
    return sparse.csr_array((scaled, matrix.indices, matrix.indptr), shape=matrix.shape)


def _scaled_terms(matrix: sparse.csr_array, logs: Floats) -> tuple[Floats, Floats]:
    terms = np.log(matrix.data) + logs[matrix.indices]
    tops = np.maximum.reduceat(terms, matrix.indptr[:-1])
    return np.exp(terms - tops.repeat(np.diff(matrix.indptr))), tops
