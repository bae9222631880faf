"""Recognise a table's format by its content, and open it as a grid."""

import re
import sys
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, TypeAlias, TypeVar

import pyarrow as pa

from core.data.files.columnar import arrow_grid, feather_grid, pandas_grid, parquet_grid
from core.data.files.delimited import text_grid
from core.data.files.encoding import wide_encoding
from core.data.files.records import json_grid
from core.data.files.streams import Member, members
from core.data.files.unread import refuse_unread
from core.data.model.options import ReadOptions
from core.data.parsing.grid import Fit, Grid
from core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

T = TypeVar("T")


class ArrowStream(Protocol):
    """A table of any library that hands its columns over in Arrow's form."""

    def __arrow_c_stream__(self, requested_schema: object = None) -> object: ...


Frame: TypeAlias = "pd.DataFrame | ArrowStream"

_WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_FEATHER = re.compile(rb"ARROW1\x00|FEA1\x00|\xff{4}..[\x00-\x08]\x00", re.DOTALL)
_STATISTICAL = re.compile(
    rb"(?P<dta><stata_dta>|[\x68-\x73][\x01\x02]\x01.)"
    rb"|(?P<sas7bdat>\x00{12}\xc2\xea\x81\x60)|(?P<xpt>HEADER RECORD\*{7}LIB(?:RARY|V8))",
    re.DOTALL,
)
_JSON = re.compile(r'\ufeff?\s*(\[\s*)?\{\s*"|\ufeff?\s*\[\s*(\[\s*["\d]|\]\s*$)')


def grids(member: Member, fit: Fit, options: ReadOptions) -> list[Grid]:
    """The file's table. There are several only where every sheet of a workbook is asked for."""
    head, name = member.head, member.name
    if head.startswith(_WORKBOOK):
        from core.data.files.workbook import workbook_grids

        return workbook_grids(member.content(), name, fit, options.sheet)
    if head.startswith(b"PAR1"):
        return [parquet_grid(member.content(), name)]
    if _FEATHER.match(head):
        return [feather_grid(member.content(), name)]
    if found := _STATISTICAL.match(head):
        from core.data.files.statistical import statistical_grid

        return [statistical_grid(member.content(), name, found.lastgroup or "", options.encoding)]
    wide = wide_encoding(head, options.encoding)
    refuse_unread(head, name, wide_text=wide is not None)
    if _JSON.match(head.decode(wide or "utf-8", "replace")):
        return [json_grid(member.content(), name, options.encoding)]
    return [text_grid(member.content(text=True), name, fit, options.encoding)]


def frame_grid(frame: Frame, name: str) -> Grid:
    """A table in memory: of pandas, Arrow, polars or another library that speaks Arrow."""
    import pandas as pd

    if isinstance(frame, pd.DataFrame):
        return pandas_grid(frame, name)
    # Whoever holds a lazy frame has imported polars, which is no dependency of ours.
    if (polars := sys.modules.get("polars")) and isinstance(frame, polars.LazyFrame):
        frame = frame.collect()
    if hasattr(frame, "__arrow_c_stream__"):
        with suppress(pa.ArrowInvalid):  # A single column speaks Arrow too.
            return arrow_grid(pa.RecordBatchReader.from_stream(frame).read_all(), name)
    raise InputError(
        "A {kind} is not a table. Pass a path, or a pandas, Arrow or polars table.",
        kind=type(frame).__name__,
    )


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
