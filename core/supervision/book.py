"""One month as a supervisor sees it: every loan, with grades, sectors, capital and claims."""

import difflib
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from core.arrays import Floats, Indices, frozen
from core.data.model.figures import Figures, in_force
from core.data.model.register import Register
from core.data.model.settings import Settings
from core.errors import InputError, MissingDataError, listing


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Book:
    """Every loan of a month, before any threshold, in base prices, with groups consolidated.

    Identifiers are in code-point order. ``exposures`` is lenders × borrowers; a lender with only
    an interbank position has an empty row. ``grades`` is aligned with ``exposures.data``.
    ``sector_of`` is each borrower's position in ``sectors``, or -1. ``interbank[i, j]`` is what
    lender ``j`` owes lender ``i``. An unknown figure is NaN, but ``required`` is then 0. A part
    that the month lacks altogether is ``None``.
    """

    month: str
    lenders: tuple[str, ...]
    borrowers: tuple[str, ...]
    exposures: sparse.csr_array
    grades: Floats | None
    sectors: tuple[str, ...]
    sector_of: Indices
    capital: Floats
    rwa: Floats
    required: Floats
    score: Floats
    interbank: sparse.csr_array | None
    non_performing_from: int = 3

    @cached_property
    def credit(self) -> Floats:
        """What each lender has lent, without its interbank claims."""
        return frozen(self.exposures.sum(axis=1))

    @cached_property
    def debt(self) -> Floats:
        """What each borrower owes."""
        return frozen(self.exposures.sum(axis=0))

    @cached_property
    def loan_lenders(self) -> Indices:
        """The lender of each loan in ``exposures.data``. Its borrower is in ``.indices``."""
        return frozen(np.arange(len(self.lenders)).repeat(np.diff(self.exposures.indptr)))

    def sector(self, borrower: int) -> str | None:
        """The sector of the borrower at this position."""
        position = self.sector_of[borrower]
        return self.sectors[position] if position >= 0 else None

    def lender_position(self, lender: str) -> int:
        """A lender's row in ``exposures``."""
        if (found := position(self.lenders, lender)) is None:
            raise InputError(
                'There is no lender "{name}" in this month. Choose from: {choices}.',
                name=lender,
                choices=_nearest(lender, self.lenders),
            )
        return found

    def borrower_position(self, borrower: str) -> int:
        """A borrower's column in ``exposures``."""
        if (found := position(self.borrowers, borrower)) is None:
            raise InputError(
                'There is no borrower "{name}" in this month. Choose from: {choices}.',
                name=borrower,
                choices=_nearest(borrower, self.borrowers),
            )
        return found

    def need_capital(self) -> Floats:
        """``capital``, or an error that says how to load it."""
        if np.isnan(self.capital).all():
            raise MissingDataError(
                "No lender has a capital figure for {month} or earlier. Load a lender table with "
                "the columns lender and capital, on the Data page or with --lenders FILE.",
                month=self.month,
            )
        return self.capital

    def need_grades(self) -> Floats:
        """``grades``, or an error that says how to load them."""
        if self.grades is None:
            raise MissingDataError(
                "No loan has a grade in {month}. Load the loans with a column named grade, on the "
                "Data page or with --grade-column HEADER.",
                month=self.month,
            )
        return self.grades

    def need_sectors(self) -> tuple[str, ...]:
        """``sectors``, or an error that says how to load them."""
        if not self.sectors:
            raise MissingDataError(
                "No borrower has a sector in {month}. Load a borrower table with the columns "
                "borrower and sector, on the Data page or with --borrowers FILE.",
                month=self.month,
            )
        return self.sectors

    def need_interbank(self) -> sparse.csr_array:
        """``interbank``, or an error that says how to load the claims."""
        if self.interbank is None:
            raise MissingDataError(
                "There are no interbank claims for {month}. Load a table with the columns month, "
                "lender, borrower and amount, on the Data page or with --interbank FILE.",
                month=self.month,
            )
        return self.interbank

    def __repr__(self) -> str:
        return f"<Book {self.month}: {len(self.lenders)} lenders, {len(self.borrowers)} borrowers>"


