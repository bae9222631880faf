"""Hold the rows dropped as totals against the rows that they should sum."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats
from core.data.parsing.grid import Cells, Labels
from core.data.parsing.headers import TOTAL
from core.errors import InputError, Message, message


@dataclass(frozen=True)
class Summed:
    """A table's columns, and which of its rows are ``loans``."""

    lenders: Labels
    borrowers: Labels
    values: Floats
    cells: Cells
    loans: Flags

    def check_subtotals(self, incomplete: Flags) -> None:
        """A pivot table names a lender on its first row only. The rest are no subtotals."""
        for blank, other in ((self.lenders, self.borrowers), (self.borrowers, self.lenders)):
            rows = incomplete & blank.among("") & ~other.among("") & (self.values > 0)
            if rows.any():
                rows &= ~other.matching(r"(?i)\b(sub)?tota(l|is)")
            if rows.sum() < max(2, self.loans.sum() / 4):
                continue
            stated, summed = (
                np.bincount(other.codes[among], self.values[among], len(other.texts))
                for among in (rows, self.loans)
            )
            if np.isclose(stated, summed, rtol=0.01)[stated > 0].mean() < 0.5:
                raise InputError(
                    "{place}: this row and many others lack a lender or a borrower, and are not "
                    "subtotals. If a name is written once for several rows, fill it down. "
                    'Otherwise leave them out with --where "COLUMN!=".',
                    place=self.cells.place(int(rows.argmax())),
                )

    def compare_with_total(self, dropped: Flags) -> list[Message]:
        """Warn if the table has one grand total, and it is not the sum of the loans."""
        grand = dropped & np.isfinite(self.values)
        for party in (self.lenders, self.borrowers) if grand.any() else ():
            grand &= party.among("") | party.matching(TOTAL)
        if grand.sum() != 1:
            return []
        row = int(grand.argmax())
        with np.errstate(over="ignore", invalid="ignore"):
            stated, summed = float(self.values[row]), float(self.values[self.loans].sum())
        # Each row may have been rounded to a whole number after the total was taken.
        if abs(stated - summed) <= 0.5 * self.loans.sum() ** 0.5 + 1e-9 * abs(summed):
            return []
        return [
            message(
                "{place} gives a total of {stated:,.2f}, but the rows add up to {summed:,.2f}. "
                "Check that none is missing.",
                place=self.cells.place(row),
                stated=stated,
                summed=summed,
            )
        ]
