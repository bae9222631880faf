"""How firmly a ranking stands when the borrowers are drawn again."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from core.arrays import Indices
from core.centrality.bootstrap.reweighted import rank_together
from core.centrality.metrics import rank_again
from core.centrality.ranking import Ranking
from core.errors import InputError, Message, MetricError, message
from core.network.credit import CreditNetwork
from core.parallel import parallel_map
from core.progress import Progress, ignore
from core.seeds import seeded

RESAMPLES = 200
FEWEST_RESAMPLES = 20
MOST_RESAMPLES = 5000
COVERAGE = 0.9

# All in links × resamples.
_USUAL_WORK = 100_000_000
_MOST_WORK = 400_000_000
_AT_ONCE = 1_500_000
_BETWEEN_REPORTS = 10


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
            "The metric could not be computed in {failed} of {count} resamples. The likely ranges "
            "come from the rest.",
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
    check_top(network, top)
    _check_resamples(network, resamples)
    ranks, listed = [], []
    for outcome in resampled_ranks(network, ranking, resamples, seed, progress):
        ranks.append(outcome[0])
        listed.append(outcome[1][:top])
    if len(ranks) < resamples / 2:
        raise MetricError(
            "{metric} could be computed in only {count} of {resamples} resamples: too few "
            "borrowers are shared. Rank by the number of borrowers or the amount lent.",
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


def most_resamples(network: CreditNetwork) -> int:
    return int(np.clip(_MOST_WORK // network.exposures.nnz, FEWEST_RESAMPLES, MOST_RESAMPLES))


def usual_resamples(network: CreditNetwork) -> int:
    """200, or fewer on a month so large that those would take minutes."""
    twenties = _USUAL_WORK // network.exposures.nnz // FEWEST_RESAMPLES
    return int(np.clip(twenties * FEWEST_RESAMPLES, FEWEST_RESAMPLES, RESAMPLES))


def check_top(network: CreditNetwork, top: int) -> None:
    if not 1 <= top <= len(network.lenders):
        raise InputError(
            "A top of {top} is not possible: this month has {count} lenders. "
            "Choose from 1 to {count}.",
            top=top,
            count=len(network.lenders),
        )


def _check_resamples(network: CreditNetwork, resamples: int) -> None:
    most = most_resamples(network)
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
        progress(done / resamples)
        outcomes = rank_together(network, ranking, counts)
        left = [row for row, outcome in enumerate(outcomes) if outcome is None]
        for first in range(0, len(left), _BETWEEN_REPORTS):
            rows = left[first : first + _BETWEEN_REPORTS]
            progress((done + rows[0]) / resamples)
            solved = parallel_map(partial(rank_alone, network, ranking), counts[rows])
            for row, outcome in zip(rows, solved, strict=True):
                outcomes[row] = outcome
        yield from filter(None, outcomes)


def rank_alone(
    network: CreditNetwork, ranking: Ranking, counts: Indices
) -> tuple[Indices, Indices] | None:
    """Rank one resample as a network of its own, with ``counts[f]`` copies of borrower ``f``."""
    drawn, present = network.redrawn(counts)
    try:
        found = rank_again(drawn, ranking)
    except MetricError:
        return None
    ranks = np.full(len(network.lenders), len(present) - len(found.excluded) + 1)
    ranks[present] = found.ranks
    return ranks, present[found.listed]
