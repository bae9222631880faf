"""From a grid, long or wide, to monthly exposures and the account of its rows."""

from dataclasses import replace

import numpy as np

from core.arrays import Flags, Floats
from core.data.model.options import ReadOptions
from core.data.parsing.currencies import sole_currency
from core.data.parsing.file_names import month_in_name
from core.data.parsing.grades import read_grades
from core.data.parsing.grid import Body, Grid, Labels
from core.data.parsing.headers import TOTAL, header_currency, header_scale, period_text
from core.data.parsing.identifiers import check_identifiers, error_texts
from core.data.parsing.missing import without_marks
from core.data.parsing.numbers import Amounts, UndecidedError, read_amounts
from core.data.readers.layout import Layout, find_layout
from core.data.readers.ledger import Ledger, Reading
from core.data.readers.periods import RowPeriods, check_snapshots, column_periods, header_periods
from core.data.readers.totals import Summed
from core.data.readers.wide import hints_at_period, maybe_errors, melt
from core.errors import InputError, Message, listing, message


def read_grid(grid: Grid, options: ReadOptions, *, among_others: bool = False) -> Reading:
    """Read a table. Among others, one with no month column takes the month in its name."""
    layout = find_layout(grid.name, grid.headers, options)
    return _Table(grid, layout, options, among_others).read()


