"""Tables whose columns have types: Parquet, Feather, and those held in memory."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa

from core.data.files.archives import reporting_damage
from core.data.files.delimited import check_columns, check_rows
from core.data.files.streams import check_size
from core.data.model.limits import TABLE_BYTES
from core.data.parsing.grid import SAMPLE_ROWS, Body, Cells, Grid, cell_text, on_rows, tidy
from core.errors import InputError, Message, message

if TYPE_CHECKING:
    import pandas as pd

# Columns take more room in memory than the same table does as text.
_BYTES_IN_MEMORY = 4 * TABLE_BYTES


def nested_column(name: str, header: str) -> InputError:
    return InputError(
        '{file}: the column "{column}" holds lists or records. Give it one value a row.',
        file=name,
        column=header,
    )


def sample_of(columns: Sequence[Cells | None]) -> list[list[str]]:
    """The first rows of some columns. Those that cannot be read are left empty."""
    size = min([SAMPLE_ROWS, *(len(cells.values) for cells in columns if cells)])
    return [[cells.quote(row) if cells else "" for cells in columns] for row in range(size)]


def _cells(values: pa.Array | pa.ChunkedArray, name: str) -> Cells:
    if pa.types.is_dictionary(values.type):
        # Arrow cannot look up the string views that polars keeps its categories in.
        plain = _plain(values.type.value_type)
        values = values.cast(pa.dictionary(values.type.index_type, plain)).cast(plain)
    if isinstance(values, pa.ChunkedArray):
        values = values.combine_chunks()
    if isinstance(values.type, pa.BaseExtensionType):
        if values.type.extension_name != "pandas.period":
            return Cells.of(values.to_pylist(), on_rows(name))
        periods = pa.table({"period": values}).to_pandas()["period"]
        values = pa.array(periods.dt.end_time.dt.floor("D"), from_pandas=True)
    return Cells(values.cast(_plain(values.type)), on_rows(name))


def _plain(kind: pa.DataType) -> pa.DataType:
    if kind in (pa.null(), pa.string_view()):
        return pa.large_string()
    return pa.large_binary() if kind == pa.binary_view() else kind


def _is_nested(kind: pa.DataType) -> bool:
    return bool(pa.types.is_nested(kind.value_type if pa.types.is_dictionary(kind) else kind))


def _grid(
    name: str, top: pa.Table, size: int, take: Callable[[int], pa.ChunkedArray], *notes: Message
) -> Grid:
    """``top`` is the table's first rows, and ``take`` gives a whole column."""
    check_rows(name, size)
    check_columns(name, top.num_columns)
    headers = tuple(map(tidy, top.column_names))
    nested = tuple(at for at, kind in enumerate(top.schema.types) if _is_nested(kind))
    ending = False

    def end() -> None:
        nonlocal ending
        ending = True

    def read(positions: Sequence[int]) -> Body:
        nonlocal take
        if asked := [at for at in positions if at in nested]:
            raise nested_column(name, headers[asked[0]])
        columns = {at: _cells(take(at), name) for at in positions}
        if ending:
            del take
        return Body(columns, np.arange(1, size + 1, dtype=np.int32))

    first = [None if at in nested else _cells(one, name) for at, one in enumerate(top.columns)]
    return Grid(name, headers, read, notes, sample=sample_of(first), nested=nested, last_use=end)


def _register_periods() -> None:
    """Converting one period registers its type, without which a month would arrive as a count."""
    import pandas as pd

    pa.array(pd.period_range("2000", periods=1).array)


def parquet_grid(data: bytes, name: str) -> Grid:
    from pyarrow import parquet

    _register_periods()

    def take(position: int) -> pa.ChunkedArray:
        wanted = [names[position]]
        with reporting_damage(name, pa.ArrowException):
            table = file.read(wanted).select(wanted)
            table.validate(full=True)
        return table.column(0)

    with reporting_damage(name, pa.ArrowException, ValueError):
        file = parquet.ParquetFile(pa.BufferReader(data))
        names = file.schema_arrow.names
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        check_size(name, sum(group.total_byte_size for group in groups), _BYTES_IN_MEMORY)
        first = next(file.iter_batches(SAMPLE_ROWS), None)
        top = pa.table(first) if first else file.schema_arrow.empty_table()
        return _grid(name, top, file.metadata.num_rows, take, message("A Parquet file."))


def feather_grid(data: bytes, name: str) -> Grid:
    """Feather of either version, which is Arrow's file format, or an Arrow stream."""
    from pyarrow import feather, ipc

    _register_periods()
    with reporting_damage(name, pa.ArrowException, ValueError):
        if data.startswith(b"FEA1"):
            table = feather.read_table(pa.BufferReader(data))
        elif data.startswith(b"ARROW1"):
            file = ipc.open_file(data)
            table = _gathered(
                name, file.schema, map(file.get_batch, range(file.num_record_batches))
            )
        else:
            stream = ipc.open_stream(data)
            table = _gathered(name, stream.schema, stream)
        table.validate(full=True)
        return arrow_grid(table, name, message("A Feather or Arrow file."))


def _gathered(name: str, schema: pa.Schema, batches: Iterable[pa.RecordBatch]) -> pa.Table:
    """A packed file does not say how large it is, so it is measured as it is unpacked."""
    held, rows, size = [], 0, 0
    for batch in batches:
        rows, size = rows + batch.num_rows, size + batch.nbytes
        check_rows(name, rows)
        check_size(name, size, _BYTES_IN_MEMORY)
        held.append(batch)
    return pa.Table.from_batches(held, schema)


def arrow_grid(table: pa.Table, name: str, *notes: Message) -> Grid:
    return _grid(name, table.slice(0, SAMPLE_ROWS), table.num_rows, table.column, *notes)


def pandas_grid(frame: "pd.DataFrame", name: str) -> Grid:
    """A data frame, with the named levels of its index as columns."""
    levels = [level for level in frame.index.names if level is not None and level not in frame]
    table = frame.reset_index(levels) if levels else frame
    headers = tuple(tidy(cell_text(header)) for header in table.columns)

    def column(rows: "pd.DataFrame", position: int) -> Cells | None:
        values = rows.iloc[:, position]
        # Arrow refuses objects and categories of mixed types, and sparse or complex numbers.
        with suppress(pa.ArrowInvalid, pa.ArrowNotImplementedError, TypeError):
            if values.dtype != object:
                array = pa.array(values, from_pandas=True)
                return None if _is_nested(array.type) else _cells(array, name)
        return Cells.of(values.astype(object).where(values.notna(), None).tolist(), on_rows(name))

    def read(positions: Sequence[int]) -> Body:
        columns = {}
        for at in positions:
            if (cells := column(table, at)) is None:
                raise nested_column(name, headers[at])
            columns[at] = cells
        return Body(columns, np.arange(len(table)) + 1)

    top = table.head(SAMPLE_ROWS)
    first = [column(top, at) for at in range(len(headers))]
    nested = tuple(at for at, cells in enumerate(first) if cells is None)
    return Grid(name, headers, read, sample=sample_of(first), nested=nested)
