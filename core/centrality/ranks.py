"""From scores to ranks: 1 plus the number of lenders ahead."""

import numpy as np
from scipy import sparse

from core.arrays import Floats, Indices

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
    for close in np.split(listed, 1 + np.flatnonzero(-np.diff(logs[listed]) > _CLEAR_LEAD)):
        if len(close) == 1:
            continue
        holds = edges_of[close].astype(bool).toarray()
        own = np.array([_sums_without(terms[mine], holds[:, mine]) for mine in holds])
        ranks[close] = ranks[close[0]] + (own + TIE < own.T).sum(axis=1)
        same_score = np.abs(logs[close, None] - logs[close]) <= TIE
        thin = (same_score & (ranks[close, None] != ranks[close])).any(axis=1)
        deciding[close[thin]] = np.where(holds[thin], terms, -np.inf).argmax(axis=1)
    return ranks, deciding


def _sums_without(terms: Floats, holds: Floats) -> Floats:
    """For each row of ``holds``, the log sum of the terms that it lacks."""
    sums: Floats = np.logaddexp.reduce(np.where(holds, -np.inf, terms), axis=1)
    return sums
