"""The SQL that reads a register, for any dialect. Every statement aggregates."""

import datetime
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

import sqlalchemy as sa

from core.data.model.options import find_zone
from core.data.readers.layout import Condition
from core.errors import InputError

Column = sa.ColumnElement[Any]

_PARSERS: dict[type, Any] = {
    int: int,
    float: float,
    Decimal: Decimal,
    datetime.date: datetime.date.fromisoformat,
    datetime.datetime: datetime.datetime.fromisoformat,
    bool: lambda text: {"true": True, "1": True, "false": False, "0": False}[text.lower()],
}


class Statements:
    """Columns are given by their position in ``table``."""

    def __init__(
        self,
        table: sa.TableClause,
        dialect: str,
        conditions: Sequence[Condition] = (),
        time_zone: str | None = None,
    ) -> None:
        self._table, self._dialect = table, dialect
        self._columns = list(table.columns)
        self._zone = find_zone(time_zone or "UTC")
        self._tests = [self._condition(condition) for condition in conditions]

    def sums(self, labels: Sequence[int], amounts: Sequence[int]) -> sa.Select[Any]:
        """Each group's labels, its sums, its largest first amount and its number of rows.

        Groups are also split by each amount's sign, so that negatives are never netted.
        """
        rows = (
            sa.select(
                *(_raw(self._columns[at]).label(f"label_{at}") for at in labels),
                *(self._amount(at).label(f"amount_{at}") for at in amounts),
                *(self._kind(at).label(f"kind_{at}") for at in amounts),
            )
            .where(*self._tests)
            .subquery("instruments")
        )
        keys = [rows.c[f"label_{at}"] for at in labels]
        kinds = [rows.c[f"kind_{at}"] for at in amounts]
        sums = [self._sum(rows.c[f"amount_{at}"], rows.c[f"kind_{at}"]) for at in amounts]
        largest = _raw(sa.func.max(rows.c[f"amount_{amounts[0]}"]))
        return sa.select(*keys, *sums, largest, sa.func.count()).group_by(*keys, *kinds)

    def matches(self, values: Sequence[tuple[int, str]]) -> sa.Select[Any]:
        """The number of rows before any condition, and 1 for each value that some row holds."""
        found = (
            sa.case((self._equals(self._columns[at], text), 1), else_=0) for at, text in values
        )
        counts = map(_raw, [sa.func.count(), *map(sa.func.max, found)])
        return sa.select(*counts).select_from(self._table)

    def values(self, position: int, most: int) -> sa.Select[Any]:
        """The first of a column's distinct values, before any condition."""
        column = self._columns[position]
        return sa.select(_raw(column)).group_by(column).order_by(column).limit(most)

    def extremes(self, positions: Sequence[int]) -> sa.Select[Any]:
        """The least and the greatest value of each column."""
        columns = [self._comparable(self._columns[at]) for at in positions]
        ends = (_raw(end(column)) for column in columns for end in (sa.func.min, sa.func.max))
        return sa.select(*ends).where(*self._tests)

    def variety(self, positions: Sequence[int], within: Sequence[int]) -> sa.Select[Any]:
        """Each column's number of distinct values, for each value of the columns ``within``."""
        counts = (_raw(sa.func.count(self._columns[at].distinct())) for at in positions)
        return (
            sa.select(*counts).where(*self._tests).group_by(*(self._columns[at] for at in within))
        )

    def _amount(self, position: int) -> Column:
        column = self._columns[position]
        if self._dialect == "sqlite":
            return _raw(column)
        if type(column.type).__name__.upper().endswith("MONEY"):
            # To SQL Server, a bare NUMERIC has no decimals.
            return _raw(sa.cast(column, sa.Numeric(38, 4)))
        if isinstance(column.type, sa.Float | sa.Integer):
            # A sum of single-precision numbers would keep only seven digits, and one of integers
            # can overflow.
            return _raw(sa.cast(column, sa.Double()))
        if not isinstance(column.type, sa.Numeric):
            raise InputError(
                '{file}: the column "{column}" does not hold numbers, so the database cannot sum '
                "it. Read a view that casts it to a number.",
                file=f"{self._table.name} ({self._dialect})",
                column=column.name,
            )
        return _raw(column)

    def _kind(self, position: int) -> Column:
        amount = self._amount(position)
        sign = sa.case((amount > 0, 1), (amount < 0, -1), (amount == 0, 0))
        if self._dialect != "sqlite":
            return sign
        # SQLite keeps text in any column and would sum it as 0. Each text is a kind of its own.
        return sa.case((sa.func.typeof(amount).in_(["text", "blob"]), amount), else_=sign)

    def _sum(self, amount: Column, kind: Column) -> Column:
        if self._dialect != "sqlite":
            return _raw(sa.func.sum(amount))
        as_written = sa.func.typeof(kind).in_(["text", "blob"])
        return _raw(sa.case((as_written, kind), else_=sa.func.sum(sa.cast(amount, sa.Float()))))

    def _condition(self, condition: Condition) -> sa.ColumnElement[bool]:
        column = self._columns[condition.position]
        tests = [sa.not_(self._equals(column, one)) for one in condition.unwanted]
        if tests and "" not in condition.unwanted:
            tests = [sa.or_(self._equals(column, ""), sa.and_(*tests))]
        if condition.wanted:
            tests.append(sa.or_(*(self._equals(column, one) for one in condition.wanted)))
        return sa.and_(*tests)

    def _equals(self, column: Column, text: str) -> sa.ColumnElement[bool]:
        """Compare in the column's own type where possible, so that indexes and partitions serve."""
        typed = self._dialect != "sqlite" or isinstance(
            column.type, sa.Integer | sa.Float | sa.Numeric | sa.Boolean
        )
        if not text:
            if self._dialect != "sqlite" and not _is_text(column):
                return column.is_(None)
            if self._dialect == "oracle":
                # There, an empty string is null, and a comparison with it is never true or false.
                return self._text(column).is_(None)
            return sa.or_(column.is_(None), self._text(column) == "")
        with suppress(NotImplementedError, KeyError, ValueError, ArithmeticError):
            if typed:
                value: Any = _PARSERS[column.type.python_type](text)
                if getattr(column.type, "timezone", False) and not value.tzinfo:
                    value = value.replace(tzinfo=self._zone)
                return column == sa.literal(value, column.type)
        return self._text(column) == text

    def _text(self, column: Column) -> Column:
        """A column as text without outer spaces, as a file's cell is read."""
        if not _is_text(column):
            # Oracle has no cast to text of no length.
            column = sa.cast(column, sa.String(4000 if self._dialect == "oracle" else None))
        return sa.func.ltrim(sa.func.rtrim(column), type_=sa.String())

    def _comparable(self, column: Column) -> Column:
        if isinstance(column.type, sa.String) or self._dialect == "sqlite":
            return sa.func.nullif(self._text(column), "")
        return column


def _is_text(column: Column) -> bool:
    return isinstance(column.type, sa.String) and not isinstance(column.type, sa.Enum)


def _raw(column: Any) -> Column:
    """Take values as the driver gives them: SQLAlchemy would round decimals and parse dates."""
    return sa.type_coerce(column, sa.types.NullType())
