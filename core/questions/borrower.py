"""One firm or group: who lends to it and how much is at stake. And the firms that matter most."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.analysis import Analysis
from core.errors import InputError
from core.loss_rate import LOSS_RATE, check_loss_rate
from core.questions.dates import earlier_date
from core.questions.exposures import concentration
from core.supervision.book import lender_figures, member_debts
from core.supervision.concentration import default_effect, is_over_limit
from core.supervision.debts import Debts
from core.supervision.loans import picked, positions_in, share

_ABSENT = (0.0, np.nan)
_LEADING = 200


@dataclass(frozen=True, eq=False)
class Profile:
    """A firm or a group in one month, over every loan and in base prices.

    Attributes:
        borrower: Its identifier: the group's, if a member was asked for.
        since: The date that it is compared with, if there is an earlier one.
        sector: Its sector, if that is known.
        lenders: Each ``lender`` of either date, largest first: the ``amount`` and the ``grade``,
            both also ``before``; whether it ``joined``, ``stayed`` or ``left`` (``event``); the
            loan's ``share_of_capital`` and whether that is ``over_limit``; and, should the firm
            default, the ``loss``, whether it takes the lender below its requirement (``breach``)
            and the ``shortfall`` that it adds. What needs an unknown capital is empty.
        members: What each member of a group owes, largest first. Empty for a lone firm.

    >>> import hypercredit
    >>> analysis = hypercredit.Analysis(hypercredit.demo_register())
    >>> firm = hypercredit.leading_borrowers(analysis).borrower[0]
    >>> hypercredit.borrower_profile(analysis, firm).members
    {}
    """

    borrower: str
    since: str | None
    sector: str | None
    lenders: pd.DataFrame
    members: dict[str, float]


def borrower_profile(
    analysis: Analysis,
    borrower: str,
    month: str | None = None,
    *,
    since: str | None = None,
    loss_rate: float = LOSS_RATE,
) -> Profile:
    """Set a firm's lenders side by side: amounts, grades, and what its default would cost each.

    Args:
        analysis: The register and its settings. The minimum debt is not applied.
        borrower: The identifier of a firm, of a group, or of one of its members.
        month: ``YYYY-MM``, by default the latest.
        since: An earlier ``YYYY-MM``, or ``"year"`` for a year earlier. By default the date before.
        loss_rate: The share of a loan that is lost in a default, from 0 to 1.

    Returns:
        A :class:`Profile`.

    Raises:
        InputError: The borrower owes nothing in the month, a date is unknown, or the loss rate is
            out of range.

    >>> import hypercredit, pandas as pd
    >>> loans = pd.DataFrame({"month": ["2024-05", "2024-06"], "lender": ["A", "B"], "amount": 10})
    >>> analysis = hypercredit.Analysis(hypercredit.open_register(loans.assign(borrower="f")))
    >>> hypercredit.borrower_profile(analysis, "f").lenders[["lender", "amount", "event"]]
      lender  amount   event
    0      B    10.0  joined
    1      A     0.0    left
    """
    check_loss_rate(loss_rate)
    register, settings, date = analysis.register, analysis.settings, analysis.month(month)
    firm = register.borrower_groups.get(borrower, borrower)
    earlier = earlier_date(analysis.months, date, since)

    def describe() -> Profile:
        book = analysis.book(date)
        sector = book.sector(book.borrower_position(firm))
        now = debts(analysis, date).loans(firm)
        before = debts(analysis, earlier).loans(firm) if earlier else None
        lenders = _side_by_side(analysis, date, now, before, loss_rate)
        return Profile(firm, earlier, sector, lenders, member_debts(register, settings, date, firm))

    return analysis.memoize(["profile", date, firm, earlier, loss_rate], describe)


def borrower_history(analysis: Analysis, borrower: str) -> pd.DataFrame:
    """List a firm's loans at every date.

    Args:
        analysis: The register and its settings. The minimum debt is not applied.
        borrower: The identifier of a firm, of a group, or of one of its members.

    Returns:
        A row for each ``month`` and ``lender``, with the ``amount`` in base prices and the
        ``grade``.

    Raises:
        InputError: The borrower owes nothing at any date.

    >>> import hypercredit, pandas as pd
    >>> loans = pd.DataFrame({"month": ["2024-05", "2024-06"], "amount": [10, 8], "grade": [1, 3]})
    >>> register = hypercredit.open_register(loans.assign(lender="A", borrower="f"))
    >>> hypercredit.borrower_history(hypercredit.Analysis(register), "f")
         month lender  amount  grade
    0  2024-05      A    10.0      1
    1  2024-06      A     8.0      3
    """
    firm = analysis.register.borrower_groups.get(borrower, borrower)
    rows = [
        (month, lender, *loan)
        for month in analysis.months
        for lender, loan in debts(analysis, month).loans(firm).items()
    ]
    if not rows:
        raise InputError('There is no borrower "{name}" in the data.', name=borrower[:80])
    months, lenders, amounts, grades = zip(*rows, strict=True)
    return pd.DataFrame(
        {"month": months, "lender": lenders, "amount": amounts, "grade": pd.array(grades, "Int64")}
    )


def leading_borrowers(
    analysis: Analysis, month: str | None = None, *, loss_rate: float = LOSS_RATE
) -> pd.DataFrame:
    """Find the 200 firms that matter most, each for the measure on which it stands highest.

    Args:
        analysis: The register and its settings. The minimum debt is not applied.
        month: ``YYYY-MM``, by default the latest.
        loss_rate: The share of a loan that is lost in a default, from 0 to 1.

    Returns:
        Each ``borrower``'s number of ``lenders`` and four measures: its ``debt``, the
        ``shortfall`` of capital that its default adds, at how many lenders it is ``large``, and
        of how many it is the largest borrower (``largest_at``). Firms come by their best ``place``
        on any of them, and ``reason`` names that measure. Two are empty without capital.

    Raises:
        InputError: The month is unknown, or the loss rate is out of range.

    >>> import hypercredit, pandas as pd
    >>> loans = pd.DataFrame({"lender": list("ABC"), "borrower": list("fgg"), "amount": [9, 1, 2]})
    >>> analysis = hypercredit.Analysis(hypercredit.open_register(loans.assign(month="2024-06")))
    >>> hypercredit.leading_borrowers(analysis)[["borrower", "reason"]]
      borrower      reason
    0        f        debt
    1        g  largest_at
    """
    date = analysis.month(month)

    def find() -> pd.DataFrame:
        book, common = analysis.book(date), concentration(analysis, date, loss_rate=loss_rate)
        count = len(book.borrowers)
        listed = pd.Index(positions_in(book.borrowers, common.borrowers.borrower.tolist()))
        at_stake = common.borrowers[["shortfall", "large"]].set_index(listed)
        measures = at_stake.reindex(range(count), fill_value=0)
        measures.insert(0, "debt", book.debt)
        firsts = book.exposures.argmax(axis=1)[book.credit > 0]
        measures["largest_at"] = np.bincount(firsts, minlength=count)
        # One lender's largest borrower is no news. Of equals on a measure, the larger debt leads.
        telling = measures.where(measures > [0, 0, 0, 1]).iloc[np.argsort(-book.debt, stable=True)]
        places = telling.rank(method="first", ascending=False)
        first = places.min(axis=1).sort_values(kind="stable").head(_LEADING)
        at = first.index.to_numpy()
        table = measures.loc[at].astype({"large": "Int64"})
        if np.isnan(book.capital).all():
            table.loc[:, ["shortfall", "large"]] = np.nan
        table.insert(0, "lenders", np.bincount(book.exposures.indices)[at])
        table.insert(0, "borrower", picked(book.borrowers, at))
        table = table.assign(place=first.astype(int), reason=places.loc[at].idxmin(axis=1))
        return table.reset_index(drop=True)

    return analysis.memoize(["leading borrowers", date, loss_rate], find)


def debts(analysis: Analysis, month: str) -> Debts:
    """The month's loans by borrower."""
    return analysis.memoize(["debts", month], lambda: Debts.of(analysis.book(month)))


