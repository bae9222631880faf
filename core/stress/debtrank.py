"""DebtRank (Battiston et al., 2012) as Forte adapts it to shared borrowers."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from numbers import Real
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from scipy import sparse

from core.arrays import Flags, Floats, Indices, frozen
from core.centrality.ranking import Ranking
from core.errors import InputError, Message, listing, message
from core.network.credit import CreditNetwork, identifier
from core.network.projection import Links
from core.progress import Progress, ignore
from core.stress.bounds import total_ceiling
from core.stress.model import PAPER_MODEL, Channel, StressModel, given_model

MAX_ROUNDS = 100_000
NEGLIGIBLE = 1e-9
_REPORT_EVERY = 50

# From this many lenders, with at most this share of their pairs linked, sparse rounds are quicker.
_SPARSE_FROM = 1000
_SPARSE_SHARE = 0.25
_shared: WeakKeyDictionary[CreditNetwork, dict[Channel, Links]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Impact:
    """What a shock to ``lenders`` affects, as shares of all credit: ``direct + amplified``."""

    lenders: tuple[str, ...]
    direct: float
    amplified: float
    total: float
    rounds: int
    converged: bool

    @property
    def warning(self) -> Message | None:
        """Set when the rounds ran out first."""
        if self.converged:
            return None
        return message(
            "Distress was still spreading after {rounds:,} rounds, so the contagion and the total "
            "are lower bounds: the true figures are at least these.",
            rounds=self.rounds,
        )


@dataclass(frozen=True, eq=False)
class Cascade(Impact):
    """What a shock affects, and its course. Impacts are shares of all credit, from 0 to 1.

    Attributes:
        lenders: The lenders that were shocked. Empty for a shock to borrowers.
        direct: The credit that the shock itself affects.
        amplified: The credit that the rounds add.
        total: The two together.
        rounds: How many rounds were run.
        converged: False if distress was still spreading after 100,000 rounds.
        distress: Every lender's final level, from 0 to 1.
        history_rounds: The shock itself, the first hundred rounds, then rounds 2% apart, and
            the last.
        history: One row of levels for each of those, in the order of ``distress``.
        model: The stress model that was run.

    >>> import hypercredit, pandas as pd
    >>> loans = pd.DataFrame({"lender": ["A", "B"], "borrower": "f", "amount": [3, 1]})
    >>> cascade = hypercredit.shock(hypercredit.CreditNetwork.from_frame(loans), ["A"])
    >>> cascade.direct, cascade.history[1].tolist()
    (0.75, [1.0, 0.75])
    """

    distress: dict[str, float]
    history_rounds: Indices
    history: Floats
    model: StressModel = PAPER_MODEL


@dataclass(frozen=True, eq=False)
class Outcomes:
    """The ends of many shocks, one a row."""

    distress: Floats
    direct: Floats
    total: Floats
    rounds: Indices
    converged: Flags


def shared_credit(network: CreditNetwork, channel: Channel) -> Links:
    """``H diag(1/B) Hᵀ``. It takes longer than a shock, so it is kept as long as its network."""
    kept = _shared.setdefault(network, {})
    if channel not in kept:
        amounts = network.hypergraph.amounts if channel == "hypergraph" else network.exposures.T
        stakes = sparse.diags_array(1 / amounts.sum(axis=1)) @ amounts
        shared = sparse.csr_array(stakes.T @ amounts)
        count = len(network.lenders)
        if count < _SPARSE_FROM or shared.nnz > _SPARSE_SHARE * count**2:
            kept[channel] = frozen(shared.toarray())
        else:
            shared.sort_indices()
            kept[channel] = shared
    return kept[channel]


def expected_rounds(direct: Floats, transmission: float) -> Floats:
    """How long a shock lasts: in the end it fades by about ``τ (1 − √(2d))`` a round."""
    fading = 1 - transmission * (1 - total_ceiling(direct))
    rounds: Floats = -np.log(NEGLIGIBLE) / np.maximum(fading, 1e-12)
    return np.minimum(rounds, MAX_ROUNDS)


class Contagion:
    """A network ready for any number of shocks.

    A round passes ``τ M Δh`` to the lenders, with ``M = diag(1/L) H diag(1/B) Hᵀ``, and the model
    says what distress that adds. The bipartite channel uses ``W`` for ``H``.
    """

    def __init__(self, network: CreditNetwork, model: StressModel = PAPER_MODEL) -> None:
        model.check()
        self.model = model
        self.network = network
        self.shares = network.credit / network.credit.sum()
        # τ Mᵀ, because shocks are rows.
        shared, rate = shared_credit(network, model.channel), model.transmission
        self.passing: Links
        if isinstance(shared, np.ndarray):
            self.passing = rate * shared / network.credit
        else:
            passed = rate * shared.data / network.credit[shared.indices]
            self.passing = sparse.csr_array((passed, shared.indices, shared.indptr), shared.shape)

    def spread(
        self, levels: Floats, watch: Callable[[int, Floats], None] | None = None
    ) -> Outcomes:
        """Run shocks × lenders of initial distress together, each until it alone would stop.

        A shock stops after a round that adds at most 1e-9 of its direct impact. ``watch`` is given
        each round's number and the distress of the shocks still running.
        """
        direct = levels @ self.shares
        final, rounds = levels.astype(float), np.full(len(levels), MAX_ROUNDS)
        running, distress, fresh = np.arange(len(levels)), final.copy(), final.copy()
        enough = NEGLIGIBLE * direct
        for number in range(1, MAX_ROUNDS + 1):
            # Taking the step itself, not h' − h, keeps the last tiny rounds free of rounding.
            fresh = self.model.step(1 - distress, fresh @ self.passing)
            distress = np.minimum(distress + fresh, 1)
            if watch:
                watch(number, distress)
            going = fresh @ self.shares > enough
            if not going.all():
                final[running[~going]], rounds[running[~going]] = distress[~going], number
                running, enough = running[going], enough[going]
                distress, fresh = distress[going], fresh[going]
            if not len(running):
                break
        final[running] = distress
        converged = np.ones(len(levels), dtype=bool)
        converged[running] = False
        total = np.minimum(direct + (final - levels) @ self.shares, 1)
        return Outcomes(final, np.minimum(direct, 1), total, rounds, converged)

    def cascade(
        self, levels: Floats, lenders: tuple[str, ...], progress: Progress = ignore
    ) -> Cascade:
        """Run one shock and keep its course. ``lenders`` names those shocked."""
        history = {0: levels}
        due, expected = 1.0, expected_rounds(levels @ self.shares, self.model.transmission)

        def record(number: int, distress: Floats) -> None:
            nonlocal due
            if number % _REPORT_EVERY == 0:
                progress(min(number / float(expected), 1))
            if number >= due:
                history[number] = distress[0]
                due = number * 1.02 if number >= 100 else number + 1

        ends = self.spread(levels[None, :], record)
        history[int(ends.rounds[0])] = ends.distress[0]
        return Cascade(
            **vars(_impact(ends, 0, lenders)),
            distress=dict(zip(self.network.lenders, ends.distress[0].tolist(), strict=True)),
            history_rounds=frozen(np.array(list(history))),
            history=frozen(np.array(list(history.values()))),
            model=self.model,
        )


def shock(
    network: CreditNetwork,
    lenders: Iterable[str] | Mapping[str, float],
    *,
    channel: Channel = "hypergraph",
    transmission: float = 1.0,
    model: StressModel | None = None,
    progress: Progress = ignore,
) -> Cascade:
    """Distress some lenders, and follow the rounds to their end.

    Args:
        network: One month's network.
        lenders: Identifiers, which fail outright, or a mapping to levels of distress from 0 to 1.
        channel: Shorthand for the channel of a :class:`DebtRank`.
        transmission: Shorthand for its transmission rate, from 0 to 1.
        model: The stress model, in place of those two. By default the paper's.
        progress: Called now and then with the share done. A small shock takes many rounds.

    Returns:
        A :class:`Cascade`.

    Raises:
        InputError: A lender is unknown, a level or rate is out of range, or nobody is shocked.

    >>> import hypercredit, pandas as pd
    >>> loans = pd.DataFrame({"lender": ["A", "B"], "borrower": "f", "amount": 1})
    >>> hypercredit.shock(hypercredit.CreditNetwork.from_frame(loans), ["A"]).history[:3, 1]
    array([0.   , 0.5  , 0.625])
    """
    chosen = shock_levels(lenders, network.lenders)
    levels = np.zeros(len(network.lenders))
    levels[[network.lender_position(lender) for lender in chosen]] = list(chosen.values())
    model = given_model(model, channel, transmission)
    return Contagion(network, model).cascade(levels, tuple(chosen), progress)


def shock_borrowers(
    network: CreditNetwork,
    borrowers: Iterable[str] | Mapping[str, float],
    *,
    transmission: float = 1.0,
    model: StressModel | None = None,
    progress: Progress = ignore,
) -> Cascade:
    """Distress some borrowers on the bipartite network. The first hit, ``τ W g / L``, is direct.

    Args:
        network: One month's network.
        borrowers: Identifiers, which default on all their debt, or a mapping to levels from 0 to 1.
        transmission: Shorthand for the transmission rate of a :class:`DebtRank`, from 0 to 1.
        model: The stress model, in place of that. Its channel is not used.
        progress: Called now and then with the share done. A small shock takes many rounds.

    Returns:
        A :class:`Cascade`.

    Raises:
        InputError: A borrower is unknown, a level or rate is out of range, or nobody is shocked.

    >>> import hypercredit, pandas as pd
    >>> loans = pd.DataFrame({"lender": list("AAB"), "borrower": list("fgg"), "amount": [1, 1, 2]})
    >>> hypercredit.shock_borrowers(hypercredit.CreditNetwork.from_frame(loans), ["f"]).direct
    0.25
    """
    model = replace(given_model(model, transmission=transmission), channel="bipartite")
    contagion = Contagion(network, model)
    chosen = shock_levels(borrowers, network.borrowers)
    levels = np.zeros(len(network.borrowers))
    levels[[network.borrower_position(borrower) for borrower in chosen]] = list(chosen.values())
    first_hit = model.transmission * (network.exposures @ levels) / network.credit
    return contagion.cascade(np.minimum(first_hit, 1), (), progress)


def distress_table(network: CreditNetwork, cascade: Cascade) -> pd.DataFrame:
    """Each ``lender``'s ``shock``, final ``distress`` and ``credit_affected``, most first."""
    table = pd.DataFrame(
        {
            "lender": network.lenders,
            "credit": network.credit,
            "shock": cascade.history[0],
            "distress": cascade.history[-1],
            "credit_affected": cascade.history[-1] * network.credit,
        }
    )
    return table.sort_values("credit_affected", ascending=False, kind="stable", ignore_index=True)


