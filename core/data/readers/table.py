"""From a grid, long or wide, to monthly exposures and the account of its rows."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pyarrow as pa

from core.arrays import Flags, Floats
from core.data.model.options import ReadOptions
from core.data.parsing.currencies import sole_currency
from core.data.parsing.file_names import month_in_path
from core.data.parsing.grades import read_grades
from core.data.parsing.grid import Body, Cells, Grid, Labels
from core.data.parsing.headers import TOTAL, header_currency, header_scale
from core.data.parsing.identifiers import check_identifiers
from core.data.parsing.missing import without_marks
from core.data.parsing.numbers import Amounts
from core.data.parsing.sectors import read_sectors
from core.data.readers.amounts import doubt_joint_debtors, own_parts, table_amounts, weighted
from core.data.readers.dating import Dating, wide_periods
from core.data.readers.filters import apply_conditions
from core.data.readers.layout import Layout, find_layout
from core.data.readers.ledger import Ledger, Reading
from core.data.readers.pairs import Pairs
from core.data.readers.parties import Party, namesakes, texts_of
from core.data.readers.periods import RowPeriods
from core.data.readers.totals import Summed
from core.data.readers.unused import Column, Unused, worth_reading
from core.data.readers.wide import maybe_errors, melt
from core.errors import InputError, Message, listing, message


def read_grid(grid: Grid, options: ReadOptions, *, among_others: bool = False) -> Reading:
    """Read a table. Among others, one with no month column takes the month in its name."""
    dated = among_others and month_in_path(grid.name, grid.sheet) is not None
    layout = find_layout(grid.name, grid.headers, options, grid.sample, dated=dated)
    return _Table(grid, layout, options).read(among_others=among_others)


def read_undated(grid: Grid, options: ReadOptions) -> Reading:
    """Read a table that is one month, whichever that is, and of any number of lenders."""
    options = replace(options, month_column="")
    layout = find_layout(grid.name, grid.headers, options, grid.sample, dated=True)
    return _Table(grid, layout, options).read(undated=True)


class _Table:
    def __init__(self, grid: Grid, layout: Layout, options: ReadOptions) -> None:
        self.grid, self.options = grid, options
        warnings = [*grid.warnings, *layout.warnings]
        self.wide: RowPeriods | None = None
        if layout.amount is None:
            layout, self.wide, passed = wide_periods(grid, layout, options)
            warnings += passed
        self.layout, self.unused = layout, worth_reading(grid, layout)
        body = self._body(warnings)
        warnings += body.warnings
        size = len(body.columns[layout.lenders[0]].values)
        if self.wide:
            body = melt(body, layout.periods, grid.name)
            self.wide = replace(self.wide, codes=np.tile(self.wide.codes, size))
            size *= len(self.wide.periods)
        self.columns, self.weights = body.columns, body.weights
        # The text of the other columns is still to be parsed, sampled or quoted.
        labelled = {*layout.lenders, *layout.borrowers, layout.lender_name, layout.borrower_name}
        labelled |= {layout.month, layout.sector}
        for at in self.columns.keys() & labelled - {*layout.amounts, layout.part, layout.grade}:
            self.columns[at] = self.columns[at].compact()
        self.amount_cells = body.columns[layout.amounts[0]]
        self.parties = [Party(self._named(one)) for one in (layout.lenders, layout.borrowers)]
        self.lenders, self.borrowers = (party.labels for party in self.parties)
        self.ledger = Ledger(grid.name, size, body.lines, body.weights)
        self.ledger.warn(*warnings)

    def _body(self, warnings: list[Message]) -> Body:
        """The columns wanted. One that is optional and cannot be read does not stop the rest."""

        def read() -> Body:
            layout = self.layout
            filters = [condition.position for condition in layout.conditions]
            used = {*layout.labels, *layout.amounts, *filters, *self._unnamed_neighbour()}
            return self.grid.read(sorted(used | self.unused.positions))

        try:
            return read()
        except InputError as error:
            bare = replace(self.layout, grade=None, sector=None)
            asked = self.options.grade_column or self.options.sector_column
            if asked or (bare == self.layout and not self.unused.positions):
                raise
            self.layout, self.unused = bare, Unused()
            warnings.append(
                message("Optional columns were passed over. {reason}", reason=error.message)
            )
            return read()

    def _named(self, positions: Iterable[int]) -> tuple[Column, ...]:
        return tuple(Column(self.grid.headers[at], self.columns[at]) for at in positions)

    def _optional(self, position: int | None) -> Cells | None:
        return None if position is None else self.columns[position]

    def read(self, *, among_others: bool = False, undated: bool = False) -> Reading:
        ledger, layout = self.ledger, self.layout
        apply_conditions(ledger, layout, self.grid.headers, self.columns)
        amounts, stated = self._keep_complete_rows()
        lenders, borrowers, values = self.lenders, self.borrowers, amounts.values
        self._forget_amount_texts()

        unused = self._named(self.unused.periods)
        dating = Dating(
            self.grid,
            layout,
            self.options,
            ledger,
            self.columns,
            unused,
            lenders,
            borrowers,
            values,
        )
        periods = RowPeriods.constant("", len(values)) if undated else self.wide
        periods = periods or dating.periods(among_others=among_others)
        ledger.warn(*periods.warnings(self.grid.name))
        pairs = Pairs.of(ledger.live, periods.months.codes, lenders, borrowers)
        dating.check_repeats(periods, pairs)
        currency = self._currency(amounts)
        if not self.options.keep_totals and ledger.live.any():
            self._summed(values).drop_sums(ledger, pairs, periods.months)
        if not (self.wide or layout.conditions):
            ledger.warn(*self._summed(values).compare_with_total(stated))
        self._check_identities(periods.months, amounts)
        ledger.drop_unless_positive(values)

        header, sectors = self.grid.headers[layout.amounts[0]], self._optional(layout.sector)
        reading = ledger.close(
            periods.months,
            lenders,
            borrowers,
            values,
            pairs=pairs,
            grades=self._grades(),
            sectors=read_sectors(sectors.labels) if sectors else None,
            currency=currency,
            scale=header_scale(header),
            notes=[*self.grid.notes, *self._notes(amounts)],
            limited=not undated,
        )
        return replace(
            reading,
            header=header,
            lender_names=self.parties[0].names(self._optional(layout.lender_name), ledger.live),
            borrower_names=self.parties[1].names(self._optional(layout.borrower_name), ledger.live),
        )

    def _forget_amount_texts(self) -> None:
        """Once the amounts are numbers, their cells only serve to name a row's place."""
        self.amount_cells = replace(self.amount_cells, values=pa.nulls(len(self.ledger.live)))
        if (position := self.layout.amounts[0]) not in self.layout.labels:
            del self.columns[position]
        # Arrow would keep what it has freed for itself, and NumPy does most of the rest.
        pa.default_memory_pool().release_unused()

    def _summed(self, values: Floats) -> Summed:
        return Summed(self.lenders, self.borrowers, values, self.amount_cells, self.ledger.live)

    def _keep_complete_rows(self) -> tuple[Amounts, Flags]:
        """Drop what is no loan on its face. Give the amounts, and the rows that may be totals."""
        ledger, layout, wide = self.ledger, self.layout, self.wide is not None
        nameless = self.lenders.among(""), self.borrowers.among("")
        summing = self.parties[0].says_total() | self.parties[1].says_total()
        if layout.month is not None:
            summing |= self.columns[layout.month].labels.matching(TOTAL)
        again = self._repeated_headers()
        complete = ledger.live & ~(nameless[0] | nameless[1] | summing | again)
        filters = [condition.position for condition in layout.conditions]
        for position in (layout.month, layout.year, *layout.lenders, *layout.borrowers, *filters):
            if position is not None:
                self.columns[position].check_calculated(complete)
        cells = self.amount_cells
        amounts = table_amounts(self.grid, ledger, cells, complete, self.options.decimal)
        amounts = weighted(amounts, cells, self.weights)

        ledger.drop("blank", amounts.empty & (wide | nameless[0] & nameless[1] & ~summing))
        if wide and self.grid.hides_errors and (complete & amounts.empty).any():
            ledger.warn(maybe_errors(self.grid.name))
        ledger.drop("header", again)
        totals = ledger.drop("total", summing)
        incomplete = ledger.drop("incomplete", nameless[0] | nameless[1])
        self._check_complete_rows(amounts)
        self._summed(amounts.values).check_subtotals(incomplete)
        if layout.part is not None:
            (part,) = self._named([layout.part])
            amounts = own_parts(amounts, part, ledger, ledger.live, self.weights)
        return amounts, totals | incomplete

    def _check_identities(self, months: Labels, amounts: Amounts) -> None:
        ledger = self.ledger
        for party in self.parties:
            party.drop_missing(ledger)
        described = self._named(self.unused.descriptions)
        if found := namesakes(self.borrowers, months, ledger.live, described):
            headers = [next(iter(found)), *(part.header for part in self.parties[1].parts)]
            warning = message(
                "{file}: one name may be several borrowers, since its rows differ under {columns}: "
                "{names}. To tell them apart, pass {options}.",
                file=self.grid.name,
                columns=listing((f'"{header}"' for header in found), most=5),
                names=texts_of(self.borrowers, np.concatenate(list(found.values()))),
                options=" ".join(f'--borrower-column "{one}"' for one in headers),
            )
            ledger.warn(warning, personal="names")
        for column in self._named(self.unused.instruments):
            doubt_joint_debtors(column, ledger, amounts, (months, self.lenders, self.borrowers))

    def _grades(self) -> Floats | None:
        if (position := self.layout.grade) is None:
            return None
        try:
            self.columns[position].check_calculated(self.ledger.live)
            return read_grades(self.columns[position], self.ledger.live, self.options.grade_map)
        except InputError as error:
            if self.options.grade_column or self.options.grade_map:
                raise
            self.ledger.warn(
                message(
                    '{file}: the column "{column}" was passed over. {reason}',
                    file=self.grid.name,
                    column=self.grid.headers[position],
                    reason=error.message,
                )
            )
            return None

    def _unnamed_neighbour(self) -> list[int]:
        """A column with no header after the amounts, where a split 10,50 would land."""
        after = max(self.layout.amounts) + 1
        return [after] if self.grid.headers[after : after + 1] == ("",) else []

    def _repeated_headers(self) -> Flags:
        headers, layout = self.grid.headers, self.layout
        again = self.parties[0].is_header() & self.parties[1].is_header()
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
        for position in (*self.layout.lenders, *self.layout.borrowers):
            check_identifiers(self.columns[position], live)

    def _currency(self, amounts: Amounts) -> str | None:
        live = self.ledger.live
        columns = {one.header: one.cells.labels for one in self._named(self.layout.currencies)}
        for column in () if self.options.converted else self._named(self.unused.currencies):
            if column.holds_currencies(live):
                columns[column.header] = without_marks(column.cells.labels)
        found = sole_currency(self.grid.name, live, columns, amounts.signs)
        return found or header_currency(self.grid.headers[self.layout.amounts[0]])

    def _notes(self, amounts: Amounts) -> list[Message]:
        headers, layout = self.grid.headers, self.layout
        lender, borrower = (" / ".join(one.header for one in party.parts) for party in self.parties)
        notes = [
            message(
                'Lenders are in "{lender}" and borrowers in "{borrower}".',
                lender=lender,
                borrower=borrower,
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