class _Table:
    def __init__(
        self, grid: Grid, layout: Layout, options: ReadOptions, among_others: bool
    ) -> None:
        self.grid, self.layout, self.options = grid, layout, options
        self.name = grid.name
        self.warnings = [*grid.warnings, *layout.warnings]
        self.fixed: RowPeriods | None = None
        months = self._wide_months() if layout.amount is None else None
        single = self._single_month(among_others) if not months and layout.month is None else None

        body = self._body()
        self.warnings += body.warnings
        self.size = len(body.columns[layout.lender].values)
        if months:
            body = melt(body, self.layout.periods, self.name)
            self.fixed = replace(months, codes=np.tile(months.codes, self.size))
            self.size *= len(months.periods)
        elif single:
            self.fixed = RowPeriods.constant(single, self.size)
        self.columns, self.weights = body.columns, body.weights
        self.amount_cells = body.columns[self.layout.amounts[0]]
        self.lenders, self.borrowers = (
            body.columns[position].labels for position in (layout.lender, layout.borrower)
        )
        self.ledger = Ledger(self.name, self.size, body.lines, body.weights)

    def _body(self) -> Body:
        """The columns in use. A grade or a sector that cannot be read does not stop the rest."""

        def read(layout: Layout) -> Body:
            filters = [condition.position for condition in layout.conditions]
            wanted = {*layout.labels, *layout.amounts, *filters, *self._unnamed_neighbour()}
            body, self.layout = self.grid.read(sorted(wanted)), layout
            return body

        try:
            return read(self.layout)
        except InputError as error:
            bare = replace(self.layout, grade=None, sector=None)
            if bare == self.layout or self.options.grade_column or self.options.sector_column:
                raise
            self.warnings.append(
                message("Grades and sectors were passed over. {reason}", reason=error.message)
            )
            return read(bare)

    def read(self) -> Reading:
        ledger = self.ledger
        self._filter()
        nameless = self.lenders.among(""), self.borrowers.among("")
        summing = self._rows_that_say_total()
        again = self._repeated_headers()
        complete = ledger.live & ~(nameless[0] | nameless[1] | summing | again)
        amounts = self._amounts(complete)
        if self.weights is not None and self.amount_cells.typed is not None:
            # A database sums numbers, but only counts the rows that hold one text.
            times = np.where(self.amount_cells.typed, 1, self.weights)
            amounts = replace(amounts, values=amounts.values * times)
        wide = self.layout.amount is None
        ledger.drop("blank", amounts.empty & (wide | nameless[0] & nameless[1] & ~summing))
        if wide and self.grid.hides_errors and (complete & amounts.empty).any():
            self.warnings.append(maybe_errors(self.name))
        ledger.drop("header", again)
        totals = ledger.drop("total", summing)
        incomplete = ledger.drop("incomplete", nameless[0] | nameless[1])
        self._check_complete_rows(amounts)
        summed = Summed(
            self.lenders, self.borrowers, amounts.values, self.amount_cells, ledger.live
        )
        summed.check_subtotals(incomplete)
        if not (wide or self.layout.conditions):
            self.warnings += summed.compare_with_total(totals | incomplete)

        periods = self.fixed or self._column_periods()
        self.warnings += periods.warnings(self.name)
        ledger.drop_unless_positive(amounts.values)
        grades, sector = self._grades(), self.layout.sector
        reading = ledger.close(
            periods.months,
            self.lenders,
            self.borrowers,
            amounts.values,
            grades=grades,
            sectors=None if sector is None else without_marks(self.columns[sector].labels),
            currency=self._currency(amounts),
            scale=header_scale(self.grid.headers[self.layout.amounts[0]]),
            notes=[*self.grid.notes, *self._notes(amounts)],
            warnings=self.warnings,
        )
        return replace(
            reading,
            lender_names=self._names(self.lenders, self.layout.lender_name),
            borrower_names=self._names(self.borrowers, self.layout.borrower_name),
        )

    def _amounts(self, rows: Flags) -> Amounts:
        try:
            return read_amounts(self.amount_cells, rows, self.options.decimal)
        except UndecidedError as doubt:
            # Commas between fields go with a decimal point. Even so, programs do not write 1.250
            # for a fraction, or put a currency beside 1.125.
            odd = self.amount_cells.labels.matching(r"\.[0-9]{2}0|[^-0-9.].*\.|\..*[^0-9]")
            if self.grid.separator != "," or (rows & odd).any():
                raise
            self.warnings.append(
                message(
                    '{place}: "{value}" was read with the point as the decimal mark, since commas '
                    "separate the fields. If the comma is your decimal mark, pass --decimal ,",
                    place=doubt.message.values["place"],
                    value=doubt.message.values["value"],
                )
            )
            return read_amounts(self.amount_cells, rows, ".")

    def _grades(self) -> Floats | None:
        if (position := self.layout.grade) is None:
            return None
        try:
            return read_grades(self.columns[position], self.ledger.live, self.options.grade_map)
        except InputError as error:
            if self.options.grade_column or self.options.grade_map:
                raise
            self.warnings.append(
                message(
                    'The column "{column}" was passed over. {reason}',
                    column=self.grid.headers[position],
                    reason=error.message,
                )
            )
            return None

    def _wide_months(self) -> RowPeriods:
        headers, layout = self.grid.headers, self.layout
        titles = [period_text(headers[position]) for position in layout.periods]
        found = header_periods(self.name, titles, self.options.date_format)
        kept = {at: period for at, period in zip(layout.periods, found, strict=True) if period}
        self.layout = replace(layout, periods=tuple(kept))
        if passed := [
            header
            for position, header in enumerate(headers)
            if position not in {*kept, *layout.labels} and hints_at_period(header)
        ]:
            self.warnings.append(
                message(
                    "{file}: these columns were not read as periods: {columns}. "
                    "To read one, name it YYYY-MM.",
                    file=self.name,
                    columns=listing(passed),
                )
            )
        self._check_as_of([period.month for period in kept.values()])
        return RowPeriods(list(kept.values()), [headers[at] for at in kept], np.arange(len(kept)))

    def _single_month(self, among_others: bool) -> str:
        if self.options.as_of:
            return self.options.as_of
        titles = [self.grid.sheet or "", *reversed(self.name.split("/"))]
        month = next(filter(None, map(month_in_name, titles)), None)
        if month is None or not among_others:
            raise InputError(
                "{file} has no month column. If it is one month, pass --as-of {month}. "
                "Otherwise pass --month-column with one of: {choices}.",
                file=self.name,
                month=month or "YYYY-MM",
                choices=listing(filter(None, self.grid.headers), most=40),
            )
        self.warnings.append(
            message(
                "{file} has no month column, and was taken for {month} from its name.",
                file=self.name,
                month=month,
            )
        )
        return month

    def _column_periods(self) -> RowPeriods:
        cells, live = self.columns[self.layout.month or 0], self.ledger.live
        years = None if self.layout.year is None else self.columns[self.layout.year]
        periods = column_periods(cells, years, live, self.options.date_format)
        self._check_as_of([period.month for period in periods.periods if period.month])
        self.warnings += check_snapshots(
            periods, cells, live, self.lenders, self.borrowers, self.name
        )
        return periods

    def _check_as_of(self, months: list[str]) -> None:
        if self.options.as_of and set(months) - {self.options.as_of}:
            raise InputError(
                "{file} has months of its own ({months}), which --as-of contradicts. Drop --as-of, "
                "or add --month-column= if its dates are not the register's.",
                file=self.name,
                months=listing(sorted(set(months)), most=4),
            )

    def _unnamed_neighbour(self) -> list[int]:
        """A column with no header after the amounts, where a split 10,50 would land."""
        after = max(self.layout.amounts) + 1
        return [after] if self.grid.headers[after : after + 1] == ("",) else []

    def _filter(self) -> None:
        for condition in self.layout.conditions:
            labels = self.columns[condition.position].labels
            for value in condition.wanted:
                if not labels.among(value).any():
                    self.warnings.append(
                        message(
                            '{file}: a value that --where asks of "{column}" is in no row.',
                            file=self.name,
                            column=self.grid.headers[condition.position],
                        )
                    )
            if condition.wanted:
                if not labels.among(*condition.wanted).any():
                    raise InputError(
                        '{file} has no row with "{value}" under "{column}". '
                        "Pass --where with one of: {choices}.",
                        file=self.name,
                        value=condition.wanted[0],
                        column=self.grid.headers[condition.position],
                        choices=_choices(labels),
                    )
                self.ledger.drop("filtered", ~labels.among(*condition.wanted))
            self.ledger.drop("filtered", labels.among(*condition.unwanted))

    def _rows_that_say_total(self) -> Flags:
        positions = (self.layout.month, self.layout.lender, self.layout.borrower)
        found = [self.columns[at].labels.matching(TOTAL) for at in positions if at is not None]
        return np.asarray(np.logical_or.reduce(found))

    def _repeated_headers(self) -> Flags:
        headers, layout = self.grid.headers, self.layout
        lender, borrower = headers[layout.lender], headers[layout.borrower]
        again = self.lenders.among(lender) & self.borrowers.among(borrower)
        if again.any() and layout.amount is None:
            # A second block of a wide table may be for other periods.
            titles = np.array([headers[position] for position in layout.periods])
            for row in np.flatnonzero(again).tolist():
                if self.amount_cells.labels.text(row) != titles[row % len(titles)]:
                    raise InputError(
                        "{place}: a second table starts here, with other columns. "
                        "Put each table in a file of its own.",
                        place=self.amount_cells.place(row),
                    )
        return again

    def _check_complete_rows(self, amounts: Amounts) -> None:
        live = self.ledger.live
        if (empty := live & amounts.empty).any():
            raise InputError(
                "{place}: the amount is empty. Fill it in, or leave such rows out with "
                '--where "{column}!=".',
                place=self.amount_cells.place(int(empty.argmax())),
                column=self.grid.headers[self.layout.amounts[0]],
            )
        for cells in map(self.columns.__getitem__, self._unnamed_neighbour()):
            spilt = live & cells.labels.matching(r"^[0-9]+(\.[0-9]+)?$")
            if cells.from_csv and spilt.any():
                raise InputError(
                    "{place}: a number with no header follows the amount, and may be its other "
                    "half. Put the amount in quotation marks, or give that column a header.",
                    place=cells.place(int(spilt.argmax())),
                )
        for position in (self.layout.lender, self.layout.borrower):
            check_identifiers(self.columns[position], live)
            self.warnings += error_texts(self.columns[position], live)

    def _currency(self, amounts: Amounts) -> str | None:
        headers = self.grid.headers
        columns = {headers[at]: self.columns[at].labels for at in self.layout.currencies}
        found = sole_currency(self.name, self.ledger.live, columns, amounts.signs)
        return found or header_currency(headers[self.layout.amounts[0]])

    def _notes(self, amounts: Amounts) -> list[Message]:
        headers, layout = self.grid.headers, self.layout
        notes = [
            message(
                'Lenders are in "{lender}" and borrowers in "{borrower}".',
                lender=headers[layout.lender],
                borrower=headers[layout.borrower],
            )
        ]
        if layout.amount is None:
            periods = listing((headers[position] for position in layout.periods), most=8)
            notes.append(
                message(
                    "One column a period ({periods}). Each of their cells counts as a row.",
                    periods=periods,
                )
            )
        else:
            notes.append(message('Amounts are in "{column}".', column=headers[layout.amount]))
        if layout.month is not None:
            notes.append(message('Months are in "{column}".', column=headers[layout.month]))
        if amounts.decimal:
            notes.append(message('The decimal mark is "{mark}".', mark=amounts.decimal))
        return notes

    def _names(self, codes: Labels, position: int | None) -> dict[str, str]:
        if position is None:
            return {}
        names = self.columns[position].labels
        rows = np.flatnonzero(self.ledger.live & ~names.among(""))[::-1]
        rows = rows[np.unique(codes.codes[rows], return_index=True)[1]]
        pairs = (one.texts.take(one.codes[rows]).to_pylist() for one in (codes, names))
        return dict(zip(*pairs, strict=True))


def _choices(labels: Labels) -> str:
    return listing((text[:40] for text in labels.texts[:13].to_pylist()), most=12)
