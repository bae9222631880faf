"""Recognise a table's format by its content, and open it as a grid."""

import re
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import numpy as np
import pyarrow as pa

from core.data.files.archives import reporting_damage
from core.data.files.delimited import check_rows, text_grid
from core.data.files.streams import Member, check_size, members
from core.data.model.limits import TABLE_BYTES
from core.data.model.options import ReadOptions
from core.data.parsing.grid import Body, Cells, Fit, Grid, NoTableError, cell_text, tidy
from core.errors import InputError, Message, message

if TYPE_CHECKING:
    import pandas as pd

T = TypeVar("T")

_WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_NO_TABLE = re.compile(
    rb"%PDF|\x89PNG|\xff\xd8\xff|Rar!|\x28\xb5\x2f\xfd|PK\x05\x06|ARROW1"
    rb'|(\xef\xbb\xbf)?\s*(<(\?xml|!doctype|html|table|stata)|\[?\s*\{\s*")',
    re.IGNORECASE,
)


def grids(member: Member, fit: Fit, options: ReadOptions) -> list[Grid]:
    """The file's table. There are several only where every sheet of a workbook is asked for."""
    if member.head.startswith(_WORKBOOK):
        from core.data.files.workbook import workbook_grids

        return workbook_grids(member.content(), member.name, fit, options.sheet)
    if member.head.startswith(b"PAR1"):
        return [_parquet_grid(member.content(), member.name)]
    if member.head.startswith(b"SQLite format 3"):
        raise NoTableError(
            "{file} is a SQLite database. Pass it as sqlite:///PATH, with --table.",
            file=member.name,
        )
    if _NO_TABLE.match(member.head):
        raise NoTableError(
            "{file} is in a format that cannot be read, whatever its name says. "
            "Save the table as CSV, Excel (.xlsx) or Parquet.",
            file=member.name,
        )
    return [text_grid(member.content(text=True), member.name, fit, options.encoding)]


def read_side_table(
    path: Path, fit: Fit, options: ReadOptions, parse: Callable[[Grid, ReadOptions], T]
) -> T:
    """Read a price index or a lender table.

    The reading options describe the register, so they count here only if the file needs them.
    """

    def attempt(hints: ReadOptions) -> T:
        with closing(members(path, path.name)) as found:
            tables = [grid for member in found for grid in grids(member, fit, hints)]
        if len(tables) != 1:
            raise InputError("{file} must hold exactly one table. Unpack it.", file=path.name)
        return parse(tables[0], hints)

    blank = ReadOptions()
    hints = replace(blank, decimal=options.decimal, date_format=options.date_format)
    *first, last = dict.fromkeys([blank, hints, replace(hints, encoding=options.encoding)])
    for one in first:
        try:
            return attempt(one)
        except InputError:
            continue
    return attempt(last)


def _on_rows(name: str) -> Callable[[int], Message]:
    return lambda row: message("{file}, row {row}", file=name, row=int(row) + 1)


def _cells(values: pa.Array | pa.ChunkedArray, name: str, header: str) -> Cells:
    if isinstance(values, pa.ChunkedArray):
        values = values.combine_chunks()
    if pa.types.is_dictionary(values.type):
        values = values.dictionary_decode()
    if isinstance(values.type, pa.BaseExtensionType):
        if values.type.extension_name != "pandas.period":
            return Cells.of(values.to_pylist(), _on_rows(name))
        periods = pa.table({"period": values}).to_pandas()["period"]
        values = pa.array(periods.dt.end_time.dt.floor("D"), from_pandas=True)
    if pa.types.is_nested(values.type):
        raise InputError(
            '{file}: the column "{column}" holds lists or records. Give it one value a row.',
            file=name,
            column=header,
        )
    if pa.types.is_null(values.type) or pa.types.is_string_view(values.type):
        values = values.cast(pa.large_string())
    return Cells(values, _on_rows(name))


def _parquet_grid(data: bytes, name: str) -> Grid:
    import pandas as pd
    from pyarrow import parquet

    # Converting one period registers its type, without which a month would arrive as a count.
    pa.array(pd.period_range("2000", periods=1).array)

    with reporting_damage(name, pa.ArrowException, ValueError):
        file = parquet.ParquetFile(pa.BufferReader(data))
        names = file.schema_arrow.names
        check_rows(name, file.metadata.num_rows)
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        check_size(name, sum(group.total_byte_size for group in groups), 4 * TABLE_BYTES)
        first = next(file.iter_batches(8), None)
        sample = zip(*(column.to_pylist() for column in first or ()), strict=True)

    def read(positions: Sequence[int]) -> Body:
        with reporting_damage(name, pa.ArrowException):
            table = file.read([names[position] for position in positions])
            table.validate(full=True)
        columns = {one: _cells(table[names[one]], name, names[one]) for one in positions}
        return Body(columns, np.arange(table.num_rows) + 1)

    rows = [list(map(cell_text, row)) for row in sample]
    return Grid(name, tuple(map(tidy, names)), read, (message("A Parquet file."),), sample=rows)


def frame_grid(frame: "pd.DataFrame", name: str) -> Grid:
    """A data frame, with the named levels of its index as columns."""
    levels = [level for level in frame.index.names if level is not None and level not in frame]
    table = frame.reset_index(levels) if levels else frame
    headers = tuple(tidy(cell_text(header)) for header in table.columns)

    def column(position: int) -> Cells:
        values = table.iloc[:, position]
        if values.dtype == object:
            return Cells.of(values.where(values.notna(), None).tolist(), _on_rows(name))
        return _cells(pa.array(values, from_pandas=True), name, headers[position])

    def read(positions: Sequence[int]) -> Body:
        return Body({one: column(one) for one in positions}, np.arange(len(table)) + 1)

    return Grid(name, headers, read)
