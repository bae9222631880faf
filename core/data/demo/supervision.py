"""What the demo holds besides its loans: grades, capital returns and interbank claims.

Each part draws from its own random stream, so none of them moves the loans or another part.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats, Indices
from core.data.model.figures import Figures

Links = Callable[[int], tuple[Indices, Indices, Floats]]

# A firm's trouble is standard normal. These are the points at which grades 2 to 5 begin.
_GRADE_STEPS = np.array([1.5, 1.85, 2.1, 2.4])
_PERSISTENCE = 0.985
_LAG_MONTHS = 6


def grader(seed: int, months: int, sector_of: Indices, lenders: int) -> Callable[..., Indices]:
    """A function of a month's number and its loans' lenders and firms, which grades those loans."""
    random = np.random.default_rng([seed, 1])
    trouble = _drifting(random, months + _LAG_MONTHS, len(sector_of))
    trouble += 0.25 * _drifting(random, months + _LAG_MONTHS, sector_of.max() + 1)[:, sector_of]
    slow = random.random(lenders) < 0.2
    lag = slow * random.integers(3, _LAG_MONTHS + 1, lenders)
    leniency = random.normal(0, 0.08, lenders) + 0.2 * slow
    own_view = random.normal(0, 0.1, 1009)

    def grades(time: int, lender: Indices, firm: Indices) -> Indices:
        seen = trouble[time + _LAG_MONTHS - lag[lender], firm] - leniency[lender]
        seen += own_view[(firm * lenders + lender) % len(own_view)]
        return 1 + np.searchsorted(_GRADE_STEPS, seen)

    return grades


def _drifting(random: np.random.Generator, months: int, count: int) -> Floats:
    """Months × count standard normal values, each close to its value of the month before."""
    values = random.standard_normal((months, count))
    for time in range(1, months):
        values[time] *= np.sqrt(1 - _PERSISTENCE**2)
        values[time] += _PERSISTENCE * values[time - 1]
    return values


@dataclass(frozen=True)
class Returns:
    """``capital`` and ``rwa`` are dates × lenders, and 0 where a lender has no loan."""

    times: list[int]
    capital: Floats
    rwa: Floats

    def figures(self, lender: int, months: Sequence[str]) -> Figures:
        def dated(values: Floats) -> dict[str, float]:
            pairs = zip(self.times, values[:, lender].tolist(), strict=True)
            return {months[time]: value for time, value in pairs if value}

        return Figures(capital=dated(self.capital), rwa=dated(self.rwa))


def capital_returns(seed: int, months: Sequence[str], links: Links, lenders: int) -> Returns:
    """Returns for the first month and each quarter's end."""
    random = np.random.default_rng([seed, 2])
    times = [time for time, month in enumerate(months) if not time or int(month[5:]) % 3 == 0]
    credit, largest = np.zeros((2, len(times), lenders))
    for date, time in enumerate(times):
        lender, _, amount = links(time)
        credit[date] = np.bincount(lender, amount, lenders)
        np.maximum.at(largest[date], lender, amount)
    # The register holds only large firms. A lender with few of them has a business elsewhere.
    rwa: Floats = np.maximum(
        credit * random.lognormal(np.log(1.3), 0.15, lenders),
        largest * random.lognormal(np.log(40), 0.35, lenders),
    )
    drift = random.normal(0, 0.06, rwa.shape).cumsum(axis=0)
    ratio = 0.08 + random.lognormal(np.log(0.055), 0.45, lenders) * np.exp(drift)
    return Returns(times, np.round(ratio * rwa, -6), np.round(rwa, -6))


def interbank_market(seed: int, returns: Returns, is_bank: Flags, links: Links) -> Links:
    """Each month's creditors, debtors and amounts. Lenders borrow from a few banks each."""
    random = np.random.default_rng([seed, 3])
    size = returns.capital.mean(axis=0)
    pull = is_bank * np.sqrt(size)
    debtors = np.arange(len(size)).repeat(np.where(is_bank, 4, random.random(len(size)) < 0.3))
    creditors = random.choice(len(size), len(debtors), p=pull / pull.sum())
    creditor, debtor = np.unique(np.stack([creditors, debtors])[:, creditors != debtors], axis=1)
    share = random.lognormal(np.log(0.12), 0.7, len(debtor))
    phase = random.uniform(0, 2 * np.pi, len(debtor))

    def claims(time: int) -> tuple[Indices, Indices, Floats]:
        is_open = np.bincount(links(time)[0], minlength=len(size)) > 0
        capital = returns.capital[np.searchsorted(returns.times, time, "right") - 1] * is_open
        swing = 1 + 1.1 * np.sin(phase + 0.3 * time)
        amount = np.round(share * swing * np.minimum(capital[creditor], 2 * capital[debtor]), -6)
        live = amount > 0
        return creditor[live], debtor[live], amount[live]

    return claims
