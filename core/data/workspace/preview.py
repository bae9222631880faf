"""How a table would fit a workspace, before it is stored."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pyarrow as pa

from core.data.beside import SideTables, borrowers_in
from core.data.model.options import ReadOptions
from core.data.model.units import Units
from core.data.readers.prices import read_price_index
from core.data.workspace.manifest import MANIFEST, read_manifest
from core.data.workspace.store import Snapshot
from core.errors import InputError, Message, listing, message

_CODES_SHOWN = 20


@dataclass(frozen=True)
class Codes:
    count: int
    first: tuple[str, ...]

    @classmethod
    def of(cls, codes: Collection[str]) -> "Codes":
        return cls(len(codes), tuple(sorted(codes)[:_CODES_SHOWN]))


@dataclass(frozen=True, kw_only=True)
class Match:
    """A table's codes, or a price index's months, against the register's.

    ``unmatched`` are in the table alone and ``uncovered`` in the register alone. ``columns`` are
    those that hold any value, and ``months`` the table's own dates.
    """

    kind: str
    columns: tuple[str, ...]
    months: tuple[str, ...]
    matched: int
    unmatched: Codes
    uncovered: Codes
    replaces: bool
    warnings: tuple[Message, ...]


def preview(path: Path, kind: str, folder: Path, options: ReadOptions | None = None) -> Match:
    """Read a table of ``lenders``, ``borrowers``, ``interbank`` or ``prices``. Store nothing."""
    if not (folder / MANIFEST).is_file() or not read_manifest(folder).months:
        raise InputError("There are no loans yet for this table to describe. Load the loans first.")
    snapshot, options = Snapshot(folder), options or ReadOptions()
    held = snapshot.manifest

    def match(
        listed: Collection[str],
        present: Collection[str],
        columns: Collection[str],
        months: Collection[str],
        warnings: tuple[Message, ...],
        replaces: bool = kind in held.tables,
    ) -> Match:
        return Match(
            kind=kind,
            columns=tuple(columns),
            months=tuple(sorted(filter(None, months))),
            matched=len({*listed} & {*present}),
            unmatched=Codes.of({*listed} - {*present}),
            uncovered=Codes.of({*present} - {*listed}),
            replaces=replaces,
            warnings=warnings,
        )

    if kind == "prices":
        index = read_price_index(path, options)
        lacking = listing(month for month in held.months if month not in index)
        warning = message(
            "The price index lacks {months}, and cannot be stored until it has them.",
            months=lacking,
        )
        return match(index, held.months, ["index"], index, (warning,) if lacking else ())

    @cache
    def borrowers() -> pa.Array:
        return borrowers_in(snapshot.values())

    given = SideTables.read(options, **{kind: path}).against_units(Units(held.currency, held.scale))
    lenders = {*held.lenders, *(held.lender_table if kind == "interbank" else ())}
    found = given.matched(lenders, borrowers, snapshot)
    if found.lenders:
        rows = found.lenders.rows
        cells = [vars(row) | vars(row.figures) | {"figures": None} for row in rows.values()]
        dates = {
            date for row in rows.values() for one in vars(row.figures).values() for date in one
        }
        columns = list({name: None for one in cells for name, value in one.items() if value})
        groups = set(found.lender_groups.values()) - lenders
        return match(rows.keys() - groups, lenders, columns, dates, found.warnings)
    if found.borrowers:
        table, present = found.borrowers.rows, set(borrowers().to_pylist())
        columns = [name for name in table.column_names[1:] if table[name].null_count < len(table)]
        groups = set(found.borrowers.groups().values()) - present
        return match(
            {*table["borrower"].to_pylist()} - groups, present, columns, (), found.warnings
        )
    assert found.interbank
    claims = found.interbank
    earlier = snapshot.table(held.interbank)["month"].to_pylist() if held.interbank else []
    overlap = not set(earlier).isdisjoint(claims.months)
    present = {*held.lenders, *(lenders & claims.parties)}
    return match(claims.parties, present, ["amount"], claims.months, found.warnings, overlap)
