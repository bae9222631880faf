"""The lender table: names, types, groups, and dated capital, requirements and scores."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from core.arrays import Flags, Floats
from core.data.model.figures import UNDATED, Figures
from core.data.model.options import ReadOptions
from core.data.model.units import Units
from core.data.parsing.grid import Cells, Grid
from core.data.parsing.headers import (
    TOTAL,
    columns_for,
    key,
    keys,
    shown,
    without_unit,
)
from core.data.parsing.identifiers import check_identifiers
from core.data.parsing.missing import MARK, without_marks
from core.data.parsing.numbers import read_amounts
from core.data.readers.periods import column_periods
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
from core.data.readers.side_units import mixed_currencies, stated_units
from core.errors import InputError, Message, listing, message

_TEXTS = {
    "name": keys("name, lender name, bank name, nombre, nome, denominación, razón social"),
    "type": keys("type, lender type, tipo, tipo de entidad"),
    "group": keys("group, banking group, grupo"),
}
_FIGURES = {
    "capital": keys("capital"),
    "rwa": keys(
        "rwa, rwas, risk-weighted assets, total risk exposure amount, apr, "
        "activos ponderados por riesgo, ativos ponderados pelo risco"
    ),
    "required": keys(
        "required, required capital, capital required, capital requirement, requirement, "
        "exigencia, exigencia de capital, capital exigido, capital requerido"
    ),
    "score": keys("score, official score, systemic score, puntaje, puntuación, pontuação"),
}
_AMOUNTS = ("capital", "rwa", "required")
# These count only where no column is named capital.
_OTHER_CAPITAL = keys(
    "own funds, regulatory capital, total capital, tier 1, tier 1 capital, cet1, cet1 capital, "
    "rpc, responsabilidad patrimonial computable, patrimônio de referência"
)


@dataclass(frozen=True)
class LenderRow:
    name: str | None = None
    type: str | None = None
    group: str | None = None
    figures: Figures = field(default_factory=Figures)


@dataclass(frozen=True)
class LenderRows:
    """A lender table as read, by code, with the currency and scale that its headers state."""

    rows: Mapping[str, LenderRow] = field(default_factory=dict)
    warnings: tuple[Message, ...] = ()
    units: Units = field(default_factory=Units)


def read_lender_table(table: Table, options: ReadOptions | None = None) -> LenderRows:
    return read_table(table, lender_fit, options, _parse)


def _columns(headers: Sequence[str]) -> dict[str, list[int]]:
    found = find_columns("lender", _TEXTS | _FIGURES, headers)
    if "capital" not in found:
        found = find_columns("lender", _TEXTS | _FIGURES | {"capital": _OTHER_CAPITAL}, headers)
    return found


def lender_fit(headers: Sequence[str]) -> float:
    found = _columns(headers)
    return ("lender" in found) / 2 + bool(found.keys() - {"lender"}) / 2


def _chosen(grid: Grid, warnings: list[Message]) -> dict[str, int]:
    """Each field's column. Rivals for a name, a type, a group or a plain capital are refused."""
    found = _columns(grid.headers)
    years = columns_for("year", grid.headers)
    if found.keys() & _FIGURES and (dates := columns_for("month", grid.headers) or years):
        found["month"] = dates
        if years and years != dates:
            found["year"] = years
    for name, positions in list(found.items()):
        rivals = [grid.headers[position] for position in positions]
        strict = name in ("lender", *_TEXTS) or key(without_unit(rivals[0])) == "capital"
        if len(rivals) > 1 and not strict:
            del found[name]
            warnings.append(
                message(
                    '{file}: these columns were passed over, as each could be "{column}": '
                    "{choices}. Keep one of them.",
                    file=grid.name,
                    column=name,
                    choices=listing(rivals),
                )
            )
    if lender_fit(grid.headers) < 1 or any(len(positions) > 1 for positions in found.values()):
        raise InputError(
            "{file} is not a lender table. It needs one column named lender, and one each of any "
            "of name, type, group, month, capital, rwa, required and score. Its columns are: "
            "{choices}.",
            file=grid.name,
            choices=shown(grid.headers),
        )
    return {name: positions[0] for name, positions in found.items()}


def _parse(grid: Grid, options: ReadOptions) -> LenderRows:
    warnings: list[Message] = []
    found = _chosen(grid, warnings)
    body = grid.read(sorted(found.values()))
    columns = {name: body.columns[position] for name, position in found.items()}
    codes = columns["lender"]
    rows = ~codes.labels.among("", grid.headers[found["lender"]]) & ~codes.labels.matching(TOTAL)
    check_identifiers(codes, rows)
    warnings += body.warnings
    values = _figures(columns, rows, options, warnings)
    texts = {name: without_marks(columns[name].labels) for name in _TEXTS if name in columns}
    if "group" in columns:
        texts["group"] = read_groups(columns["group"], codes, warnings)
    months = _months(columns, rows, options, warnings)

    entries: dict[str, dict[str, dict[str, str | float]]] = {}
    for row in np.flatnonzero(rows).tolist():
        entry: dict[str, str | float] = {
            name: text for name, labels in texts.items() if (text := labels.text(row))
        }
        entry |= {name: float(one[row]) for name, one in values.items() if not np.isnan(one[row])}
        if not entry:  # Such as a footnote.
            continue
        held = entries.setdefault(codes.labels.text(row), {}).setdefault(months[row], {})
        if any(held.setdefault(name, value) != value for name, value in entry.items()):
            raise InputError(
                '{place}: the lender "{name}" has a second, different row. Keep one, or date '
                "them in a column named month.",
                place=codes.place(row),
                name=codes.quote(row),
            )
    if not entries:
        warnings.append(nothing_said(grid, rows))
    table = {code: _row(dict(sorted(dated.items()))) for code, dated in entries.items()}
    groups_of(table)
    if moved := [code for code, dated in entries.items() if _changes_group(dated)]:
        warnings.append(
            message(
                "{file}: these lenders are not in the same group at every date, and count in "
                "their latest group throughout: {lenders}.",
                file=grid.name,
                lenders=listing(moved),
            )
        )
    headers = [grid.headers[found[name]] for name in _AMOUNTS if name in found]
    if headers:
        warnings += mixed_currencies(grid, found.values(), rows)
    return LenderRows(table, tuple(warnings), stated_units(grid, headers))


