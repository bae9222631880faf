"""A table of loss rates, read from a file or a data frame."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from core.arrays import Flags, Floats
from core.data.files.formats import frame_grid, read_side_table
from core.data.model.options import ReadOptions
from core.data.parsing.grades import read_grades
from core.data.parsing.grid import Cells, Grid
from core.data.parsing.headers import columns_for, key, keys, shown
from core.data.parsing.identifiers import check_identifiers
from core.data.parsing.numbers import UndecidedError, read_amounts
from core.errors import InputError
from core.supervision.scenario import Rate, RateTable

_RATE = keys("rate, loss rate, tasa, tasa de pérdida, taxa, taxa de perda")
_NAMED = ("lender", "borrower", "sector")
# Any other column may be a condition, and without it a rate would reach too many loans.
_REMARKS = keys(
    "note, notes, comment, comments, description, source, name, lender name, borrower name, "
    "nota, notas, comentario, comentarios, observaciones, descripción, fuente, nombre"
)
_PERCENT = re.compile(r"%|\b(percent|per cent|pct|porcentaje|por ciento)\b", re.IGNORECASE)


def read_rates(
    source: str | os.PathLike[str] | pd.DataFrame, options: ReadOptions | None = None
) -> RateTable:
    """Read a table of loss rates for a :class:`LossScenario`.

    Args:
        source: A file or a data frame with the column ``rate``, from 0 to 1 or written with
            ``%``, and any of ``lender``, ``borrower``, ``sector`` and ``grade``. A row's rate
            applies to the loans that match each of its cells that is not empty.
        options: Its encoding and scale of grades, where the file needs them.

    Returns:
        The table, with its ``name`` and ``rows``.

    Raises:
        InputError: The table has other columns, or a rate is missing or out of range.

    >>> import hypercredit, pandas as pd
    >>> table = pd.DataFrame({"sector": ["Farming", None], "rate": ["12%", "1%"]})
    >>> [(row.sector, row.rate) for row in hypercredit.read_rates(table).rows]
    [('Farming', 0.12), (None, 0.01)]
    """
    given = options or ReadOptions()

    def parse(grid: Grid, _hints: ReadOptions) -> RateTable:
        return _parse(grid, given.grade_map)

    if isinstance(source, pd.DataFrame):
        return parse(frame_grid(source, "rates"), given)
    return read_side_table(Path(source), _fit, given, parse)


def _columns(headers: Sequence[str]) -> dict[str, list[int]]:
    found = {role: columns_for(role, headers) for role in (*_NAMED, "grade")}
    bare = (re.sub(r"(?i)\b(in|en|em)\b", "", _PERCENT.sub("", header)) for header in headers)
    found["rate"] = [at for at, header in enumerate(bare) if key(header) in _RATE]
    return {role: positions for role, positions in found.items() if positions}


def _fit(headers: Sequence[str]) -> float:
    found = _columns(headers)
    return 1 if "rate" in found else len(found) / 5


def _parse(grid: Grid, grade_map: Sequence[str]) -> RateTable:
    found = _columns(grid.headers)
    used = sorted(at for positions in found.values() for at in positions)
    others = [one for at, one in enumerate(grid.headers) if at not in used and one]
    if "rate" not in found or len(used) > len(found) or set(map(key, others)) - _REMARKS:
        raise InputError(
            "{file} is not a table of rates. It needs one column named rate, and may have one "
            "each of lender, borrower, sector, grade and note. Its columns are: {choices}.",
            file=grid.name,
            choices=shown(grid.headers),
        )
    body = grid.read(used)
    columns = {role: body.columns[positions[0]] for role, positions in found.items()}
    rows = ~np.logical_and.reduce([cells.labels.among("") for cells in columns.values()])
    if not rows.any():
        raise InputError(
            "{file} has a header but no rows. Check that it was saved whole.", file=grid.name
        )
    in_percent = bool(_PERCENT.search(grid.headers[found["rate"][0]]))
    fields = {"rate": _rates(columns["rate"], rows, in_percent)[rows].tolist()}
    for role in columns.keys() & _NAMED:
        check_identifiers(columns[role], rows)
        labels = columns[role].labels
        fields[role] = [text or None for text in labels.texts.take(labels.codes[rows]).to_pylist()]
    if "grade" in columns:
        fields["grade"] = _grades(columns["grade"], rows, grade_map)
    table = (dict(zip(fields, row, strict=True)) for row in zip(*fields.values(), strict=True))
    return RateTable(grid.name, tuple(Rate(**row) for row in table))


def _grades(cells: Cells, rows: Flags, grade_map: Sequence[str]) -> list[int | None]:
    grades = read_grades(cells, rows, grade_map)
    # Taken for an empty cell, a mark such as n/a would give its rate to every grade.
    if (marked := rows & np.isnan(grades) & ~cells.labels.among("")).any():
        raise InputError(
            '{place}: "{value}" is no grade. Give a whole number, or leave the cell empty for '
            "every grade.",
            place=cells.place(int(marked.argmax())),
            value=cells.quote(int(marked.argmax())),
        )
    return [None if np.isnan(grade) else int(grade) for grade in grades[rows]]


def _rates(cells: Cells, rows: Flags, in_percent: bool) -> Floats:
    signed = cells.labels.matching("%$")
    texts = [cells.labels.text(row).removesuffix("%").strip() for row in range(len(rows))]
    bare = replace(cells, values=pa.array(texts, pa.large_string()))
    try:
        values = read_amounts(bare, rows, None).values
    except UndecidedError:
        # No rate reaches a thousand, so its only mark is the decimal one.
        values = read_amounts(bare, rows, "," if "," in "".join(texts) else ".").values
    # A spreadsheet stores 12% as 0.12, whatever the header says.
    stored = cells.typed if cells.typed is not None else np.full(len(rows), not cells.is_text)
    if in_percent and (stored & rows).any() and not (values[stored & rows] > 1).any():
        raise InputError(
            "{place}: the header says per cent, but no rate is above 1, so they could be shares. "
            "Name the column rate, and give shares from 0 to 1.",
            place=cells.place(int((stored & rows).argmax())),
        )
    rates = np.where(signed | in_percent, values / 100, values)
    if (faults := rows & ~((rates >= 0) & (rates <= 1))).any():
        raise InputError(
            '{place}: the rate "{value}" is not from 0 to 1. Write twelve per cent as 0.12 or 12%.',
            place=cells.place(int(faults.argmax())),
            value=cells.quote(int(faults.argmax())),
        )
    return rates
