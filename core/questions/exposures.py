"""Concentration and credit quality."""

from typing import Literal

import pandas as pd

from core.analysis import Analysis
from core.loss_rate import LOSS_RATE
from core.questions.dates import required_earlier
from core.supervision.concentration import Concentration, measure_concentration
from core.supervision.quality import Quality, measure_migration, measure_quality


def concentration(
    analysis: Analysis, month: str | None = None, *, loss_rate: float = LOSS_RATE
) -> Concentration:
    """Find large exposures, each lender's concentration, and the firms that are large at several.

    Args:
        analysis: The register and its settings. The minimum debt is not applied.
        month: ``YYYY-MM``, by default the latest.
        loss_rate: The share of a loan that is lost when its borrower defaults, from 0 to 1.

    Returns:
        A :class:`Concentration`. Without capital it has no exposures and no borrowers.

    Raises:
        InputError: The month is unknown, or the loss rate is out of range.

    >>> import hypercredit, pandas as pd
    >>> loans = pd.DataFrame({"lender": list("AAB"), "borrower": list("fgf"), "amount": [30, 5, 8]})
    >>> capital = pd.DataFrame({"lender": ["A", "B"], "capital": [100, 40]})
    >>> register = hypercredit.open_register(loans.assign(month="2024-06"), lenders=capital)
    >>> hypercredit.concentration(hypercredit.Analysis(register)).exposures
      lender borrower  amount  share_of_capital  over_limit
    0      A        f    30.0               0.3        True
    1      B        f     8.0               0.2       False
    """
    month = analysis.month(month)
    return analysis.memoize(
        ["concentration", month, loss_rate],
        lambda: measure_concentration(analysis.book(month), loss_rate),
    )


def credit_quality(analysis: Analysis, month: str | None = None) -> Quality:
    """Measure non-performing credit, and find the loans on whose grade lenders disagree.

    Args:
        analysis: The register and its settings. The minimum debt is not applied.
        month: ``YYYY-MM``, by default the latest.

    Returns:
        A :class:`Quality`.

    Raises:
        InputError: The month is unknown, or none of its loans has a grade.

    >>> import hypercredit, pandas as pd
    >>> loans = pd.DataFrame({"lender": list("ABC"), "borrower": "f", "grade": [1, 4, 4]})
    >>> register = hypercredit.open_register(loans.assign(month="2024-06", amount=10))
    >>> found = hypercredit.credit_quality(hypercredit.Analysis(register))
    >>> found.disagreements[["lender", "grade", "action", "suggested"]]
      lender  grade      action  suggested
    0      A      1  reclassify          3
    """
    month = analysis.month(month)
    if (found := known_quality(analysis, month)) is None:
        return measure_quality(analysis.book(month))  # Raises, saying how to load grades.
    return found


def known_quality(analysis: Analysis, month: str) -> Quality | None:
    """The month's quality, or ``None`` if it has no grades."""

    def measure() -> Quality | None:
        book = analysis.book(month)
        return None if book.grades is None else measure_quality(book)

    return analysis.memoize(["quality", month], measure)


def quality_history(analysis: Analysis, by: Literal["lender", "sector"]) -> pd.DataFrame:
    """The lenders' or the sectors' table of every ``month`` that has grades."""

    def collect() -> pd.DataFrame:
        tables = {
            month: (found.lenders if by == "lender" else found.sectors)
            for month in analysis.months
            if (found := known_quality(analysis, month))
        }
        if not tables:
            analysis.book(analysis.month()).need_grades()
        return pd.concat(tables, names=["month"]).reset_index("month").reset_index(drop=True)

    return analysis.memoize(["quality history", by], collect)


def grade_migration(
    analysis: Analysis, month: str | None = None, *, since: str | None = None
) -> pd.DataFrame:
    """Follow the loans that are graded at two dates from one grade to the other.

    Args:
        analysis: The register and its settings. The minimum debt is not applied.
        month: ``YYYY-MM``, by default the latest.
        since: An earlier ``YYYY-MM``, or ``"year"`` for a year earlier. By default the date before.

    Returns:
        A row for each ``from_grade`` and ``to_grade`` that has any ``credit``, which is measured
        at the earlier date.

    Raises:
        InputError: A date is unknown, there is no earlier one, or either has no grades.

    >>> import hypercredit, pandas as pd
    >>> loans = pd.DataFrame({"month": ["2024-05", "2024-06"], "amount": [10, 8], "grade": [1, 3]})
    >>> register = hypercredit.open_register(loans.assign(lender="A", borrower="f"))
    >>> hypercredit.grade_migration(hypercredit.Analysis(register))
       from_grade  to_grade  credit
    0           1         3    10.0
    """
    month = analysis.month(month)
    earlier = required_earlier(analysis.months, month, since)
    return analysis.memoize(
        ["migration", month, earlier],
        lambda: measure_migration(analysis.book(earlier), analysis.book(month)),
    )
