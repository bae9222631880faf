"""The set of lenders whose joint failure does the most harm."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import comb
from typing import Literal, get_args

import numpy as np

from core.arrays import Floats, Indices
from core.errors import InputError, Message, listing, message
from core.network.credit import CreditNetwork
from core.progress import Progress, ignore, stage
from core.stress.debtrank import Cascade, Contagion
from core.stress.model import PAPER_MODEL, StressModel
from core.stress.screening import Screen

Objective = Literal["total", "amplified"]

# In lenders² × sets. These allow all five of the 20 largest among 500 lenders.
_STAGE_WORK = 4e9
_GREEDY_WORK = 1e11
_EXHAUSTIVE_WORK = 5e11
_MOST_SETS = 25_000
_MOST_EXHAUSTIVE = 5_000_000
_MOST_MEMBERS = 50_000_000
_CLIMBS = 4
_MOST_SWAPS = 30


@dataclass(frozen=True, eq=False)
class WorstSet:
    """The ``cascade`` of the worst set found, after ``tried`` sets.

    It is ``exhaustive`` if every other set was either run or ruled out by a bound of the model.
    """

    cascade: Cascade
    objective: str
    exhaustive: bool
    tried: int

    @property
    def value(self) -> float:
        return self.cascade.total if self.objective == "total" else self.cascade.amplified

    @property
    def label(self) -> Message:
        return message("proven worst") if self.exhaustive else message("best found")


def worst_set(
    network: CreditNetwork,
    size: int,
    objective: Objective = "total",
    *,
    starts: Iterable[Sequence[str]] = (),
    model: StressModel = PAPER_MODEL,
    exhaustive: bool = False,
    progress: Progress = ignore,
) -> WorstSet:
    """Search for the ``size`` lenders whose failure has the largest total or amplified impact.

    It tries the ``starts``, a greedy choice, every set among the largest lenders, and swaps from
    the best of those. Then, if few enough sets could still do better, it tries them all.
    Among a thousand lenders or more, only the largest are added or swapped in.
    ``exhaustive`` raises that limit, and refuses where even then there are too many.

    >>> import pandas as pd
    >>> loans = pd.DataFrame({"lender": list("ABBC"), "borrower": list("ffgg"), "amount": 1})
    >>> found = worst_set(CreditNetwork.from_frame(loans), 1)
    >>> found.cascade.lenders, found.exhaustive
    (('B',), True)
    """
    check_search(network, size, objective)
    count = len(network.lenders)
    contagion = Contagion(network, model)
    largest_first = np.argsort(-network.credit, kind="stable")
    place = np.argsort(largest_first)
    shares = contagion.shares[largest_first]
    passing = contagion.passing[largest_first[:, None], largest_first]
    budget = int(np.clip(_STAGE_WORK / count**2, 100, _MOST_SETS))
    # That is every lender, up to some 900 of them.
    candidates = min(count, max(budget // 5, 2 * size))

    def screen() -> Screen:
        return Screen(passing, shares, model, amplified=objective == "amplified")

    search = screen()
    given = [[place[network.lender_position(lender)] for lender in start] for start in starts]
    seeds = [list(range(size)), *(start for start in given if len(set(start)) == size)]
    search.offer(np.array(seeds), ignore)
    chosen: Indices = np.empty((1, 0), dtype=np.intp)
    for done in range(size):
        step = screen()
        step.offer(_with_one_more(chosen, candidates), stage(progress, 0, 0.2, done, size))
        chosen = step.leaders(1)
        search.tried += step.tried
    search.offer(chosen, ignore)

    pool = max(m for m in range(size, count + 1) if comb(m, size) <= budget)
    search.offer(np.array(list(combinations(range(pool), size))), stage(progress, 0.2, 0.5))
    proven = pool == count
    if not proven:
        for done, start in enumerate(search.leaders(_CLIMBS)):
            climbing = stage(progress, 0.5, 0.6, done, _CLIMBS)
            _climb(search, start, candidates, budget, climbing)
        most = min(_EXHAUSTIVE_WORK / count**2, _MOST_EXHAUSTIVE) if exhaustive else 2 * budget
        most = int(min(most, _MOST_MEMBERS / size))
        rivals = sets_within(shares, size, *search.window(), most)
        if rivals is not None:
            search.offer(rivals, stage(progress, 0.6, 1))
            proven = True
        elif exhaustive:
            raise InputError(
                "An exhaustive search for {size} lenders would have to try more than {most:,} "
                "sets, which is the limit. Choose fewer lenders, or accept the best set found.",
                size=size,
                most=most,
            )

    members = largest_first[search.leaders(1)[0]]
    levels = np.zeros(count)
    levels[members] = 1
    cascade = contagion.cascade(levels, tuple(network.lenders[i] for i in members))
    progress(1)
    return WorstSet(cascade, objective, proven, search.tried)


def check_search(network: CreditNetwork, size: int, objective: str) -> None:
    """Refuse a search that is impossible, or too large to finish."""
    count = len(network.lenders)
    if objective not in get_args(Objective):
        raise InputError(
            'There is no objective "{name}". Choose from: {choices}.',
            name=objective,
            choices=listing(get_args(Objective)),
        )
    if not 1 <= size <= count:
        raise InputError(
            "A set of {size} lenders is not possible: this month has {count}. "
            "Choose from 1 to {count}.",
            size=size,
            count=count,
        )
    most = max(int(_GREEDY_WORK / count**3), 5)
    if size > most:
        raise InputError(
            "A search for {size} among {count} lenders is too large to finish. "
            "Choose at most {most}, or raise the minimum debt.",
            size=size,
            count=count,
            most=most,
        )


def sets_within(shares: Floats, size: int, low: float, high: float, most: int) -> Indices | None:
    """Every set whose ``shares``, given largest first, sum to between ``low`` and ``high``.

    ``None`` if that takes more than ``most`` sets, or as many beginnings of sets.

    >>> sets_within(np.array([0.5, 0.3, 0.15, 0.05]), 2, 0.4, 0.6, most=10).tolist()
    [[0, 3], [1, 2]]
    """
    running = np.concatenate([[0], shares.cumsum()])
    sets, sums, first = np.empty((1, 0), dtype=np.int16), np.zeros(1), np.zeros(1, dtype=np.intp)
    for left in range(size, 0, -1):
        # With lender j next, the rest add at most the next largest and at least the smallest.
        at_most = running[left:] - running[:-left]
        at_least = shares[: len(at_most)] + running[-1] - running[len(shares) + 1 - left]
        first = np.maximum(first, np.searchsorted(-at_least, sums - high))
        counts = np.maximum(np.searchsorted(-at_most, sums - low, side="right") - first, 0)
        if counts.sum() > most:
            return None
        parent = np.arange(len(sets)).repeat(counts)
        added = np.arange(len(parent)) + (first - counts.cumsum() + counts)[parent]
        sets = np.column_stack([sets[parent], added.astype(np.int16)])
        sums, first = sums[parent] + shares[added], added + 1
    return sets


def _with_one_more(sets: Indices, count: int) -> Indices:
    """Each set with each of the first ``count`` lenders that it lacks."""
    rows, added = (sets[:, :, None] != np.arange(count)).all(axis=1).nonzero()
    return np.column_stack([sets[rows], added])


def _climb(search: Screen, start: Indices, count: int, budget: int, progress: Progress) -> None:
    """Swap one member for another of the first ``count`` lenders while that does more harm."""
    local = search.fresh()
    local.offer(start[None, :], ignore)
    size = len(start)
    passes = int(np.clip(budget // (size * (count - size + 1)), 1, _MOST_SWAPS))
    for done in range(passes):
        before = local.best
        without_one = np.array([np.delete(local.leaders(1)[0], i) for i in range(size)])
        local.offer(_with_one_more(without_one, count), stage(progress, 0, 1, done, passes))
        if local.best <= before:
            break
    search.tried += local.tried
    search.offer(local.leaders(1), ignore)
