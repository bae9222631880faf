"""A scenario in reverse: how bad must it be for the first lender to fall below its requirement?"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain

import numpy as np

from core.arrays import Flags, Floats
from core.supervision.book import Book
from core.supervision.interbank import each_round
from core.supervision.loan_rates import by_lender, default_shares, table_rates
from core.supervision.losses import is_below, outright_losses
from core.supervision.scenario import LossScenario

_PRECISION = 1e-9
_MOST_HALVINGS = 100


@dataclass(frozen=True)
class Breach:
    """The ``lender`` that falls below its requirement first, and the ``value`` at which it does."""

    lender: str
    value: float


@dataclass(frozen=True)
class BreakingPoint:
    """Where the first lender falls below its requirement, interbank rounds included.

    Lenders that were below it already, or that the scenario fails outright, do not count.

    Attributes:
        multiple: With every first loss multiplied. ``None`` if no multiple is enough.
        attainable: False if that multiple takes more from a lender than the loans hit are worth.
        loss_rate: With only the loss rate changed. ``None`` if even 1 is not enough, or if the
            scenario does not use it.
    """

    multiple: Breach | None
    attainable: bool
    loss_rate: Breach | None


def book_breaking_point(book: Book, scenario: LossScenario) -> BreakingPoint:
    """Bisect, which is sound because a worse scenario never lowers a loss."""
    amounts, shares = book.exposures.data, default_shares(book, scenario)
    stated = table_rates(book, scenario.rates.rows if scenario.rates else ())
    outright = outright_losses(book, scenario)
    # Only a loan under both kinds of rule is not linear in the loss rate.
    both = np.flatnonzero((shares > 0) & (stated > 0))
    owners = book.exposures.indptr.searchsorted(both, "right") - 1
    defaulted, fixed = by_lender(book, shares * amounts), by_lender(book, stated * amounts)
    defaulted_too, fixed_too = (rates[both] * amounts[both] for rates in (shares, stated))

    def on_loans(rate: float) -> Floats:
        twice = np.bincount(owners, np.minimum(rate * defaulted_too, fixed_too), len(fixed))
        return rate * defaulted + fixed - twice

    assumed = {lender for lender, share in scenario.lenders if share == 1}
    watched = ~is_below(book, np.zeros(len(fixed))) & ~np.isnan(book.capital)
    watched &= [lender not in assumed for lender in book.lenders]

    lost = on_loans(scenario.loss_rate)
    loss = lost + outright
    # At this multiple every lender that loses anything has failed, so nothing more can happen.
    ample = 2 * float(np.fmax(book.capital / np.where(loss > 0, loss, np.nan), 1).max())
    multiple = _first(book, scenario, watched, lambda times: times * loss, ample)
    attainable = True
    if multiple:
        at_stake = by_lender(book, amounts * ((shares > 0) | (stated > 0)))
        at = book.lender_position(multiple.lender)
        # One that loses nothing itself is brought down by the others' losses.
        causes = slice(None) if lost[at] == 0 else slice(at, at + 1)
        attainable = bool((multiple.value * lost <= at_stake * (1 + _PRECISION))[causes].all())
    rate = None
    if scenario.has_defaults:
        rate = _first(book, scenario, watched, lambda one: on_loans(one) + outright, 1.0)
    return BreakingPoint(multiple, attainable, rate)


def _first(
    book: Book,
    scenario: LossScenario,
    watched: Flags,
    first_losses: Callable[[float], Floats],
    high: float,
) -> Breach | None:
    # Each value tried is above all that breached nothing, so its rounds go on from theirs.
    reached = np.zeros(len(watched))

    def breached(value: float) -> str | None:
        nonlocal reached
        loss = first_losses(value)
        for interbank in chain([reached], each_round(book, scenario, loss, reached)):
            if (below := watched & is_below(book, loss + interbank)).any():
                left = (book.capital - book.required - loss - interbank)[below]
                return book.lenders[
                    int(np.flatnonzero(below)[(left / book.capital[below]).argmin()])
                ]
        reached = interbank
        return None

    if lender := breached(0):
        return Breach(lender, 0.0)
    if not (lender := breached(high)):
        return None
    low = 0.0
    for _ in range(_MOST_HALVINGS):
        if high - low <= _PRECISION * high:
            break
        middle = (low + high) / 2
        if found := breached(middle):
            lender, high = found, middle
        else:
            low = middle
    return Breach(lender, high if low else 0.0)
