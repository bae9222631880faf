"""Concentration: large exposures, each lender's largest names, and the firms that several share."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from core.arrays import Flags, Floats
from core.loss_rate import check_loss_rate
from core.supervision.book import Book
from core.supervision.loans import (
    MARGIN,
    largest_first,
    loan_table,
    per_borrower,
    per_lender,
    per_lender_and_sector,
    picked,
    share,
)

LARGE = 0.10
LIMIT = 0.25


@dataclass(frozen=True, eq=False)
class Concentration:
    """One month's concentration, over every loan. It is a screen, and no legal finding.

    A loan is large from 10% of its lender's capital, and over the limit above 25%. What needs a
    lender's capital is empty where that is unknown. Where it is not positive, every loan is large
    and over the limit, and has no share of capital.

    Attributes:
        lenders: Each ``lender``'s ``credit``; its ``hhi``, the sum of its borrowers' squared
            shares; the shares of its ``largest`` and ``top10`` borrowers; how many loans are
            ``large`` and ``over_limit``; and ``defaults_to_breach``, the fewest of its largest
            borrowers whose default leaves it below its requirement. With sectors, also its
            ``sector_hhi``, ``largest_sector`` and that ``sector_share``, of the credit whose
            sector is known.
        exposures: The large loans: ``lender``, ``borrower``, ``amount``, ``share_of_capital``
            and ``over_limit``.
        borrowers: Each ``borrower`` that is large somewhere or whose default adds to a shortfall:
            its ``debt``, its number of ``lenders``, at how many it is ``large``, how many its
            default alone takes below their requirement (``breaches``), and the ``shortfall`` of
            capital that it adds.
        sectors: Each ``lender``'s ``credit`` to each ``sector``, as a ``share`` of its credit and
            a ``share_of_capital``. The sector is empty where it is unknown.

    >>> import hypercredit
    >>> found = hypercredit.concentration(hypercredit.Analysis(hypercredit.demo_register()))
    >>> bool(found.exposures.share_of_capital.min() >= 0.1)
    True
    """

    lenders: pd.DataFrame
    exposures: pd.DataFrame
    borrowers: pd.DataFrame
    sectors: pd.DataFrame


def measure_concentration(book: Book, loss_rate: float) -> Concentration:
    """``loss_rate`` is the share of a loan that is lost when its borrower defaults."""
    check_loss_rate(loss_rate)
    amounts, capital = book.exposures.data, book.capital[book.loan_lenders]
    large, over = is_large(amounts, capital), is_over_limit(amounts, capital)
    listed = np.flatnonzero(large)
    exposures = loan_table(book, listed).assign(
        share_of_capital=share(amounts[listed], capital[listed]), over_limit=over[listed]
    )
    sectors = _sectors(book)
    return Concentration(
        _lenders(book, large, over, loss_rate, sectors),
        largest_first(exposures, "over_limit", "share_of_capital"),
        _borrowers(book, large, loss_rate),
        sectors,
    )


def is_large(amounts: Floats, capital: Floats) -> Flags:
    return amounts >= (LARGE - MARGIN) * capital


def is_over_limit(amounts: Floats, capital: Floats) -> Flags:
    return amounts > (LIMIT + MARGIN) * capital


def is_short(capital: Floats, required: Floats, loss: Floats | float = 0) -> Flags:
    """Whether the loss leaves capital below the requirement. Unknown capital never does."""
    return capital - loss < required - MARGIN * np.abs(capital)


def default_effect(capital: Floats, required: Floats, loss: Floats) -> tuple[Flags, Floats]:
    """Whether each loss takes its lender below the requirement, and the shortfall that it adds."""
    short = is_short(capital, required, loss)
    added = np.where(short, np.minimum(loss, required - capital + loss), 0)
    return short & ~is_short(capital, required), added


def _lenders(
    book: Book, large: Flags, over: Flags, loss_rate: float, sectors: pd.DataFrame
) -> pd.DataFrame:
    rows = []
    counts = per_lender(book, large), per_lender(book, over)
    for i, (start, end) in enumerate(pairwise(book.exposures.indptr.tolist())):
        if start == end:
            continue
        loans = np.sort(book.exposures.data[start:end])[::-1]
        shares, capital = loans / book.credit[i], book.capital[i]
        short = is_short(capital, book.required[i], loss_rate * np.append(0, loans.cumsum()))
        rows.append(
            (
                book.lenders[i],
                book.credit[i],
                shares @ shares,
                shares[0],
                min(1.0, shares[:10].sum()),
                *(None if np.isnan(capital) else count[i] for count in counts),
                short.argmax() if short[-1] else None,
            )
        )
    whole = ["large", "over_limit", "defaults_to_breach"]
    table = pd.DataFrame(rows, columns=["lender", "credit", "hhi", "largest", "top10", *whole])
    table = table.astype(dict.fromkeys(whole, "Int64"))
    if book.sectors:
        known = sectors.dropna(subset="sector")
        parts = known.credit / known.groupby("lender").credit.transform("sum")
        first = known.assign(sector_share=parts).drop_duplicates("lender").set_index("lender")
        table = table.assign(
            sector_hhi=table.lender.map((parts**2).groupby(known.lender).sum()),
            largest_sector=table.lender.map(first.sector),
            sector_share=table.lender.map(first.sector_share),
        )
    return largest_first(table, "credit")


def _borrowers(book: Book, large: Flags, loss_rate: float) -> pd.DataFrame:
    lenders = book.loan_lenders
    breaches, added = default_effect(
        book.capital[lenders], book.required[lenders], loss_rate * book.exposures.data
    )
    large_at, shortfall = per_borrower(book, large), per_borrower(book, added)
    listed = np.flatnonzero((large_at > 0) | (shortfall > 0))
    table = pd.DataFrame(
        {
            "borrower": picked(book.borrowers, listed),
            "debt": book.debt[listed],
            "lenders": np.bincount(book.exposures.indices)[listed],
            "large": large_at[listed].astype(int),
            "breaches": per_borrower(book, breaches)[listed].astype(int),
            "shortfall": shortfall[listed],
        }
    )
    return largest_first(table, "large", "shortfall", "debt")


def _sectors(book: Book) -> pd.DataFrame:
    table = per_lender_and_sector(book, credit=book.exposures.data)
    lenders, credit = pd.Index(book.lenders).get_indexer(pd.Index(table.lender)), table.credit
    table["share"] = credit / book.credit[lenders]
    table["share_of_capital"] = share(credit.to_numpy(), book.capital[lenders])
    return largest_first(table, "credit")
