"""The borrower table: names, sectors and groups. It stays in Arrow, as it may list millions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Flags
from core.data.model.options import ReadOptions
from core.data.parsing.grid import Cells, Grid, Labels, mask
from core.data.parsing.headers import TOTAL, keys, shown
from core.data.parsing.identifiers import check_identifiers, lookalikes
from core.data.parsing.missing import without_marks
from core.data.parsing.sectors import read_sectors
from core.data.readers.side_tables import (
    Table,
    find_columns,
    largest_group,
    nothing_said,
    read_groups,
    read_table,
    respellings,
    topmost,
)
from core.errors import InputError, Message, message

_FIELDS = {
    "name": keys(
        "name, borrower name, firm name, company name, debtor name, nombre, nome, denominación, "
        "razón social, razão social"
    ),
    "sector": keys("sector, industry, activity, actividad, setor, ECNMC_ACTVTY"),
    "group": keys(
        "group, borrower group, economic group, business group, grupo, grupo económico, "
        "conglomerado"
    ),
}


@dataclass(frozen=True)
class BorrowerRows:
    """``borrower``, ``name``, ``sector`` and ``group``, one row a code. Unknown cells are null."""

    rows: pa.Table
    warnings: tuple[Message, ...] = ()

    def known(self, field: str) -> dict[str, str]:
        filled = self.rows.select(["borrower", field]).drop_null()
        return dict(zip(*(column.to_pylist() for column in filled.columns), strict=True))

    def groups(self) -> dict[str, str]:
        """Each member's topmost group."""
        return topmost(
            self.known("group"),
            lambda chain: InputError(
                "The borrower table's groups run in a circle: {chain}. Break it at one.",
                chain=chain,
            ),
        )


def read_borrower_table(table: Table, options: ReadOptions | None = None) -> BorrowerRows:
    return read_table(table, borrower_fit, options, _parse)


def borrower_fit(headers: Sequence[str]) -> float:
    found = find_columns("borrower", _FIELDS, headers)
    return ("borrower" in found) / 2 + bool(found.keys() - {"borrower"}) / 2


def _parse(grid: Grid, _: ReadOptions) -> BorrowerRows:
    found = find_columns("borrower", _FIELDS, grid.headers)
    if borrower_fit(grid.headers) < 1 or any(len(positions) > 1 for positions in found.values()):
        raise InputError(
            "{file} is not a borrower table. It needs one column named borrower, and one each of "
            "any of name, sector and group. Its columns are: {choices}.",
            file=grid.name,
            choices=shown(grid.headers),
        )
    body = grid.read(sorted(positions[0] for positions in found.values()))
    columns = {name: body.columns[positions[0]] for name, positions in found.items()}
    codes = columns.pop("borrower")
    header = grid.headers[found["borrower"][0]]
    rows = ~codes.labels.among("", header) & ~codes.labels.matching(TOTAL)
    check_identifiers(codes, rows)
    values = {name: without_marks(cells.labels) for name, cells in columns.items()}
    warnings = list(body.warnings)
    if "group" in columns:
        check_identifiers(columns["group"], rows)
        values["group"] = read_groups(columns["group"], codes, warnings)
    if "sector" in values:
        values["sector"] = read_sectors(values["sector"])
    texts = codes.labels.texts
    table = {"borrower": texts} | {name: pa.nulls(len(texts), texts.type) for name in _FIELDS}
    table |= {name: _by_borrower(codes, one, rows) for name, one in values.items()}
    said = np.logical_or.reduce([mask(table[name].is_valid()) for name in columns])
    if not said.any():
        warnings.append(nothing_said(grid, rows))
    if "group" in values and (alike := lookalikes(pc.unique(table["group"].drop_null()))):
        apart = message(
            "{file}: groups' codes that differ only by leading zeros, letter case, accents or "
            "punctuation stay apart ({count:,}). If they are one group, spell them alike.",
            file=grid.name,
            count=sum(map(len, alike)),
        )
        warnings.append(apart)
    read = BorrowerRows(pa.table(table).filter(said), tuple(warnings))
    read.groups()
    return read


def _by_borrower(codes: Cells, labels: Labels, rows: Flags) -> pa.Array:
    """Each borrower's one value in a column, or null."""
    filled = np.flatnonzero(rows & ~labels.among(""))
    owner, value = codes.labels.codes[filled], labels.codes[filled]
    chosen = np.full(len(codes.labels.texts), -1)
    chosen[owner[::-1]] = value[::-1]
    if (differs := chosen[owner] != value).any():
        row = int(filled[differs.argmax()])
        raise InputError(
            '{place}: the borrower "{name}" has a second, different row. Keep one.',
            place=codes.place(row),
            name=codes.quote(row),
        )
    return labels.texts.take(pa.array(chosen, mask=chosen < 0))


def match_borrowers(table: BorrowerRows, present: pa.Array) -> BorrowerRows:
    """Spell the table's codes as the register does. Its warnings count codes, and quote none."""
    unknown = message(
        "The borrower table names none of the register's borrowers. Check that both use the "
        "same codes."
    )
    crowded = message(
        "Most borrowers became one under a single group. If its code means no group, leave those "
        "cells empty. If it is a group, give it a row."
    )
    rows, warnings = table.rows, [one for one in table.warnings if one not in (unknown, crowded)]
    # A group's code is respelt only with its firm's, or group 1 would swallow the borrower 001.
    strange = rows["borrower"].filter(pc.invert(pc.is_in(rows["borrower"], present)))
    unlisted = pc.invert(pc.is_in(present, rows["borrower"].combine_chunks()))
    if len(strange) and pc.any(unlisted).as_py():
        written = set(strange.to_pylist())
        respelt = respellings(written, written, set(present.to_pylist()))
        free = set(present.filter(unlisted).to_pylist()) if respelt else ()
        respelt = {old: new for old, new in respelt.items() if new in free}
    else:
        respelt = {}
    if respelt:
        old, new = (pa.array(list(one), present.type) for one in (respelt, respelt.values()))
        for name in ("borrower", "group"):
            spelt = pc.coalesce(new.take(pc.index_in(rows[name], old)), rows[name])
            rows = rows.set_column(rows.column_names.index(name), name, spelt)
        warnings.append(
            message(
                "Codes in the borrower table were matched to the register's spelling, from which "
                "they differ only by leading zeros, letter case, accents or punctuation: "
                "{count:,}.",
                count=len(respelt),
            )
        )
    groups = rows["group"].filter(pc.is_in(rows["borrower"], present))
    if len(rows) and not len(groups):
        warnings.append(unknown)
    codes, sizes = pc.value_counts(groups.drop_null()).flatten()
    crowd = codes.filter(sizes.to_numpy() > largest_group(len(present)))
    parties = (present, rows["borrower"].combine_chunks())
    if len(crowd) and not any(mask(pc.is_in(one, crowd)).any() for one in parties):
        warnings.append(crowded)
    return BorrowerRows(rows, tuple(warnings))
