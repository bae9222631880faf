"""Find the table that the user named, and the types of its columns."""

import warnings
from collections.abc import Collection
from typing import Any

import sqlalchemy as sa

from core.errors import InputError, listing

_Type = sa.types.TypeEngine[Any]

_DUCKDB_TYPES: dict[str, _Type] = {
    **dict.fromkeys(("FLOAT", "DOUBLE"), sa.Float()),
    **dict.fromkeys(("TIMESTAMP", "TIMESTAMP_S", "TIMESTAMP_MS", "TIMESTAMP_NS"), sa.DateTime()),
    **dict.fromkeys(("STRUCT", "MAP", "UNION", "JSON"), sa.JSON()),
    "TIMESTAMP WITH TIME ZONE": sa.DateTime(timezone=True),
    "DECIMAL": sa.Numeric(),
    "VARCHAR": sa.String(),
    "ENUM": sa.Enum(),
    "DATE": sa.Date(),
    "BOOLEAN": sa.Boolean(),
}


def find_table(connection: sa.Connection, wanted: str | None) -> sa.TableClause:
    inspector = sa.inspect(connection)
    # Trino's URL may name no schema.
    has_default = connection.dialect.name != "trino" or inspector.default_schema_name
    tables = _tables(inspector, None) if has_default else []
    if wanted is None:
        choices = listing(tables, most=30)
        raise InputError("A database needs --table. Choose from: {choices}.", choices=choices)
    schema, title = None, _match(wanted, tables)
    place, _, name = wanted.rpartition(".")
    if not title and place and (schema := _match(place, _schemas(inspector))):
        within = _tables(inspector, schema)
        title, tables = _match(name, within), [f"{schema}.{one}" for one in within]
    # A catalogue leaves out some of what can be read, such as a table later in the search path.
    if not title and not schema and inspector.has_table(wanted):
        title = wanted
    if not title and schema and inspector.has_table(name, schema):
        title = name
    if not title:
        raise InputError(
            'The database has no table "{name}". Pass --table with one of: {choices}.',
            name=wanted,
            choices=listing(tables or [f"{one}.…" for one in _schemas(inspector)], most=30),
        )
    table = sa.table(title, schema=schema)
    if connection.dialect.name == "duckdb":
        types = _described(connection, table)
    else:
        with warnings.catch_warnings(action="ignore", category=sa.exc.SAWarning):
            # A type that the dialect does not know matters only if its column is summed.
            types = {one["name"]: one["type"] for one in inspector.get_columns(title, schema)}
    columns = (sa.column(name, _underlying(kind)) for name, kind in types.items())
    return sa.table(title, *columns, schema=schema)


def _match(wanted: str, names: Collection[str]) -> str | None:
    """The name as it is written, or else as the database would read it: folded, unless quoted."""
    if wanted in names:
        return wanted
    if wanted[:1] == wanted[-1:] == '"':
        return wanted[1:-1] if wanted[1:-1] in names else None
    if wanted.lower() in names:
        return wanted.lower()
    alike = [name for name in names if name.lower() == wanted.lower()]
    return alike[0] if len(alike) == 1 else None


def _schemas(inspector: sa.Inspector) -> list[str]:
    names = inspector.get_schema_names()
    if inspector.dialect.name == "duckdb":
        # These come as database.schema.
        return sorted({name.rpartition(".")[2].strip('"') for name in names})
    return names


def _tables(inspector: sa.Inspector, schema: str | None) -> list[str]:
    names = {*inspector.get_table_names(schema), *inspector.get_view_names(schema)}
    if inspector.dialect.name == "postgresql":
        names.update(inspector.get_materialized_view_names(schema))
    return sorted(names)


def _described(connection: sa.Connection, table: sa.TableClause) -> dict[str, _Type]:
    """DuckDB's dialect asks for PostgreSQL catalogues that DuckDB lacks, so ask DuckDB itself."""
    with connection.execute(sa.select(sa.text("*")).select_from(table).limit(0)) as result:
        described = result.cursor.description
    return {name: _duckdb_type(str(kind)) for name, kind, *_ in described}


def _duckdb_type(name: str) -> _Type:
    if name.endswith("]"):
        return sa.JSON()
    if name.endswith(("INT", "INTEGER")):
        return sa.BigInteger()
    return _DUCKDB_TYPES.get(name.partition("(")[0], sa.types.NullType())


def _underlying(kind: _Type) -> _Type:
    """The type behind a PostgreSQL domain, which may stand on another domain."""
    while isinstance(inner := getattr(kind, "data_type", None), sa.types.TypeEngine):
        kind = inner
    return kind
