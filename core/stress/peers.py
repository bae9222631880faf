"""A shock beside random shocks of about the same size."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Indices
from core.errors import Message, message
from core.network.credit import CreditNetwork
from core.seeds import seeded
from core.stress.debtrank import Cascade, Contagion
from core.stress.worst import sets_within

DRAWS = 100
FEWEST = 20
_CLOSE = 0.05
_MOST_LISTED = 1_000_000
_SWEEPS = 30
_MOST_STEPS = 2000
# In lenders² × rounds × sets: a small shock takes thousands of rounds, so it gets fewer peers.
_WORK = 5e9


@dataclass(frozen=True, eq=False)
class SizeCheck:
    """A shock's size ``benchmark`` and ``excess``, and the excess of each of its random ``peers``.

    ``percentile`` is the share of peers with a smaller excess, ties counting half. Where there is
    none, ``limit`` says why. ``same_count`` tells if each peer has as many lenders as the shock.
    """

    benchmark: float
    excess: float
    peers: Floats
    percentile: float | None
    limit: Message | None
    same_count: bool = False


def size_check(network: CreditNetwork, cascade: Cascade, *, seed: int = 0) -> SizeCheck:
    """Compare a shock with up to 100 distinct random sets whose direct share is within 5% of its.

    Peers of a shock to lenders are as many lenders or, if too few such sets exist, any number of
    them, distressed at its credit-weighted mean level. Peers of a shock to borrowers are borrowers
    in default. Excesses are compared, to allow for what difference in size is left.
    """
    random, model = seeded(seed), cascade.model
    benchmark = model.size_benchmark(cascade.direct)
    excess = cascade.amplified - benchmark
    wanted = min(DRAWS, int(_WORK / (len(network.lenders) ** 2 * cascade.rounds)))
    if wanted < FEWEST or not cascade.direct:
        limit = message("This shock is too small or too slow to compare with random ones.")
        return SizeCheck(benchmark, excess, np.empty(0), None, limit)

    contagion = Contagion(network, model)
    same_count = False
    if cascade.lenders:
        own = np.flatnonzero(cascade.history[0])
        held = float(contagion.shares[own].sum())
        sets = _equally_many(contagion.shares, own, wanted, random)
        same_count = len(sets) >= FEWEST
        if not same_count:
            sets = _random_sets(contagion.shares, held, wanted, random, own)
        levels = np.zeros((len(sets), len(network.lenders)))
        for row, members in zip(levels, sets, strict=True):
            row[members] = min(cascade.direct / held, 1)
    else:
        debts = model.transmission * network.debt / network.debt.sum()
        sets = _random_sets(debts, cascade.direct, wanted, random, np.empty(0, dtype=np.intp))
        hits = [network.exposures @ np.bincount(one, minlength=len(debts)) for one in sets]
        first_hits = np.reshape(hits, (-1, len(network.lenders))) / network.credit
        levels = np.minimum(model.transmission * first_hits, 1)
    if len(sets) < FEWEST:
        limit = message(
            "There are too few random shocks of this size to compare with: {fewest} are needed, "
            "and the search found {count}.",
            count=len(sets),
            fewest=FEWEST,
        )
        return SizeCheck(benchmark, excess, np.empty(0), None, limit)

    ends = contagion.spread(levels)
    curve = [model.size_benchmark(direct) for direct in ends.direct.tolist()]
    peers = np.sort(ends.total - ends.direct - curve)
    below, above = (peers < excess - 1e-9).mean(), (peers > excess + 1e-9).mean()
    return SizeCheck(benchmark, excess, peers, float(1 + below - above) / 2, None, same_count)


def _equally_many(
    shares: Floats, own: Indices, wanted: int, random: np.random.Generator
) -> list[Indices]:
    """Draw from the list of all such sets or, where they are too many to list, by a random walk."""
    by_size, target = np.argsort(-shares, kind="stable"), shares[own].sum()
    low, high = target * (1 - _CLOSE), target * (1 + _CLOSE)
    every = sets_within(shares[by_size], len(own), low, high, _MOST_LISTED // len(own))
    if every is None:
        sets = _swapped_sets(shares, own, wanted, random)
    else:
        sets = by_size[every[random.choice(len(every), min(wanted + 1, len(every)), replace=False)]]
    distinct = random.permutation(np.unique(np.sort(sets, axis=1), axis=0))
    return list(distinct[(distinct != own).any(axis=1)][:wanted])


def _swapped_sets(
    shares: Floats, own: Indices, wanted: int, random: np.random.Generator
) -> Indices:
    """Walk away from ``own``, each step swapping a member for any lender that keeps the share."""
    by_size = np.argsort(shares, kind="stable")
    sizes, target = shares[by_size], shares[own].sum()
    sets = np.tile(np.argsort(by_size)[own, None], wanted)  # One column a set.
    steps = min(_SWEEPS * len(own), _MOST_STEPS)
    for step, chances in enumerate(random.random((steps, wanted))):
        members = sets[step % len(own)]
        rest = sizes.take(sets).sum(axis=0) - sizes.take(members)
        first = sizes.searchsorted(target * (1 - _CLOSE) - rest)
        last = sizes.searchsorted(target * (1 + _CLOSE) - rest, "right")
        drawn = first + (chances * (last - first)).astype(np.intp)
        np.copyto(members, drawn, where=(last > first) & (sets != drawn).all(axis=0))
    return by_size[sets.T]


def _random_sets(
    shares: Floats, target: float, wanted: int, random: np.random.Generator, own: Indices
) -> list[Indices]:
    """Fill each set in a random order, passing over whoever would overshoot."""
    low, high = target * (1 - _CLOSE), target * (1 + _CLOSE)
    small_enough = np.flatnonzero(shares <= high)
    found: dict[bytes, Indices] = {}
    for _ in range(3 * wanted):
        queue, chosen, held = random.permutation(small_enough), [own[:0]], 0.0
        while held < low and len(queue := queue[shares[queue] <= high - held]):
            running = held + shares[queue].cumsum()
            count = max(1, min(running.searchsorted(low) + 1, running.searchsorted(high, "right")))
            chosen.append(queue[:count])
            queue, held = queue[count:], running[count - 1]
        members = np.sort(np.concatenate(chosen))
        if held >= low and not np.array_equal(members, own):
            found[members.tobytes()] = members
        if len(found) == wanted:
            break
    return list(found.values())
