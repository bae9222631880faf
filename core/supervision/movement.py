"""What moved the credit between two dates."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.arrays import Floats, Indices
from core.supervision.book import Book
from core.supervision.loans import (
    MARGIN,
    continued,
    largest_first,
    loan_table,
    per_borrower,
    picked,
    positions_in,
)

CUT = 0.5
"""A lender is leaving a firm if no more than this share of its loan is left."""

EVENTS = ("new", "rose", "fell", "lost")


@dataclass(frozen=True, eq=False)
class Movement:
    """The change in credit between two dates, over every loan and in base prices.

    Attributes:
        since: The earlier date.
        before: All credit at that date.
        after: All credit at the later date.
        totals: For each ``event``, the number of ``borrowers`` and the ``change`` in their debt.
            The changes sum to ``after - before``.
        borrowers: Each ``borrower`` whose debt changed, by the size of that ``change``: its debt
            ``before`` and ``after``, and the ``event``: ``new``, ``rose``, ``fell`` or ``lost``.
        downgrades: The loans whose grade got worse, largest first: ``lender``, ``borrower``, the
            later ``amount``, ``from_grade`` and ``to_grade``. ``None`` unless both dates have
            grades.
        leaving: Each ``borrower``, still in debt, whose loan two or more lenders ended or cut by
            half or more: its ``lenders_before``, how many are ``leaving``, the credit that these
            have ``withdrawn``, and its debt ``before`` and ``after``. A lender that no longer
            lends to anyone does not count.

    >>> import hypercredit
    >>> moved = hypercredit.credit_changes(hypercredit.Analysis(hypercredit.demo_register()))
    >>> moved.totals.event.tolist()
    ['new', 'rose', 'fell', 'lost']
    """

    since: str
    before: float
    after: float
    totals: pd.DataFrame
    borrowers: pd.DataFrame
    downgrades: pd.DataFrame | None
    leaving: pd.DataFrame


def measure_movement(before: Book, now: Book) -> Movement:
    later = continued(before, now)
    still = positions_in(now.borrowers, before.borrowers)
    debt_now = np.where(still >= 0, now.debt[still], 0)
    borrowers = _borrowers(before, now, still, debt_now)
    totals = borrowers.groupby("event").change.agg(borrowers="size", change="sum")
    return Movement(
        before.month,
        float(before.credit.sum()),
        float(now.credit.sum()),
        totals.reindex(pd.Index(EVENTS, name="event"), fill_value=0).reset_index(),
        borrowers,
        _downgrades(before, now, later),
        _leaving(before, now, later, debt_now),
    )


def _borrowers(before: Book, now: Book, still: Indices, debt_now: Floats) -> pd.DataFrame:
    new = np.setdiff1d(np.arange(len(now.borrowers)), still)
    old = np.append(before.debt, np.zeros(len(new)))
    after = np.append(debt_now, now.debt[new])
    table = pd.DataFrame(
        {
            "borrower": pd.Index(before.borrowers, dtype="str").append(picked(now.borrowers, new)),
            "event": pd.Index(EVENTS).take(
                np.select([old == 0, after > old, after > 0], [0, 1, 2], 3)
            ),
            "before": old,
            "after": after,
            "change": after - old,
        }
    )
    moved = table[table.change.abs() > MARGIN * old]
    return moved.sort_values("change", key=abs, ascending=False, kind="stable", ignore_index=True)


def _downgrades(before: Book, now: Book, later: Indices) -> pd.DataFrame | None:
    if before.grades is None or now.grades is None:
        return None
    worse = (later >= 0) & (now.grades[later] > before.grades)
    table = loan_table(now, later[worse]).assign(
        from_grade=before.grades[worse].astype(int), to_grade=now.grades[later[worse]].astype(int)
    )
    return largest_first(table, "amount")


def _leaving(before: Book, now: Book, later: Indices, debt_now: Floats) -> pd.DataFrame:
    lent, left = before.exposures.data, np.where(later >= 0, now.exposures.data[later], 0)
    # A lender that has merged or not reported would seem to leave all its borrowers.
    lenders = positions_in(now.lenders, before.lenders)
    active = (lenders >= 0) & (now.credit[lenders] > 0)
    cut = active[before.loan_lenders] & (left <= (CUT + MARGIN) * lent)
    leaving = per_borrower(before, cut).astype(int)
    listed = np.flatnonzero((leaving >= 2) & (debt_now > 0))
    table = pd.DataFrame(
        {
            "borrower": picked(before.borrowers, listed),
            "lenders_before": np.bincount(before.exposures.indices)[listed],
            "leaving": leaving[listed],
            "withdrawn": per_borrower(before, cut * (lent - left))[listed],
            "before": before.debt[listed],
            "after": debt_now[listed],
        }
    )
    return largest_first(table, "withdrawn")
