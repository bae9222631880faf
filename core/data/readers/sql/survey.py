"""What the database is asked before it sums, since a sum hides what a file's reader would see."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from core.data.parsing.grid import Grid, cell_text
from core.data.parsing.stamps import names_a_contract_date
from core.data.readers.layout import Layout
from core.data.readers.sql.statements import Statements
from core.data.readers.unused import worth_reading
from core.errors import InputError, Message, listing, message

# Grouping by a column with more values than these would send the raw rows one by one.
_MOST_GRADES = 1_000
_MOST_SECTORS = 20_000
_MOST_IN_A_MONTH = 31
_MOST_IN_ALL = 400

_GROUPABLE = (sa.String, sa.Integer, sa.Float, sa.Numeric, sa.Boolean, sa.Uuid)
_ORDERED = (sa.String, sa.Integer, sa.Numeric, sa.Date, sa.DateTime)


@dataclass(frozen=True)
class Survey:
    connection: sa.Connection
    statements: Statements
    columns: Sequence[sa.ColumnClause[Any]]
    layout: Layout
    name: str

    def conditions(self) -> tuple[int, list[Message]]:
        """The table's number of rows, and a warning for each value of ``--where`` in no row."""
        conditions = self.layout.conditions
        values = [(one.position, text) for one in conditions for text in one.wanted + one.unwanted]
        count, *held = list(self.connection.execute(self.statements.matches(values)).one())
        absent = [value for value, found in zip(values, held, strict=True) if not found]
        for one in conditions:
            if count and one.wanted and all((one.position, text) in absent for text in one.wanted):
                choices = self.connection.scalars(self.statements.values(one.position, 13))
                raise InputError(
                    '{file} has no row with "{value}" under "{column}". '
                    "Pass --where with one of: {choices}.",
                    file=self.name,
                    value=one.wanted[0],
                    column=self.columns[one.position].name,
                    choices=listing(cell_text(choice)[:40] for choice in choices),
                )
        # A warning is stored with the data, where it must not name a borrower.
        personal = (*self.layout.borrowers, self.layout.borrower_name)
        return count, [
            message(
                '{file}: --where names a value that no row has under "{column}": {values}. '
                "Check its spelling.",
                file=self.name,
                column=self.columns[position].name,
                values="…" if position in personal else f'"{text}"',
            )
            for position, text in absent
            if text
        ]

    def unusable(self, role: str) -> Message | None:
        """Why the grade or the sector column cannot be grouped by, if it cannot."""
        position, most = {
            "grade": (self.layout.grade, _MOST_GRADES),
            "sector": (self.layout.sector, _MOST_SECTORS),
        }[role]
        if position is None:
            return None
        if not self._is(position, _GROUPABLE):
            return message("It holds neither text nor numbers. Read a view that casts it.")
        count = self.connection.execute(self.statements.variety([position], ())).scalar_one()
        if count <= most:
            return None
        return message(
            "It has {count:,} different values, too many for a scale or a list of sectors. Read a "
            "view that puts them in classes.",
            count=count,
        )

    def extremes(self) -> list[list[str]]:
        """Two rows in place of a sample: the least and greatest month, and unused values."""
        layout = self.layout
        taken = {*layout.labels, *layout.amounts} - {layout.month}
        asked = [
            at for at in range(len(self.columns)) if at not in taken and self._is(at, _ORDERED)
        ]
        sample = [[""] * len(self.columns) for _ in range(2)]
        if set(asked) - {layout.month}:
            ends = iter(self.connection.execute(self.statements.extremes(asked)).one())
            for at in asked:
                for row in sample:
                    row[at] = cell_text(next(ends))
        return sample

    def telling(self, grid: Grid) -> list[int]:
        """The unused columns of a few dates or currencies, which must not be summed over."""
        unused = worth_reading(grid, self.layout)
        dates = (at for at in unused.periods if not names_a_contract_date(grid.headers[at]))
        found = [at for at in sorted({*dates, *unused.currencies}) if grid.sample[0][at]]
        if not found:
            return []
        within = [at for at in (self.layout.year, self.layout.month) if at is not None]
        counts = self.connection.execute(self.statements.variety(found, within)).all()
        return [
            at
            for at, monthly in zip(found, zip(*counts, strict=True), strict=True)
            if max(monthly)
            <= (_MOST_IN_A_MONTH if within and at not in unused.currencies else _MOST_IN_ALL)
        ]

    def _is(self, position: int, kinds: tuple[type, ...]) -> bool:
        # In SQLite, any column holds anything.
        untyped = self.connection.dialect.name == "sqlite"
        return untyped or isinstance(self.columns[position].type, kinds)
