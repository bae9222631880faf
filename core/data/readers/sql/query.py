"""Fetch a table's grouped sums in batches, and read them as a file's rows are read."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, time
from typing import Any

import numpy as np
import pyarrow as pa
import sqlalchemy as sa

from core.data.model import limits
from core.data.model.account import Rows
from core.data.model.options import ReadOptions, find_zone
from core.data.parsing.grid import Body, Cells, Grid, tidy
from core.data.readers.layout import find_layout
from core.data.readers.ledger import Reading
from core.data.readers.sql.statements import Statements
from core.data.readers.sql.survey import Survey
from core.data.readers.table import read_grid
from core.errors import InputError, Message, message

ROWS_AT_ONCE = 50_000
# These keep a moment without its zone, and give it in that of the session.
_ZONE_OF_SESSION = ("postgresql", "duckdb", "trino")
_SUBTOTALS_TO_BE_SURE = 3


class Query:
    def __init__(
        self, connection: sa.Connection, table: sa.TableClause, options: ReadOptions
    ) -> None:
        self.connection, self.options = connection, options
        self.dialect = connection.dialect.name
        self.name = f"{table.name} ({self.dialect})"
        self.headers = tuple(tidy(column.name) for column in table.columns)
        self.layout = find_layout(self.name, self.headers, options)
        self.statements = Statements(table, self.dialect, self.layout.conditions, options.time_zone)
        self.survey = Survey(
            connection, self.statements, list(table.columns), self.layout, self.name
        )
        self.warnings: list[Message] = []

    def read(self) -> Reading:
        everything = 0
        if self.layout.conditions:
            everything, self.warnings = self.survey.conditions()
        self._pass_over_unusable()
        grid = Grid(
            self.name,
            self.headers,
            lambda asked: replace(body, columns={at: body.columns[at] for at in asked}),
            notes=(message("Filtered and summed by the database, so rows have no line numbers."),),
        )
        grid, telling = self._look_at_unused(grid)
        body, rows = self._fetch([*self.layout.labels, *telling])
        if (filtered := everything - rows) > 0:
            self.warnings.append(
                message(
                    "{file}: --where left out {count:,} of {rows:,} rows.",
                    file=self.name,
                    count=filtered,
                    rows=everything,
                )
            )
        unfetched = tuple(at for at in range(len(self.headers)) if at not in body.columns)
        grid = replace(grid, warnings=tuple(self.warnings), nested=unfetched)
        reading = read_grid(grid, replace(self.options, where=()))
        # In a wide table, each cell under a period counts as a row.
        return _with_filtered(reading, filtered * len(self.layout.amounts))

    def _look_at_unused(self, grid: Grid) -> tuple[Grid, list[int]]:
        """The grid with a sample, and the unused columns to group by."""
        try:
            grid = replace(grid, sample=self.survey.extremes())
            return grid, self.survey.telling(grid)
        except sa.exc.DBAPIError:
            # The user may lack the right to those columns, or the database an order for their type.
            self.connection.rollback()
            self.warnings.append(
                message(
                    "{file}: the database would not look into the unused columns. Check that none "
                    "of them holds a reporting date or a currency, as its rows would be added.",
                    file=self.name,
                )
            )
            return grid, []

    def _pass_over_unusable(self) -> None:
        for role in ("grade", "sector"):
            if not (reason := self.survey.unusable(role)):
                continue
            column = self.headers[getattr(self.layout, role)]
            if self.options.column(role):
                raise InputError(
                    'The column "{column}" cannot be used. {reason}', column=column, reason=reason
                )
            self.warnings.append(
                message(
                    '{file}: the column "{column}" was passed over. {reason}',
                    file=self.name,
                    column=column,
                    reason=reason,
                )
            )
            ignored: dict[str, Any] = {f"{role}_column": ""}
            self.options = replace(self.options, **ignored)
            self.layout = find_layout(self.name, self.headers, self.options)

    def _fetch(self, labels: Sequence[int]) -> tuple[Body, int]:
        """The groups, and how many of the table's rows they stand for."""
        order = [*labels, *self.layout.amounts]
        chunks: list[list[Cells]] = [[] for _ in order]
        weights, subtotals = [], _Subtotals()
        streaming = self.connection.execution_options(stream_results=True)
        result = streaming.execute(self.statements.sums(labels, self.layout.amounts))
        for rows in result.partitions(ROWS_AT_ONCE):
            *columns, largest, counts = zip(*rows, strict=True)
            weights.append(np.array(counts, np.int64))
            check_groups(self.name, sum(map(len, weights)))
            subtotals.add(columns[len(labels)], largest, counts)
            for at, parts, values in zip(order, chunks, columns, strict=True):
                parts.append(Cells.of(self._in_zone(values, at), self._place))
        if not weights:
            raise InputError(
                "{file} has no rows, or none that meets --where. Check the values asked for.",
                file=self.name,
            )
        if not self.options.keep_totals:
            subtotals.check(self.name)
        cells = {}
        for at, parts in zip(order, chunks, strict=True):
            typed = np.concatenate([part.typed for part in parts if part.typed is not None])
            cells[at] = Cells(pa.concat_arrays([part.values for part in parts]), self._place, typed)
            parts.clear()
        every = np.concatenate(weights)
        return Body(cells, None, every), int(every.sum())

    def _in_zone(self, values: Sequence[Any], position: int) -> Sequence[Any]:
        """Moments in --time-zone or UTC, so that their month is the same whoever reads them."""
        kind = self.survey.columns[position].type
        if self.dialect not in _ZONE_OF_SESSION or not getattr(kind, "timezone", False):
            return values
        zone = find_zone(self.options.time_zone or "UTC")
        moments = {one: one.astimezone(zone) for one in set(values) if isinstance(one, datetime)}
        if position == self.layout.month and not self.options.time_zone:
            self._question_west(sorted(moments.values()))
        return [moments.get(one, one) for one in values]

    def _question_west(self, moments: Sequence[datetime]) -> None:
        """West of Greenwich, the last evening of a month is the next month's first day in UTC."""
        for moment in moments:
            if moment.day != 1 or not time() < moment.time() < time(12):
                continue
            doubt = message(
                '{place}: "{value}" is still in the month before in time zones further west. Pass '
                "--time-zone with the register's own, such as America/Sao_Paulo or UTC.",
                place=self._place(0),
                value=moment.isoformat(" "),
            )
            # On the hour or the half hour, it is more likely a midnight, whose month is right.
            if moment.minute % 30 or moment.second:
                raise InputError(doubt)
            if all(one.template != doubt.template for one in self.warnings):
                self.warnings.append(doubt)

    def _place(self, row: int) -> Message:
        return message("Table {name}", name=self.name)