def _side_by_side(
    analysis: Analysis,
    month: str,
    now: dict[str, tuple[float, float]],
    before: dict[str, tuple[float, float]] | None,
    loss_rate: float,
) -> pd.DataFrame:
    then = before or {}
    lenders = sorted(
        {*now, *then}, key=lambda one: (-now.get(one, _ABSENT)[0], -then.get(one, _ABSENT)[0], one)
    )
    amounts, grades = np.array([now.get(one, _ABSENT) for one in lenders]).T
    old, old_grades = np.array([then.get(one, _ABSENT) for one in lenders]).T
    capital, _, required, _ = lender_figures(analysis.register, analysis.settings, month, lenders)
    breach, shortfall = default_effect(capital, required, loss_rate * amounts)
    unknown = np.isnan(capital) | (amounts == 0)
    events = np.select([amounts == 0, old == 0], ["left", "joined"], "stayed")
    return pd.DataFrame(
        {
            "lender": lenders,
            "amount": amounts,
            "grade": pd.array(grades, "Int64"),
            "before": np.nan if before is None else old,
            "grade_before": pd.array(old_grades, "Int64"),
            "event": None if before is None else events,
            "share_of_capital": np.where(unknown, np.nan, share(amounts, capital)),
            "over_limit": pd.arrays.BooleanArray(is_over_limit(amounts, capital), unknown),
            "loss": loss_rate * amounts,
            "breach": pd.arrays.BooleanArray(breach, unknown),
            "shortfall": np.where(unknown, np.nan, shortfall),
        }
    )
