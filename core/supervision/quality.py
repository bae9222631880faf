"""Credit quality: non-performing credit, lenders that disagree on a grade, and migration."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.arrays import Floats
from core.supervision.book import Book
from core.supervision.loans import (
    MARGIN,
    continued,
    largest_first,
    loan_table,
    per_borrower,
    per_lender,
    per_lender_and_sector,
    share,
)

GAP = 2
"""Another lender disagrees if its grade is at least this much worse."""

REVIEW = 0.20
RECLASSIFY = 0.40


@dataclass(frozen=True, eq=False)
class Quality:
    """One month's credit quality, over every loan. It is a screen, and no legal finding.

    Attributes:
        lenders: Each ``lender``'s ``graded`` credit, its ``non_performing`` credit, their
            ``ratio``, and ``doubted``: what it grades as performing although over half of the
            other lenders' graded credit to that borrower is non-performing.
        sectors: The same four figures for each ``sector``, which is empty where it is unknown.
        disagreements: The loans whose borrower two or more other lenders, with at least 20% of
            its debt, grade at least two grades worse: ``lender``, ``borrower``, ``amount``,
            ``grade``, those ``worse_lenders`` and their ``worse_share``; the ``action``, which is
            ``reclassify`` from 40% and else ``review``; and the ``suggested`` grade, one better
            than that in which they hold most.

    >>> import hypercredit
    >>> found = hypercredit.credit_quality(hypercredit.Analysis(hypercredit.demo_register()))
    >>> list(found.lenders.columns)
    ['lender', 'graded', 'non_performing', 'ratio', 'doubted']
    """

    lenders: pd.DataFrame
    sectors: pd.DataFrame
    disagreements: pd.DataFrame


def measure_quality(book: Book) -> Quality:
    grades, amounts, owing = book.need_grades(), book.exposures.data, book.exposures.indices
    bad = amounts * (grades >= book.non_performing_from)
    sound = amounts * (grades < book.non_performing_from)
    # Over half of the others' graded credit is bad if more of it is bad than sound.
    others_bad, others_sound = (per_borrower(book, part)[owing] - part for part in (bad, sound))
    doubted = sound * (others_bad - others_sound > MARGIN * book.debt[owing])
    parts = {"graded": bad + sound, "non_performing": bad, "doubted": doubted}

    lenders = pd.DataFrame({name: per_lender(book, part) for name, part in parts.items()})
    lenders.insert(0, "lender", book.lenders)
    by_sector = per_lender_and_sector(book, **parts).groupby("sector", dropna=False)
    return Quality(
        _with_ratio(lenders[book.credit > 0]),
        _with_ratio(by_sector[list(parts)].sum().reset_index()),
        _disagreements(book, grades),
    )


def measure_migration(before: Book, now: Book) -> pd.DataFrame:
    """The earlier ``credit`` that went ``from_grade`` ``to_grade``, of loans graded in both."""
    old, new, later = before.need_grades(), now.need_grades(), continued(before, now)
    loans = pd.DataFrame(
        {"from_grade": old, "to_grade": new[later], "credit": before.exposures.data}
    )
    pairs = loans[later >= 0].groupby(["from_grade", "to_grade"]).sum().reset_index()
    return pairs.astype({"from_grade": int, "to_grade": int})


def _with_ratio(table: pd.DataFrame) -> pd.DataFrame:
    ratio = share(table.non_performing.to_numpy(), table.graded.to_numpy())
    table = table.assign(ratio=ratio)[[*table.columns[:-1], "ratio", "doubted"]]
    return largest_first(table, "non_performing", "graded")


def _disagreements(book: Book, grades: Floats) -> pd.DataFrame:
    owing = book.exposures.indices
    best, worst = (np.full(len(book.borrowers), np.nan) for _ in range(2))
    np.fmin.at(best, owing, grades)
    np.fmax.at(worst, owing, grades)
    kinder = np.flatnonzero(worst[owing] >= grades + GAP)
    harsher = np.flatnonzero(best[owing] <= grades - GAP)

    # For each borrower and grade, what is held in that grade or a worse one.
    held = pd.DataFrame(
        {"at": owing[harsher], "floor": grades[harsher], "held": book.exposures.data[harsher]}
    )
    steps = held.groupby(["at", "floor"]).held.agg(["size", "sum"]).reset_index()[::-1]
    so_far = steps.groupby("at")[["size", "sum"]].cumsum()
    most = steps.groupby("at")["sum"].cummax().groupby(steps["at"]).shift(fill_value=0)
    steps = steps.assign(
        worse_lenders=so_far["size"],
        worse_share=(so_far["sum"] / book.debt[steps["at"]]).clip(upper=1),
        # Each borrower's worst grade is first, and always leads, so nothing fills across two.
        suggested=(steps.floor - 1).where(steps["sum"] > most * (1 + MARGIN)).ffill(),
    )

    loans = pd.DataFrame({"loan": kinder, "at": owing[kinder], "floor": grades[kinder] + GAP})
    found = pd.merge_asof(
        loans.sort_values("floor"),
        steps.sort_values("floor"),
        on="floor",
        by="at",
        direction="forward",
    )
    found = found[(found.worse_lenders >= 2) & (found.worse_share >= REVIEW - MARGIN)]
    found = found.sort_values("loan", ignore_index=True)
    firm = found.worse_share >= RECLASSIFY - MARGIN
    table = loan_table(book, found.loan.to_numpy()).assign(
        grade=(found.floor - GAP).astype(int),
        worse_lenders=found.worse_lenders.astype(int),
        worse_share=found.worse_share,
        action=firm.map({True: "reclassify", False: "review"}).astype("str"),
        suggested=found.suggested.astype(int),
    )
    return largest_first(table, "amount")