def _figures(
    columns: Mapping[str, Cells], rows: Flags, options: ReadOptions, warnings: list[Message]
) -> dict[str, Floats]:
    """Each column of figures, with NaN where there is none."""
    values = {}
    for name in _FIGURES:
        if (cells := columns.get(name)) is None:
            continue
        # A formula that failed is no missing figure, and is refused.
        filled = rows & (cells.labels.matching("^#.*[!?]$") | ~cells.labels.matching(MARK))
        try:
            amounts = read_amounts(cells, filled, options.decimal)
        except InputError as error:
            if name != "score":
                raise
            warnings.append(message("The scores were passed over. {why}", why=error.message))
            continue
        values[name] = np.where(filled & ~amounts.empty, amounts.values, np.nan)
        if name == "capital" and (lost := (values[name] <= 0) & ~_in_a_group(columns)).any():
            warnings.append(
                message(
                    '{place}: the capital "{value}" is not positive, so that lender counts as '
                    "failed from the start. If the figure is unknown, leave it empty.",
                    place=cells.place(int(lost.argmax())),
                    value=cells.quote(int(lost.argmax())),
                )
            )
        if name in ("rwa", "required") and (negative := values[name] < 0).any():
            raise InputError(
                '{place}: "{value}" is negative, which risk-weighted assets and required capital '
                "cannot be. Correct it or leave it empty.",
                place=cells.place(int(negative.argmax())),
                value=cells.quote(int(negative.argmax())),
            )
    return values


def _in_a_group(columns: Mapping[str, Cells]) -> Flags:
    """The rows of a group's members. One that was absorbed rightly has no capital left."""
    codes = columns["lender"].labels.codes
    if "group" not in columns:
        return np.zeros(len(codes), bool)
    return np.isin(codes, codes[~without_marks(columns["group"].labels).among("")])


def _months(
    columns: Mapping[str, Cells], rows: Flags, options: ReadOptions, warnings: list[Message]
) -> list[str]:
    if (cells := columns.get("month")) is None:
        return [UNDATED] * len(rows)
    dated = rows & ~without_marks(cells.labels).among("")
    try:
        found = column_periods(cells, columns.get("year"), dated, options.date_format)
    except InputError as error:
        if np.bincount(columns["lender"].labels.codes[rows]).max() > 1:
            raise
        why = error.message
        warnings.append(message("The lenders' figures were taken as undated. {why}", why=why))
        return [UNDATED] * len(rows)
    pairs = zip(found.codes.tolist(), dated.tolist(), strict=True)
    return [found.periods[code].month if has_date else UNDATED for code, has_date in pairs]


def _row(dated: Mapping[str, Mapping[str, str | float]]) -> LenderRow:
    """One lender's entries in order of date. Of its names, types and groups, the latest counts."""
    texts = {name: str(one[name]) for one in dated.values() for name in _TEXTS if name in one}
    figures = {
        name: {month: float(one[name]) for month, one in dated.items() if name in one}
        for name in _FIGURES
    }
    return LenderRow(**texts, figures=Figures(**figures))


def _changes_group(dated: Mapping[str, Mapping[str, str | float]]) -> bool:
    return len({one["group"] for one in dated.values() if "group" in one}) > 1


def groups_of(table: Mapping[str, LenderRow]) -> dict[str, str]:
    """Each member's topmost group: a lender may merge into one that belongs to another.

    >>> groups_of({"a": LenderRow(group="b"), "b": LenderRow(group="G")})
    {'a': 'G', 'b': 'G'}
    """
    return topmost(
        {code: row.group for code, row in table.items() if row.group},
        lambda chain: InputError(
            "The lender table's groups run in a circle: {chain}. Break it at one.", chain=chain
        ),
    )


def match_codes(
    table: Mapping[str, LenderRow], present: Collection[str]
) -> tuple[dict[str, LenderRow], list[Message]]:
    """Spell the table's codes as the register does, where a spreadsheet has dropped their zeros."""
    written = {*table, *(row.group for row in table.values() if row.group)}
    respelt = respellings(written, table, present)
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
                lenders=listing(sorted(present), most=5),
            )
        )
    sizes = Counter(row.group for code, row in matched.items() if row.group and code in present)
    for group, size in sizes.most_common(1):
        if group not in matched and group not in present and size > largest_group(len(present)):
            warnings.append(
                message(
                    'Most lenders ({count:,}) became one under the group "{group}". If that means '
                    "no group, leave those cells empty. If it is a group, give it a row.",
                    count=size,
                    group=group,
                )
            )
    return matched, warnings
