"""The price index: a table of month and index, or INDEC's file as published."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from core.data.files.formats import read_side_table
from core.data.model.options import ReadOptions
from core.data.parsing.grid import Grid
from core.data.parsing.headers import TOTAL, columns_for, key, keys, shown
from core.data.parsing.numbers import read_amounts
from core.data.readers.periods import column_periods
from core.errors import InputError

_INDEX = keys(
    "index, cpi, price index, índice, ipc, Indice_IPC, ipca, número índice, nivel general"
)
_NATIONAL = {"codigo": ("0", "00"), "region": ("Nacional", "NACIONAL", "nacional")}


def read_price_index(path: Path, options: ReadOptions | None = None) -> dict[str, float]:
    return read_side_table(path, price_fit, options or ReadOptions(), _parse)


def _columns(headers: Sequence[str]) -> tuple[list[int], list[int]]:
    index = [position for position, header in enumerate(headers) if key(header) in _INDEX]
    return columns_for("month", headers) or columns_for("year", headers), index


def price_fit(headers: Sequence[str]) -> float:
    return sum(map(bool, _columns(headers))) / 2


def _parse(grid: Grid, options: ReadOptions) -> dict[str, float]:
    months, indices = _columns(grid.headers)
    if len(months) != 1 or len(indices) != 1:
        raise InputError(
            "{file} is not a price index. It needs one column named month and one named index. "
            "Its columns are: {choices}.",
            file=grid.name,
            choices=shown(grid.headers),
        )
    years = [
        position for position in columns_for("year", grid.headers)[:1] if position != months[0]
    ]
    filters = {
        at: _NATIONAL[key(one)] for at, one in enumerate(grid.headers) if key(one) in _NATIONAL
    }
    columns = grid.read(sorted({*months, *indices, *years, *filters})).columns
    dates, cells = columns[months[0]], columns[indices[0]]

    # A month with no value yet is left out here, and refused only if the register needs it.
    rows = ~cells.labels.among("", "NA") & ~dates.labels.matching(TOTAL)
    rows &= ~(dates.labels.among("") & ~cells.labels.matching("[0-9]"))
    if len(filters) == len(_NATIONAL):
        for position, wanted in filters.items():
            rows &= columns[position].labels.among(*wanted)
    values = read_amounts(cells, rows, options.decimal).values
    year_cells = columns[years[0]] if years else None
    found = column_periods(dates, year_cells, rows, options.date_format)

    index: dict[str, float] = {}
    for row in np.flatnonzero(rows).tolist():
        month, value = found.periods[found.codes[row]].month, float(values[row])
        if value <= 0:
            raise InputError(
                '{place}: the index "{value}" is not positive. Give its level, not its change.',
                place=cells.place(row),
                value=cells.quote(row),
            )
        if index.setdefault(month, value) != value:
            raise InputError(
                "{place}: {month} has a second, different index. Keep one series only.",
                place=cells.place(row),
                month=month,
            )
    if not index:
        raise InputError(
            "{file} has a header but no rows. Check that it was saved whole.", file=grid.name
        )
    return dict(sorted(index.items()))
