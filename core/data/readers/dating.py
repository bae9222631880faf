"""Decide the month of each row: from its own column, an unnamed one, the user or a file's name."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Flags, Floats
from core.data.model.options import ReadOptions
from core.data.parsing.calendar_words import names_unit
from core.data.parsing.file_names import month_in_path
from core.data.parsing.grid import Cells, Grid, Labels
from core.data.parsing.headers import period_text
from core.data.readers.layout import Layout
from core.data.readers.ledger import Ledger
from core.data.readers.open_roles import ask
from core.data.readers.pairs import Pairs
from core.data.readers.periods import (
    RowPeriods,
    check_snapshots,
    column_periods,
    header_periods,
    in_years,
)
from core.data.readers.repeats import Stamps, check_repeats, finer_than_years, reporting_dates
from core.data.readers.unused import Column
from core.data.readers.wide import hints_at_period
from core.errors import InputError, Message, listing, message


def wide_periods(
    grid: Grid, layout: Layout, options: ReadOptions
) -> tuple[Layout, RowPeriods, list[Message]]:
    """A wide table's layout without its total columns, and the period of each of the rest."""
    headers, warnings = grid.headers, []
    titles = [period_text(headers[position]) for position in layout.periods]
    found = header_periods(grid.name, titles, options.date_format)
    kept = {at: period for at, period in zip(layout.periods, found, strict=True) if period}
    if passed := [
        header
        for position, header in enumerate(headers)
        if position not in {*kept, *layout.labels} and hints_at_period(header)
    ]:
        warnings.append(
            message(
                "{file}: these columns were not read as periods: {columns}. "
                "To read one, name it YYYY-MM.",
                file=grid.name,
                columns=listing(passed),
            )
        )
    periods = RowPeriods(list(kept.values()), [headers[at] for at in kept], np.arange(len(kept)))
    _check_as_of(grid.name, periods, options)
    return replace(layout, periods=tuple(kept)), periods, warnings


def _check_as_of(name: str, periods: RowPeriods, options: ReadOptions) -> None:
    months = {period.month for period in periods.periods if period.month}
    if options.as_of and months - {options.as_of}:
        raise InputError(
            "{file} has months of its own ({months}), which --as-of contradicts. Drop --as-of, "
            "or add --month-column= if its dates are not the register's.",
            file=name,
            months=listing(sorted(months), most=4),
        )


@dataclass
class Dating:
    """Dates a table's live rows. ``unused`` are the columns that might hold periods."""

    grid: Grid
    layout: Layout
    options: ReadOptions
    ledger: Ledger
    columns: Mapping[int, Cells]
    unused: Sequence[Column]
    lenders: Labels
    borrowers: Labels
    values: Floats
    assumed: bool = False

    def periods(self, *, among_others: bool) -> RowPeriods:
        layout, live = self.layout, self.ledger.live
        if layout.month is None:
            return self._without_a_column(among_others)
        own = Column(self.grid.headers[layout.month], self.columns[layout.month])
        years = None if layout.year is None else self.columns[layout.year]
        if years:
            self._doubt_quarters(own)
        form, zone = self.options.date_format, self.options.time_zone
        periods = column_periods(own.cells, years, live, form, zone)
        if _yearly(periods) and not self.options.month_column:
            found = filter(None, (Stamps.of(column, live, any_few=True) for column in self.unused))
            if finer := finer_than_years(list(found), periods, live):
                quarters = finer.periods[0].span == 3
                cells = finer.column.cells
                if not finer.dated:
                    cells = in_years(cells, own.cells, live, quarters=quarters)
                return self._from_unused(finer.column, cells)
        return self._checked(periods, own.cells)

    def check_repeats(self, periods: RowPeriods, pairs: Pairs) -> None:
        """Look for reporting dates among the columns that are still unused."""
        if not (self.unused and (pairs.repeats or self.assumed)):
            return
        loans = self._loans()
        pairs, name = pairs.among(loans), self.grid.name
        for column in self.unused:
            if stamps := Stamps.of(column, loans, any_few=self.assumed or _yearly(periods)):
                doubts = check_repeats(
                    name, stamps, periods, pairs, self.values, assumed=self.assumed
                )
                self.ledger.warn(*doubts)

    def _loans(self) -> Flags:
        return self.ledger.live & (self.values > 0)

    def _without_a_column(self, among_others: bool) -> RowPeriods:
        name, size = self.grid.name, len(self.values)
        if self.options.as_of:
            self.assumed = True
            return RowPeriods.constant(self.options.as_of, size)
        month, found, loans = month_in_path(name, self.grid.sheet), [], self._loans()
        if self.unused and self.options.month_column is None and loans.any():
            pairs = Pairs.of(loans, np.zeros(size, np.intp), self.lenders, self.borrowers)
            found = reporting_dates(self.unused, loans, pairs, self.values)
        named = month is not None and among_others
        if len(found) == 1 and not (named and len(set(found[0].months)) == 1):
            return self._from_unused(found[0].column, found[0].column.cells)
        if month is None or not among_others:
            taken = {*self.layout.labels, *self.layout.amounts}
            fitting = [self.grid.headers.index(one.column.header) for one in found]
            grid = self.grid
            raise ask(name, grid.headers, grid.sample, {"month": fitting}, taken=taken, month=month)
        self.ledger.warn(
            message(
                "{file} has no month column, and was taken for {month} from its name.",
                file=name,
                month=month,
            )
        )
        self.assumed = True
        return RowPeriods.constant(month, size)

    def _from_unused(self, column: Column, cells: Cells) -> RowPeriods:
        self.unused = [one for one in self.unused if one is not column]
        self.ledger.warn(
            message(
                '{file}: the months were taken from "{column}", which holds reporting periods. '
                "If it does not, pass --month-column or --as-of.",
                file=self.grid.name,
                column=column.header,
            )
        )
        form = self.options.date_format if self.layout.month is None else None
        periods = column_periods(cells, None, self.ledger.live, form, self.options.time_zone)
        return self._checked(periods, cells)

    def _checked(self, periods: RowPeriods, cells: Cells) -> RowPeriods:
        name, live = self.grid.name, self.ledger.live
        _check_as_of(name, periods, self.options)
        self.ledger.warn(*check_snapshots(periods, cells, live, self.lenders, self.borrowers, name))
        return periods

    def _doubt_quarters(self, column: Column) -> None:
        """Periods numbered 1 to 4 in each year are as likely to be quarters."""
        texts = column.probe(self.ledger.live)
        low = texts and all(re.fullmatch("[1-4]", text) for text in texts)
        if low and not names_unit(column.header, "month"):
            self.ledger.warn(
                message(
                    '{file}: the numbers under "{column}" were read as months. If they are '
                    'quarters, name that column "quarter".',
                    file=self.grid.name,
                    column=column.header,
                )
            )


def _yearly(periods: RowPeriods) -> bool:
    return all(period.span == 12 for period in periods.periods)
