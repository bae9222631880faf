"""How firmly a ranking stands when the borrowers are drawn again."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.arrays import Indices
from core.centrality.metrics import rank
from core.centrality.ranking import Ranking
from core.centrality.reweighted import rank_together
from core.errors import InputError, Message, MetricError, message
from core.network.credit import CreditNetwork
from core.progress import Progress, ignore
from core.seeds import seeded

RESAMPLES = 200
FEWEST_RESAMPLES = 20
MOST_RESAMPLES = 5000
COVERAGE = 0.9

# Both in links × resamples.
_MOST_WORK = 400_000_000
_AT_ONCE = 1_500_000


@dataclass(frozen=True, eq=False)
class Intervals:
    """A ``table`` of ``lender``, ``rank``, ``low``, ``median``, ``high`` and ``chance``.

    Nine resamples in ten rank the lender from ``low`` to ``high``, and ``chance`` is the share of
    them that list it in the ``top``. Those in which the metric ``failed`` are left out.
    """

    metric: str
    top: int
    resamples: int
    seed: int
    failed: int
    table: pd.DataFrame

    @property
    def warning(self) -> Message | None:
        if not self.failed:
            return None
        return message(
            "The metric could not be computed in {failed} of {count} resamples. "
            "The intervals come from the rest.",
            failed=self.failed,
            count=self.resamples,
        )


def rank_intervals(
    network: CreditNetwork,
    ranking: Ranking,
    *,
    top: int = 5,
    resamples: int = RESAMPLES,
    seed: int = 0,
    progress: Progress = ignore,
) -> Intervals:
    """Draw as many borrowers as there are, with replacement, and rank again at the same order.

    A borrower drawn twice counts as two. A lender left with no borrower scores 0.
    """
    check_resampling(network, top, resamples)
    ranks, listed = [], []
    for outcome in resampled_ranks(network, ranking, resamples, seed, progress):
        ranks.append(outcome[0])
        listed.append(outcome[1][:top])
    if len(ranks) < resamples / 2:
        raise MetricError(
            "{metric} could be computed in only {count} of {resamples} resamples: too few "
            "borrowers are shared. Choose BIP_degree or BIP_strength.",
            metric=ranking.metric,
            count=len(ranks),
            resamples=resamples,
        )
    ordered = np.sort(ranks, axis=0)[:, ranking.listed]
    tail = int(len(ranks) * (1 - COVERAGE) / 2 + 1e-9)
    in_top = np.bincount(np.concatenate(listed), minlength=len(network.lenders))
    table = pd.DataFrame(
        {
            "lender": ranking.top(len(network.lenders)),
            "rank": ranking.ranks[ranking.listed],
            "low": ordered[tail],
            "median": ordered[(len(ranks) - 1) // 2],
            "high": ordered[-1 - tail],
            "chance": in_top[ranking.listed] / len(ranks),
        }
    )
    return Intervals(ranking.metric, top, resamples, seed, resamples - len(ranks), table)


def check_resampling(network: CreditNetwork, top: int, resamples: int) -> None:
    """Refuse a resampling that is meaningless, or too large to finish."""
    if not 1 <= top <= len(network.lenders):
        raise InputError(
            "A top of {top} is not possible: this month has {count} lenders. "
            "Choose from 1 to {count}.",
            top=top,
            count=len(network.lenders),
        )
    most = int(np.clip(_MOST_WORK // network.exposures.nnz, FEWEST_RESAMPLES, MOST_RESAMPLES))
    if not FEWEST_RESAMPLES <= resamples <= most:
        raise InputError(
            "{count:,} resamples are not possible on this month. Choose from {fewest} to {most:,}.",
            count=resamples,
            fewest=FEWEST_RESAMPLES,
            most=most,
        )


def resampled_ranks(
    network: CreditNetwork, ranking: Ranking, resamples: int, seed: int, progress: Progress = ignore
) -> Iterator[tuple[Indices, Indices]]:
    """For each resample that has a ranking: all lenders' ranks, and those present in list order."""
    random, borrowers = seeded(seed), len(network.borrowers)
    height = max(1, _AT_ONCE // network.exposures.nnz)
    for done in range(0, resamples, height):
        draws = [
            random.integers(borrowers, size=borrowers) for _ in range(done, resamples)[:height]
        ]
        counts = np.array([np.bincount(drawn, minlength=borrowers) for drawn in draws])
        for row, quick in enumerate(rank_together(network, ranking, counts)):
            progress((done + row) / resamples)
            if outcome := quick or rank_alone(network, ranking, counts[row]):
                yield outcome


def rank_alone(
    network: CreditNetwork, ranking: Ranking, counts: Indices
) -> tuple[Indices, Indices] | None:
    """Rank one resample as a network of its own, with ``counts[f]`` copies of borrower ``f``."""
    columns = np.arange(len(counts)).repeat(counts)
    exposures = network.exposures[:, columns]
    exposures.sort_indices()
    present = np.flatnonzero(np.diff(exposures.indptr))
    lenders = tuple(network.lenders[i] for i in present)
    # No metric reads the borrowers' identifiers, and there are as many borrowers as before.
    drawn = CreditNetwork(lenders, network.borrowers, exposures[present])
    try:
        found = rank(drawn, ranking.metric, order=ranking.order)
    except MetricError:
        return None
    ranks = np.full(len(network.lenders), len(present) - len(found.excluded) + 1)
    ranks[present] = found.ranks
    return ranks, present[found.listed]
