"""The lender table: names, types, capital, and consolidation by group."""

import hashlib
import json
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa

from core.data.files.formats import read_side_table
from core.data.model.options import ReadOptions
from core.data.model.register import LenderTable, Register
from core.data.parsing.grid import Grid
from core.data.parsing.headers import TOTAL, columns_for, key, keys, shown, without_unit
from core.data.parsing.identifiers import check_identifiers, loose
from core.data.parsing.numbers import read_amounts
from core.errors import InputError, Message, listing, message

if TYPE_CHECKING:
    import pandas as pd

_FIELDS = {
    "name": keys("name, lender name, bank name, nombre, nome, denominación, razón social"),
    "type": keys("type, lender type, tipo, tipo de entidad"),
    "group": keys("group, banking group, grupo"),
    "capital": keys("capital"),
}


@dataclass(frozen=True)
class LenderRow:
    name: str | None = None
    type: str | None = None
    group: str | None = None
    capital: float | None = None


def read_lender_table(path: Path, options: ReadOptions | None = None) -> dict[str, LenderRow]:
    return read_side_table(path, _fit, options or ReadOptions(), _parse)


def _columns(headers: Sequence[str]) -> dict[str, list[int]]:
    names = [key(without_unit(header)) for header in headers]
    found = {
        field: [position for position, name in enumerate(names) if name in known]
        for field, known in _FIELDS.items()
    }
    found["lender"] = [at for at in columns_for("lender", headers) if at not in found["name"]]
    return {field: positions for field, positions in found.items() if positions}


def _fit(headers: Sequence[str]) -> float:
    found = _columns(headers)
    return ("lender" in found) / 2 + bool(found.keys() - {"lender"}) / 2


def _parse(grid: Grid, options: ReadOptions) -> dict[str, LenderRow]:
    found = _columns(grid.headers)
    if _fit(grid.headers) < 1 or any(len(positions) > 1 for positions in found.values()):
        raise InputError(
            "{file} is not a lender table. It needs one column named lender, and one each of any "
            "of name, type, group and capital. Its columns are: {choices}.",
            file=grid.name,
            choices=shown(grid.headers),
        )
    body = grid.read(sorted(positions[0] for positions in found.values()))
    columns = {field: body.columns[positions[0]] for field, positions in found.items()}
    codes, capital = columns.pop("lender"), columns.pop("capital", None)
    rows = ~codes.labels.among("") & ~codes.labels.matching(TOTAL)
    check_identifiers(codes, rows)
    amounts = read_amounts(capital, rows, options.decimal) if capital else None

    table: dict[str, LenderRow] = {}
    for row in np.flatnonzero(rows).tolist():
        texts = {field: cells.labels.text(row) or None for field, cells in columns.items()}
        own = float(amounts.values[row]) if amounts and not amounts.empty[row] else None
        if capital and own is not None and own <= 0:
            raise InputError(
                '{place}: the capital "{value}" is not positive. Correct it or leave it empty.',
                place=capital.place(row),
                value=capital.quote(row),
            )
        entry = LenderRow(texts.get("name"), texts.get("type"), texts.get("group"), own)
        if entry == LenderRow():  # Such as a footnote.
            continue
        if table.setdefault(codes.labels.text(row), entry) != entry:
            raise InputError(
                '{place}: the lender "{name}" has a second, different row. Keep one.',
                place=codes.place(row),
                name=codes.quote(row),
            )
    if not table:
        raise InputError(
            "{file} has a header but no rows. Check that it was saved whole.", file=grid.name
        )
    groups_of(table)
    return table


def groups_of(table: Mapping[str, LenderRow]) -> dict[str, str]:
    """Each member's topmost group: a lender may merge into one that belongs to another.

    >>> groups_of({"a": LenderRow(group="b"), "b": LenderRow(group="G")})
    {'a': 'G', 'b': 'G'}
    """
    parents = {code: row.group for code, row in table.items() if row.group and row.group != code}
    groups = {}
    for code in parents:
        chain = [code]
        while chain[-1] in parents:
            chain.append(parents[chain[-1]])
            if chain[-1] in chain[:-1]:
                raise InputError(
                    "The lender table's groups run in a circle: {chain}. Break it at one.",
                    chain=" → ".join(chain),
                )
        groups[code] = chain[-1]
    return groups


def match_codes(
    table: Mapping[str, LenderRow], present: Collection[str]
) -> tuple[dict[str, LenderRow], list[Message]]:
    """Spell the table's codes as the register does, where a spreadsheet has dropped their zeros."""
    written = sorted({*table, *(row.group for row in table.values() if row.group)})
    known = sorted(present)
    own, theirs = (loose(pa.array(codes, pa.string())).to_pylist() for codes in (written, known))
    counts, spelling = Counter(theirs), dict(zip(theirs, known, strict=True))
    respelt = {
        code: spelling[bare]
        for code, bare in zip(written, own, strict=True)
        if code not in present and counts[bare] == 1 and not {code, spelling[bare]} <= table.keys()
    }
    matched = {
        respelt.get(code, code): replace(row, group=respelt.get(row.group or "", row.group))
        for code, row in table.items()
    }
    warnings = []
    if respelt:
        warnings.append(
            message(
                "Codes in the lender table were matched to the register's spelling: {codes}.",
                codes=listing((f"{old} → {new}" for old, new in respelt.items()), most=5),
            )
        )
    if table and not any(code in matched for code in present):
        warnings.append(
            message(
                "The lender table names none of the register's lenders, which are: {lenders}.",
                lenders=listing(known, most=5),
            )
        )
    return matched, warnings


def with_lender_table(register: Register, table: Mapping[str, LenderRow]) -> Register:
    """Apply a table whose codes :func:`match_codes` has spelt."""
    if not table:
        return register
    groups = groups_of(table)
    names = {**register.lenders.names, **{c: row.name for c, row in table.items() if row.name}}
    types = {**register.lenders.types, **{c: row.type for c, row in table.items() if row.type}}
    own = {**register.lenders.capital, **{c: r.capital for c, r in table.items() if r.capital}}
    capital: dict[str, float] = {}
    for code, amount in own.items():
        capital[groups.get(code, code)] = capital.get(groups.get(code, code), 0) + amount
    for code, group in groups.items():
        if code in types:
            types.setdefault(group, types[code])

    def exposures(month: str) -> "pd.DataFrame":
        frame = register.exposures(month)
        members = frame["lender"].isin(groups)
        if not members.any():
            return frame
        frame = frame.assign(lender=frame["lender"].mask(members, frame["lender"].map(groups)))
        return frame.groupby(["lender", "borrower"], as_index=False)[["amount"]].sum()

    text = json.dumps([register.checksum, [(code, asdict(row)) for code, row in table.items()]])
    return replace(
        register,
        exposures=exposures,
        lenders=LenderTable(names, types, capital),
        checksum=hashlib.sha256(text.encode()).hexdigest(),
    )
