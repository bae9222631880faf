"""A book's loans as tables, and the same loans at another date."""

from collections.abc import Sequence
from typing import cast

import numpy as np
import pandas as pd

from core.arrays import Flags, Floats, Indices
from core.supervision.book import Book

MARGIN = 1e-12
"""Lets a share that is exactly on a line, such as 10%, count so however it was rounded."""


def picked(identifiers: Sequence[str], positions: Indices) -> "pd.Index[str]":
    codes: list[str] = [identifiers[at] for at in positions.tolist()]
    return cast("pd.Index[str]", pd.Index(codes, dtype="str"))


def loan_table(book: Book, loans: Indices) -> pd.DataFrame:
    """The ``lender``, ``borrower`` and ``amount`` at these positions of ``exposures.data``."""
    return pd.DataFrame(
        {
            "lender": picked(book.lenders, book.loan_lenders[loans]),
            "borrower": picked(book.borrowers, book.exposures.indices[loans]),
            "amount": book.exposures.data[loans],
        }
    )


def per_lender(book: Book, values: Floats | Flags) -> Floats:
    """Sum a figure of each loan by lender."""
    return np.bincount(book.loan_lenders, values, len(book.lenders)).astype(float)


def per_borrower(book: Book, values: Floats | Flags) -> Floats:
    """Sum a figure of each loan by borrower."""
    return np.bincount(book.exposures.indices, values, len(book.borrowers)).astype(float)


def per_lender_and_sector(book: Book, **values: Floats) -> pd.DataFrame:
    """Sum figures of each loan for each ``lender`` and ``sector``, which may be missing."""
    width = len(book.sectors) + 1
    cells = book.loan_lenders * width + book.sector_of[book.exposures.indices] + 1
    cell_of, used = pd.factorize(cells, sort=True)
    return pd.DataFrame(
        {
            "lender": picked(book.lenders, used // width),
            "sector": pd.Index([None, *book.sectors], dtype="str").take(used % width),
            **{name: np.bincount(cell_of, figure) for name, figure in values.items()},
        }
    )


def share(part: Floats, whole: Floats) -> Floats:
    """``part / whole``, and NaN where the whole is unknown or not positive."""
    shares: Floats = part / np.where(whole > 0, whole, np.nan)
    return shares


def largest_first(table: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """Sort by these columns, downwards. Ties keep their order, which is that of identifiers."""
    return table.sort_values(list(columns), ascending=False, kind="stable", ignore_index=True)


def positions_in(known: Sequence[str], wanted: Sequence[str]) -> Indices:
    """Where each of ``wanted`` stands in ``known``, or -1."""
    places = {code: at for at, code in enumerate(known)}
    return np.array([places.get(code, -1) for code in wanted], int)


def continued(before: Book, now: Book) -> Indices:
    """Where each loan of ``before`` stands among the loans of ``now``, or -1 if it has ended."""
    lenders = positions_in(now.lenders, before.lenders)[before.loan_lenders]
    borrowers = positions_in(now.borrowers, before.borrowers)[before.exposures.indices]
    # A book's loans are in the order of this key.
    keys = now.loan_lenders * len(now.borrowers) + now.exposures.indices
    wanted = lenders * len(now.borrowers) + borrowers
    at = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
    return np.where((lenders >= 0) & (borrowers >= 0) & (keys[at] == wanted), at, -1)