def build_book(register: Register, settings: Settings, month: str) -> Book:
    """The book of one of the register's months."""
    prices = settings.price_level(month, register.months[-1])
    loans = register.loans(month)
    claims = register.interbank(month) if register.interbank else loans[:0]
    lender, distinct = pd.factorize(loans["lender"])
    lenders = pd.Index(sorted({*distinct, *claims["lender"], *claims["borrower"]}))
    rows = lenders.get_indexer(distinct)[lender]
    columns, borrowers = pd.factorize(loans["borrower"].astype(str), sort=True)

    order = np.argsort(rows * len(borrowers) + columns)
    starts = np.append(0, np.bincount(rows, minlength=len(lenders)).cumsum())
    amounts = loans["amount"].to_numpy(float)[order] / prices
    exposures = sparse.csr_array(
        (amounts, columns[order].astype(np.int32), starts.astype(np.int32)),
        shape=(len(lenders), len(borrowers)),
    )
    frozen(exposures.data)

    grades = None
    if "grade" in loans and loans["grade"].notna().any():
        grades = frozen(loans["grade"].to_numpy(float, na_value=np.nan)[order])
    sector_of, sectors = np.full(len(borrowers), -1), []
    if "sector" in loans:
        sector_of[columns], names = pd.factorize(loans["sector"], sort=True)
        sectors = names.tolist()
    interbank = None
    if len(claims):
        ends = tuple(lenders.get_indexer(pd.Index(claims[one])) for one in ("lender", "borrower"))
        owed = claims["amount"].to_numpy(float) / prices
        interbank = sparse.csr_array((owed, ends), shape=(len(lenders), len(lenders)))
        frozen(interbank.data)

    capital, rwa, required, score = lender_figures(register, settings, month, lenders.tolist())
    return Book(
        month=month,
        lenders=tuple(lenders.tolist()),
        borrowers=tuple(borrowers.tolist()),
        exposures=exposures,
        grades=grades,
        sectors=tuple(sectors),
        sector_of=frozen(sector_of),
        capital=capital,
        rwa=rwa,
        required=required,
        score=score,
        interbank=interbank,
        non_performing_from=settings.non_performing_from,
    )


def lender_figures(
    register: Register, settings: Settings, month: str, lenders: Sequence[str]
) -> tuple[Floats, Floats, Floats, Floats]:
    """These lenders' capital, risk-weighted assets, requirement and score, as in a book."""

    def prices(date: str) -> float:
        return settings.price_level(date, register.months[-1])

    def requirement(own: Figures) -> float:
        stated = in_force(own.required, month, prices)
        if stated is None:
            return settings.required_ratio * (in_force(own.rwa, month, prices) or 0)
        return stated

    def summed(value: Callable[[Figures], float | None], unknown: float = np.nan) -> Floats:
        members = (map(value, register.lenders.figures_of(lender)) for lender in lenders)
        known = ([one for one in values if one is not None] for values in members)
        return frozen(np.array([sum(values) if values else unknown for values in known], float))

    return (
        summed(lambda own: in_force(own.capital, month, prices)),
        summed(lambda own: in_force(own.rwa, month, prices)),
        summed(requirement, unknown=0),
        summed(lambda own: in_force(own.score, month)),
    )


def member_debts(
    register: Register, settings: Settings, month: str, group: str
) -> dict[str, float]:
    """What each member of a borrower group owes, in base prices, largest first.

    A firm that heads a group under its own code is a member too. A lone firm has none.
    """
    members = register.members(group)
    if not members or register.ungrouped is None:
        return {}
    loans = register.ungrouped(month)
    own = loans[loans["borrower"].isin([group, *members])].groupby("borrower")["amount"].sum()
    prices = settings.price_level(month, register.months[-1])
    debts = dict.fromkeys(members, 0.0) | {str(one): owed / prices for one, owed in own.items()}
    return dict(sorted(debts.items(), key=lambda one: -one[1]))


def position(identifiers: Sequence[str], identifier: str) -> int | None:
    """Where an identifier stands among a book's lenders, borrowers or sectors, if it does."""
    at = bisect_left(identifiers, identifier)
    return at if at < len(identifiers) and identifiers[at] == identifier else None


def _nearest(name: str, known: Sequence[str]) -> str:
    at = bisect_left(known, name)
    around = known[max(0, at - 2000) : at + 2000]
    return listing(difflib.get_close_matches(name[:200], around, n=5, cutoff=0))
