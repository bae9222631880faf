"""A register that stays in its database: the server filters and sums, and only the sums travel."""

import datetime
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
import sqlalchemy as sa

from core.data.files.delimited import check_rows
from core.data.model.options import ReadOptions
from core.data.parsing.grid import Body, Cells, Grid, tidy
from core.data.readers.layout import Condition, Layout, find_layout
from core.data.readers.ledger import Reading
from core.data.readers.table import read_grid
from core.errors import InputError, Message, listing, message

_ROWS_AT_ONCE = 50_000
_PARSERS: dict[type, Any] = {
    int: int,
    float: float,
    Decimal: Decimal,
    datetime.date: datetime.date.fromisoformat,
    datetime.datetime: datetime.datetime.fromisoformat,
    bool: lambda text: {"true": True, "1": True, "false": False, "0": False}[text.lower()],
}


def read_database(address: str, options: ReadOptions) -> Reading:
    engine = _engine(address)
    try:
        with engine.connect() as connection:
            table = _reflect(connection, options.table)
            return _Query(connection, table, options).read()
    except InputError:
        raise
    except (
        sa.exc.SQLAlchemyError,
        engine.dialect.loaded_dbapi.Error,
        ValueError,
        TypeError,
    ) as error:
        reason = str(getattr(error, "orig", None) or error)
        raise InputError(
            "The database could not be read: {reason}. Check the URL, --table and your rights.",
            reason=_without_secrets(reason, address).strip().partition("\n")[0][:300],
        ) from None
    finally:
        engine.dispose()


def _engine(address: str) -> sa.Engine:
    try:
        # SQLAlchemy 2.0 would look for psycopg2, which our extra does not install.
        scheme = "postgresql+psycopg://" if find_spec("psycopg") else "postgresql://"
        url = sa.make_url(re.sub("^postgres(ql)?://", scheme, address))
        if url.get_backend_name() == "sqlite" and not url.query.get("uri"):
            # SQLite would create the file.
            _check_exists(url.database or "")
        return sa.create_engine(url, poolclass=sa.NullPool, hide_parameters=True)
    except InputError:
        raise
    except ImportError as error:
        raise InputError(
            'The database driver "{name}" is not installed. Install it with pip; for PostgreSQL, '
            'pip install "hypercredit[postgres]".',
            name=error.name or "?",
        ) from None
    except (sa.exc.SQLAlchemyError, ValueError, TypeError):
        raise InputError(
            "The URL is not that of a known database. Write it like "
            "postgresql://user@host/database, with any special character percent-encoded."
        ) from None


def _check_exists(path: str) -> None:
    if not Path(path).is_file():
        raise InputError('There is no file "{path}". Check the path.', path=path)


def _without_secrets(text: str, address: str) -> str:
    """Hide the password, even one whose unescaped @ or / made its pieces pass for a host."""
    rest = address.partition("://")[2]
    password = rest.rpartition("@")[0].partition(":")[2]
    in_query = re.findall(r"(?i)(?:pass\w*|pwd|secret|token|key)=([^&;]+)", unquote(rest))
    pieces = {password, unquote(password), *re.split("[@/:?#]", password), *in_query}
    for piece in sorted(filter(None, pieces), key=len, reverse=True):
        text = text.replace(piece, "***")
    return text


def _reflect(connection: sa.Connection, wanted: str | None) -> sa.TableClause:
    inspector = sa.inspect(connection)
    schema, _, name = (wanted or "").rpartition(".")
    for place, title in ((None, wanted), (schema, name)):
        exists = place is None or place in inspector.get_schema_names()
        if title and exists and inspector.has_table(title, place):
            found = inspector.get_columns(title, place)
            columns = (sa.column(one["name"], one["type"]) for one in found)
            return sa.table(title, *columns, schema=place)
    choices = listing(sorted(inspector.get_table_names() + inspector.get_view_names()), most=30)
    if wanted is None:
        raise InputError("A database needs --table. Choose from: {choices}.", choices=choices)
    raise InputError(
        'The database has no table "{name}". Pass --table with one of: {choices}.',
        name=wanted,
        choices=choices,
    )


