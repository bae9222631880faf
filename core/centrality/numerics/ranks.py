"""From scores to ranks: 1 plus the number of lenders ahead."""

from itertools import pairwise

import numpy as np
from scipy import sparse

from core.arrays import Flags, Floats, Indices
from core.centrality.numerics.logspace import log_image

TIE = 1e-9

# Wider than any error that a solver may leave, so a larger gap in scores is never overturned.
_CLEAR_LEAD = 1e-5


def ranks_of(logs: Floats, tie: float = TIE) -> Indices:
    """Rank log scores. Those within a relative ``tie`` share a rank.

    >>> ranks_of(np.log([5.0, 9.0, 9.0, 1.0]))
    array([3, 1, 1, 4])
    """
    return 1 + len(logs) - np.searchsorted(np.sort(logs), logs + tie, side="right")


def exact_ranks(logs: Floats, edges_of: sparse.csr_array, terms: Floats) -> tuple[Indices, Indices]:
    """Rank lenders whose scores are sums of shared log ``terms``, however one term dwarfs the rest.

    ``i`` leads ``j`` when the terms with ``i`` and without ``j`` outweigh those with ``j`` and
    without ``i``. Also gives, for each lender whose score ties with that of another rank, the
    term that hides the difference, and −1 for the others.
    """
    listed = np.argsort(-logs, kind="stable")
    ranks = np.empty_like(listed)
    ranks[listed] = np.arange(1, len(logs) + 1)
    deciding = np.full(len(logs), -1)
    breaks = 1 + np.flatnonzero(-np.diff(logs[listed]) > _CLEAR_LEAD)
    for first, after in pairwise([0, *breaks.tolist(), len(logs)]):
        if after - first == 1:
            continue
        close = listed[first:after]
        used, holds = _held(edges_of, close)
        own = _sums_apart(holds, terms[used])
        ranks[close] = ranks[close[0]] + (own + TIE < own.T).sum(axis=1)
        same_score = np.abs(logs[close, None] - logs[close]) <= TIE
        thin = (same_score & (ranks[close, None] != ranks[close])).any(axis=1)
        deciding[close[thin]] = used[np.where(holds[thin], terms[used], -np.inf).argmax(axis=1)]
    return ranks, deciding


def _held(edges_of: sparse.csr_array, lenders: Indices) -> tuple[Indices, Flags]:
    """The terms that any of these lenders has, and lenders × those terms: who has which."""
    rows = [edges_of.indices[edges_of.indptr[i] : edges_of.indptr[i + 1]] for i in lenders]
    holds = np.zeros((len(rows), edges_of.shape[1]), dtype=bool)
    for row, mine in zip(holds, rows, strict=True):
        row[mine] = True
    used = np.flatnonzero(holds.any(axis=0))
    return used, holds[:, used]


def _sums_apart(holds: Flags, terms: Floats) -> Floats:
    """In cell ``i, j``, the log sum of the terms that ``i`` has and ``j`` lacks."""
    lacks = np.transpose(~holds).astype(float)
    return log_image(lambda values: (holds * values) @ lacks, terms)
