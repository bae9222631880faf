"""The loss rate that a scenario gives each loan of a book.

Rates are aligned with ``book.exposures.data``. A name that the book lacks reaches no loan.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from core.arrays import Flags, Floats, Indices
from core.supervision.book import Book, position
from core.supervision.scenario import LossScenario, Rate


def loan_rates(book: Book, scenario: LossScenario) -> Floats:
    """The highest rate of all the rules that reach each loan."""
    return _highest(
        book, scenario, scenario.loss_rate, scenario.rates.rows if scenario.rates else ()
    )


def default_shares(book: Book, scenario: LossScenario) -> Floats:
    """The share of each loan that defaults, before the loss rate and without the table."""
    return _highest(book, scenario, 1.0, ())


def table_rates(book: Book, rows: Sequence[Rate]) -> Floats:
    """The highest rate of the rows that match each loan."""
    rates = _by_kind(book, [row for row in rows if row.borrower is None])
    if named := [row for row in rows if row.borrower is not None]:
        _raise_by_borrower(book, named, rates)
    return rates


def by_lender(book: Book, values: Floats) -> Floats:
    """Sum a value of each loan over each lender's loans."""
    starts = book.exposures.indptr
    lending = np.diff(starts) > 0
    sums = np.zeros(len(book.lenders))
    sums[lending] = np.add.reduceat(values, starts[:-1][lending])
    return sums


def _highest(book: Book, scenario: LossScenario, lost: float, table: Sequence[Rate]) -> Floats:
    rows = [
        *(Rate(share * lost, borrower=name) for name, share in scenario.borrowers),
        *(Rate(share * lost, sector=name) for name, share in scenario.sectors),
        *(Rate(share * lost, grade=grade) for grade, share in scenario.grades),
        *table,
    ]
    rates = table_rates(book, rows)
    if scenario.largest:
        loans = _largest_loans(book, scenario.largest)
        rates[loans] = np.maximum(rates[loans], lost)
    return rates


def _largest_loans(book: Book, count: int) -> Indices:
    """Each lender's largest loans. Of equal ones the first is taken, which is by identifier."""
    found, starts = [], book.exposures.indptr.tolist()
    for start, end in pairwise(starts):
        amounts = book.exposures.data[start:end]
        if len(amounts) <= count:
            found.append(np.arange(start, end))
            continue
        near = np.flatnonzero(amounts >= np.partition(amounts, -count)[-count])
        found.append(start + near[np.argsort(-amounts[near], kind="stable")[:count]])
    return np.concatenate(found)


def _by_kind(book: Book, rows: Sequence[Rate]) -> Floats:
    """Rows without a borrower fill one array of lenders × sectors × grades, read once a loan.

    Each axis has a place for every value that a row names, and place 0 for all others.
    """
    loans = book.exposures
    named = ([row.lender for row in rows], [row.sector for row in rows], [r.grade for r in rows])
    lenders, sectors, grades = axes = [
        {value: at for at, value in enumerate(set(values) - {None}, 1)} for values in named
    ]
    rates = np.zeros([len(axis) + 1 for axis in axes])
    for row, *values in zip(rows, *named, strict=True):
        cells = tuple(axis.get(one, slice(None)) for axis, one in zip(axes, values, strict=True))
        rates[cells] = np.maximum(rates[cells], row.rate)
    if rates.size == 1:
        return np.full(loans.nnz, rates.item())

    # The narrowest integers that will do: this is all memory traffic.
    small = np.min_scalar_type(rates.size)
    places = np.array([lenders.get(lender, 0) * rates[0].size for lender in book.lenders], small)
    places = places.repeat(np.diff(loans.indptr))
    if sectors:
        # The last place is that of an unknown sector, whose position is -1.
        own = [sectors.get(sector, 0) * rates.shape[2] for sector in book.sectors]
        places += np.array([*own, 0], small).take(book.sector_of).take(loans.indices)
    if book.grades is not None:
        for grade, place in grades.items():
            places += (book.grades == grade) * small.type(place)
    return rates.ravel().take(places)


def _raise_by_borrower(book: Book, rows: Sequence[Rate], rates: Floats) -> None:
    """Match the rows that name a borrower with the loans of those borrowers alone."""
    kept = [
        (row.rate, at, None if row.lender is None else _place(book.lenders, row.lender), row.grade)
        for row in rows
        if (at := position(book.borrowers, str(row.borrower))) is not None
        and row.sector in (None, book.sector(at))
    ]
    table = pd.DataFrame(np.array(kept, float).reshape(-1, 4))
    table.columns = pd.Index(["rate", "borrower", "lender", "grade"])
    named: Flags = np.zeros(len(book.borrowers), bool)
    named[table.borrower.to_numpy(int)] = True
    loans = np.flatnonzero(named.take(book.exposures.indices))
    facts = pd.DataFrame(
        {
            "loan": loans,
            "borrower": book.exposures.indices[loans].astype(float),
            "lender": book.exposures.indptr.searchsorted(loans, "right") - 1.0,
            "grade": np.nan if book.grades is None else book.grades[loans],
        }
    )
    for (lender, grade), alike in table.groupby([table.lender.notna(), table.grade.notna()]):
        given = ["borrower", *["lender"] * bool(lender), *["grade"] * bool(grade)]
        matched = facts.merge(alike, on=given)
        np.maximum.at(rates, matched.loan.to_numpy(), matched.rate.to_numpy())


def _place(identifiers: Sequence[str], identifier: str) -> int:
    found = position(identifiers, identifier)
    return -1 if found is None else found