class _Subtotals:
    """Counts the groups of three rows or more in which one row is the sum of the others."""

    def __init__(self) -> None:
        self._groups = self._doubled = 0

    def add(self, sums: Sequence[Any], largest: Sequence[Any], counts: Sequence[int]) -> None:
        for total, most, count in zip(sums, largest, counts, strict=True):
            if count >= 3 and not isinstance(total, str | bytes | None) and float(total) > 0:
                self._groups += 1
                self._doubled += abs(2 * float(most) / float(total) - 1) < 1e-6

    def check(self, name: str) -> None:
        if self._doubled >= max(_SUBTOTALS_TO_BE_SURE, 0.9 * self._groups):
            raise InputError(
                "{file}: in {count:,} pairs of lender and borrower, one row is the sum of the "
                "others, so adding them would double the credit. Leave the subtotals out with "
                '--where "COLUMN!=VALUE", or pass --keep-totals if they are loans.',
                file=name,
                count=self._doubled,
            )


def check_groups(name: str, count: int) -> None:
    if count > limits.TABLE_ROWS:
        raise InputError(
            "{file} has more than the limit of {limit:,} loans, even once summed. Import a few "
            "months at a time, with --where.",
            file=name,
            limit=limits.TABLE_ROWS,
        )


def _with_filtered(reading: Reading, count: int) -> Reading:
    """Add to the account the rows that ``--where`` left in the database."""
    if count <= 0:
        return reading
    (account,) = reading.accounts
    account = replace(
        account,
        read=replace(account.read, count=account.read.count + count),
        left_out={"filtered": Rows(count), **account.left_out},
    )
    return replace(reading, accounts=(account,))