def shock_levels(
    shocked: Iterable[str] | Mapping[str, float], choices: Iterable[str]
) -> dict[str, float]:
    """Check who is shocked and how hard. Without a level, the distress is full."""
    names = [shocked] if isinstance(shocked, str | Real) else shocked
    given = shocked if isinstance(shocked, Mapping) else dict.fromkeys(names, 1.0)
    levels = {identifier(name): level for name, level in given.items()}
    for name, level in levels.items():
        if not isinstance(level, Real) or not 0 <= float(level) <= 1:
            raise InputError(
                'The level for "{name}" is {value}. Give a number from 0 (untouched) '
                "to 1 (failed).",
                name=name,
                value=level,
            )
    if not any(levels.values()):
        raise InputError(
            "The shock is empty. Give a level above 0 to at least one of: {choices}.",
            choices=listing(choices, most=8),
        )
    return levels


def top_impacts(
    network: CreditNetwork, rankings: Mapping[str, Ranking], top: int, model: StressModel
) -> dict[str, Impact]:
    """Fail each ranking's first ``top`` lenders (Figure 9)."""
    tops = [ranking.top(top) for ranking in rankings.values()]
    # Metrics with the same top share one run, so that rounding cannot set one above the other.
    distinct = list(dict.fromkeys(map(frozenset, tops)))
    levels = np.array([[lender in failed for lender in network.lenders] for failed in distinct])
    ends = Contagion(network, model).spread(levels.astype(float))
    return {
        metric: _impact(ends, distinct.index(frozenset(failed)), failed)
        for metric, failed in zip(rankings, tops, strict=True)
    }


def _impact(ends: Outcomes, row: int, lenders: tuple[str, ...]) -> Impact:
    direct, total = float(ends.direct[row]), float(ends.total[row])
    rounds, converged = int(ends.rounds[row]), bool(ends.converged[row])
    return Impact(lenders, direct, total - direct, total, rounds, converged)