class _Query:
    def __init__(
        self, connection: sa.Connection, table: sa.TableClause, options: ReadOptions
    ) -> None:
        self.connection, self.table, self.options = connection, table, options
        self.columns = list(table.columns)
        self.name = f"{table.name} ({connection.dialect.name})"
        self.headers = tuple(tidy(column.name) for column in self.columns)
        self.layout: Layout = find_layout(self.name, self.headers, options)
        self.sqlite = connection.dialect.name == "sqlite"

    def read(self) -> Reading:
        note = message("Filtered and summed by the database, so rows have no line numbers.")
        grid = Grid(self.name, self.headers, self._body, (note,))
        return read_grid(grid, replace(self.options, where=()))

    def _body(self, positions: Sequence[int]) -> Body:
        statement, order = self._statement(positions)
        chunks: list[list[Cells]] = [[] for _ in order]
        weights: list[int] = []
        streaming = self.connection.execution_options(stream_results=True)
        for rows in streaming.execute(statement).partitions(_ROWS_AT_ONCE):
            *columns, counts = zip(*rows, strict=True)
            weights += counts
            check_rows(self.name, len(weights))
            for parts, values in zip(chunks, columns, strict=True):
                parts.append(Cells.of(values, self._place))
        if not weights:
            raise InputError(
                "{file} has no rows, or none that meets --where. Check the values asked for.",
                file=self.name,
            )
        cells = {
            position: Cells(
                pa.concat_arrays([part.values for part in parts]),
                self._place,
                np.concatenate([part.typed for part in parts if part.typed is not None]),
            )
            for position, parts in zip(order, chunks, strict=True)
        }
        return Body(cells, None, np.array(weights))

    def _place(self, row: int) -> Message:
        return message("Table {name}", name=self.name)

    def _statement(self, positions: Sequence[int]) -> tuple[sa.Select[Any], list[int]]:
        """Group by every label, and by each amount's sign so that negatives are never netted."""
        labels = [position for position in positions if position not in self.layout.amounts]
        amounts = list(self.layout.amounts)
        rows = (
            sa.select(
                *(_raw(self.columns[at]).label(f"label_{at}") for at in labels),
                *(self._amount(at).label(f"amount_{at}") for at in amounts),
                *(self._kind(at).label(f"kind_{at}") for at in amounts),
            )
            .where(*map(self._condition, self.layout.conditions))
            .subquery("instruments")
        )
        keys = [rows.c[f"label_{at}"] for at in labels]
        kinds = [rows.c[f"kind_{at}"] for at in amounts]
        sums = [self._sum(rows.c[f"amount_{at}"], rows.c[f"kind_{at}"]) for at in amounts]
        return sa.select(*keys, *sums, sa.func.count()).group_by(*keys, *kinds), labels + amounts

    def _amount(self, position: int) -> sa.ColumnElement[Any]:
        column = self.columns[position]
        if self.sqlite:
            return _raw(column)
        if type(column.type).__name__.upper().endswith("MONEY"):
            return _raw(sa.cast(column, sa.Numeric()))
        if isinstance(column.type, sa.Float | sa.Integer):
            # A sum of single-precision numbers would keep only seven digits, and one of integers
            # can overflow.
            return _raw(sa.cast(column, sa.Double()))
        if not isinstance(column.type, sa.Numeric):
            raise InputError(
                '{file}: the column "{column}" does not hold numbers, so the database cannot sum '
                "it. Read a view that casts it to a number.",
                file=self.name,
                column=column.name,
            )
        return _raw(column)

    def _kind(self, position: int) -> sa.ColumnElement[Any]:
        amount = self._amount(position)
        sign = sa.case((amount > 0, 1), (amount < 0, -1), (amount == 0, 0))
        if not self.sqlite:
            return sign
        # SQLite keeps text in any column and would sum it as 0. Each text is a kind of its own.
        return sa.case((sa.func.typeof(amount).in_(["text", "blob"]), amount), else_=sign)

    def _sum(self, amount: sa.ColumnElement[Any], kind: sa.ColumnElement[Any]) -> Any:
        if not self.sqlite:
            return _raw(sa.func.sum(amount))
        as_written = sa.func.typeof(kind).in_(["text", "blob"])
        return _raw(sa.case((as_written, kind), else_=sa.func.sum(sa.cast(amount, sa.Float()))))

    def _condition(self, condition: Condition) -> sa.ColumnElement[bool]:
        column = self.columns[condition.position]
        tests = [sa.not_(self._equals(column, one)) for one in condition.unwanted]
        if tests and "" not in condition.unwanted:
            tests = [sa.or_(column.is_(None), sa.and_(*tests))]
        if condition.wanted:
            tests.append(sa.or_(*(self._equals(column, one) for one in condition.wanted)))
        return sa.and_(*tests)

    def _equals(self, column: sa.ColumnElement[Any], text: str) -> sa.ColumnElement[bool]:
        """Compare in the column's own type where possible, so that indexes and partitions serve."""
        as_text = sa.cast(column, sa.String())
        if not text:
            return sa.or_(column.is_(None), as_text == "")
        with suppress(NotImplementedError, KeyError, ValueError, ArithmeticError):
            if not self.sqlite or column.type.python_type in (int, float, Decimal, bool):
                value: object = _PARSERS[column.type.python_type](text)
                return column == value
        plain = isinstance(column.type, sa.String) and not isinstance(column.type, sa.Enum)
        return (column if plain else as_text) == text


def _raw(column: Any) -> sa.ColumnElement[Any]:
    """Take values as the driver gives them: SQLAlchemy would round decimals and parse dates."""
    return sa.type_coerce(column, sa.types.NullType())
