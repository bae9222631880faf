"""Slices of a month's book: one lender's loans, one sector's firms, and the common exposures."""

import numpy as np
import pandas as pd

from core.analysis import Analysis
from core.questions.borrower import leading_borrowers
from core.questions.exposures import concentration
from core.supervision.book import position
from core.supervision.concentration import is_large
from core.supervision.loans import largest_first, loan_table, picked, share


def largest_loans(analysis: Analysis, month: str, lender: str) -> pd.DataFrame:
    """A lender's loans, largest first, each with its borrower's sector and number of lenders."""

    def collect() -> pd.DataFrame:
        book = analysis.book(month)
        at = book.lender_position(lender)
        own = slice(*book.exposures.indptr[at : at + 2])
        owing, amounts = book.exposures.indices[own], book.exposures.data[own]
        grades = np.full(len(owing), np.nan) if book.grades is None else book.grades[own]
        table = pd.DataFrame(
            {
                "borrower": picked(book.borrowers, owing),
                "sector": pd.Index([*book.sectors, None], dtype="str").take(book.sector_of[owing]),
                "amount": amounts,
                "share": amounts / book.credit[at],
                "share_of_capital": share(amounts, book.capital[at]),
                "grade": pd.Series(grades).astype("Int64"),
                "other_lenders": np.bincount(book.exposures.indices)[owing] - 1,
            }
        )
        return largest_first(table, "amount")

    return analysis.memoize(["loans of", month, lender], collect)


def sector_borrowers(analysis: Analysis, month: str, sector: str) -> pd.DataFrame:
    """Each ``borrower`` of a sector, with its ``debt`` and ``lenders``, largest first."""

    def collect() -> pd.DataFrame:
        book = analysis.book(month)
        at = position(book.sectors, sector)
        own = np.flatnonzero((book.sector_of == at) & (at is not None))
        lenders = np.bincount(book.exposures.indices)[own]
        table = {"borrower": picked(book.borrowers, own), "debt": book.debt[own]}
        return largest_first(pd.DataFrame(table).assign(lenders=lenders), "debt")

    return analysis.memoize(["borrowers in", month, sector], collect)


def credit_by_grade(analysis: Analysis, month: str, lender: str) -> pd.DataFrame:
    """A lender's ``credit`` in each ``grade``, its ``share``, and the share ``at_all_lenders``."""

    def collect() -> pd.DataFrame:
        book = analysis.book(month)
        own = book.loan_lenders == book.lender_position(lender)
        loans = pd.DataFrame({"credit": book.exposures.data * own, "all": book.exposures.data})
        sums = loans.groupby(book.need_grades(), dropna=False).sum()
        shares = sums / sums.sum()
        table = {"credit": sums.credit, "share": shares.credit, "at_all_lenders": shares["all"]}
        return pd.DataFrame(table).reset_index(names="grade").astype({"grade": "Int64"})

    return analysis.memoize(["grades of", month, lender], collect)


def common_exposures(analysis: Analysis, month: str, *, firms: int = 12) -> pd.DataFrame:
    """Every loan to the ``firms`` that are large at most lenders, firm by firm in that order.

    If too few are large anywhere, those that matter most make up the number. A loan has its
    ``share`` of the lender's credit, its ``share_of_capital``, and whether it is ``large``.
    """

    def collect() -> pd.DataFrame:
        book, common = analysis.book(month), concentration(analysis, month).borrowers
        leading = leading_borrowers(analysis, month).query("lenders > 1").borrower
        chosen = list(dict.fromkeys([*common.borrower[common.large > 0][:firms], *leading]))[:firms]
        place = np.full(len(book.borrowers), len(chosen))
        place[[book.borrower_position(one) for one in chosen]] = range(len(chosen))
        places = place[book.exposures.indices]
        loans = np.flatnonzero(places < len(chosen))
        loans = loans[np.argsort(places[loans], stable=True)]
        amounts, lenders = book.exposures.data[loans], book.loan_lenders[loans]
        return loan_table(book, loans).assign(
            share=amounts / book.credit[lenders],
            share_of_capital=share(amounts, book.capital[lenders]),
            large=is_large(amounts, book.capital[lenders]),
        )

    return analysis.memoize(["common exposures", month, firms], collect)
