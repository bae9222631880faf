"""CSV files and workbooks in which text stays text and numbers keep every digit."""

import io
import math
import re
from collections.abc import Mapping
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from core.data.parsing.formulas import protect
from core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]')
_LIKE_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")
_SHEET_ROWS = 1_048_576


def to_csv(frame: "pd.DataFrame") -> str:
    """Write a table without its index. A missing value is an empty field."""
    columns = [_fields(frame.iloc[:, position]) for position in range(frame.shape[1])]
    header = ",".join(_field(str(name)) for name in frame.columns)
    return "\n".join([header, *map(",".join, zip(*columns, strict=True))]) + "\n"


def _fields(column: "pd.Series[Any]") -> list[str]:
    if column.dtype == object:  # Factorising would take 1, 1.0 and True for one value.
        return [_field(value) for value in column]
    codes, distinct = column.factorize()
    texts = np.array([*map(_field, distinct.tolist()), ""], dtype=object)
    return list(texts[codes])


def _field(value: object) -> str:
    if _missing(value):
        return ""
    if isinstance(value, float):
        text = repr(float(value))
        # 1.125 is over a thousand to half the world, and to our own reader it is ambiguous.
        return text + "0" if _LIKE_THOUSANDS.fullmatch(text) else text
    if isinstance(value, Real):
        return str(value)
    text = protect(str(value))
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _missing(value: object) -> bool:
    if isinstance(value, float):
        return math.isnan(value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def to_workbook(sheets: Mapping[str, "pd.DataFrame"]) -> bytes:
    """Write one sheet a table, with a frozen header. Titles are cut to what Excel accepts."""
    import xlsxwriter

    file = io.BytesIO()
    # In memory, so that no confidential row passes through a temporary file.
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        bold = workbook.add_format({"bold": True, "bottom": 1})
        taken: set[str] = set()
        for title, frame in sheets.items():
            if len(frame) >= _SHEET_ROWS:
                raise InputError(
                    'The table "{title}" has {rows:,} rows, more than a sheet holds. '
                    "Save it as CSV, or choose one month.",
                    title=title,
                    rows=len(frame),
                )
            sheet = workbook.add_worksheet(_sheet_title(title, taken))
            for position, name in enumerate(frame.columns):
                sheet.write_string(0, position, str(name), bold)
                for row, value in enumerate(frame.iloc[:, position].tolist(), start=1):
                    if isinstance(value, bool | np.bool_):
                        sheet.write_boolean(row, position, bool(value))
                    elif isinstance(value, Real) and math.isfinite(value):
                        sheet.write_number(row, position, _Exact(value))
                    elif not _missing(value):
                        _write_text(sheet, row, position, str(value), workbook)
            sheet.freeze_panes(1, 0)
            sheet.autofit(400)
    return file.getvalue()


class _Exact(float):
    """XlsxWriter formats numbers to 16 digits, and a double can need 17."""

    def __format__(self, specification: str) -> str:
        return repr(float(self)).removesuffix(".0").upper()


def _write_text(sheet: Any, row: int, column: int, text: str, workbook: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes such a string for its own rich text, and writes it as raw XML.
        sheet.write_rich_string(row, column, text[:1], workbook.formats[0], text[1:])
    else:
        sheet.write_string(row, column, text)


def _sheet_title(title: str, taken: set[str]) -> str:
    stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", title)[:31].strip("' ") or "Sheet"
    name, count = stem, 1
    while name.lower() in taken:
        count += 1
        name = f"{stem[:26]} ({count})"
    taken.add(name.lower())
    return name
