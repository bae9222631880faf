"""Keep totals out of the loans, and hold them against the rows that they should sum."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats
from core.data.parsing.grid import Cells, Labels
from core.data.parsing.headers import TOTAL
from core.data.readers.ledger import Ledger
from core.data.readers.pairs import Pairs
from core.data.readers.parties import texts_of
from core.data.readers.subtotals import layered_total, running_subtotal
from core.data.readers.sums import Finding, find_totals
from core.errors import InputError, Message, message

_SUMS = {
    "row": message("the other rows of their lender and borrower"),
    "borrower": message("their lender's other loans"),
    "lender": message("the other lenders' loans to their borrower"),
    "grand": message("all other rows of their month"),
}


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

    def drop_sums(self, ledger: Ledger, pairs: Pairs, months: Labels) -> None:
        """Drop the rows that arithmetic shows to be totals, and refuse those it cannot isolate."""
        for found in find_totals(pairs, self.lenders, self.borrowers, self.values):
            rows = np.zeros(len(self.values), bool)
            rows[found.rows] = True
            if found.sure:
                ledger.drop("total", rows)
            self._report(ledger, found, rows)
        row = layered_total(pairs.among(ledger.live), self.lenders, self.borrowers, self.values)
        if row is None:
            row = running_subtotal(ledger.live, months, self.values)
        if row is not None:
            raise InputError(
                '{place}: this row ("{lender}", "{borrower}") and many others equal the sum of '
                "other rows, so they look like subtotals. Remove them or leave them out with "
                "--where. If they are loans, pass --keep-totals.",
                place=self.cells.place(row),
                lender=self.lenders.text(row)[:60],
                borrower=self.borrowers.text(row)[:60],
            )

    def _report(self, ledger: Ledger, found: Finding, rows: Flags) -> None:
        of_borrowers = found.kind == "borrower"
        about = {
            "place": self.cells.place(int(rows.argmax())),
            "names": texts_of(self.borrowers if of_borrowers else self.lenders, rows),
            "what": _SUMS[found.kind],
            "count": int(rows.sum()),
        }
        if found.sure:
            warning = message(
                "{place}: rows of {names} equal the sum of {what}, and were dropped as totals "
                "({count:,}). If they are loans, pass --keep-totals.",
                **about,
            )
        else:
            warning = message(
                "{place}: rows of {names} equal the sum of {what} ({count:,}). That may be chance, "
                "so they were kept. If they are totals, leave them out with --where.",
                **about,
            )
        ledger.warn(warning, personal="names" if of_borrowers else None)
        if found.lacking is not None and len(found.lacking):
            ledger.warn(
                message(
                    "{place}: no row here equals the sum of the others, though elsewhere one "
                    "does. Check that no total is left among the loans, here or in any such place "
                    "({count:,} in all).",
                    place=self.cells.place(int(found.lacking.min())),
                    count=len(found.lacking),
                )
            )
