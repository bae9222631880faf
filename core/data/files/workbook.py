"""Excel and OpenDocument workbooks: find the sheet and its header."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any
from xml.etree import ElementTree

import numpy as np
from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from core.data.files.archives import locked, reporting_damage
from core.data.files.sheet_xml import Faults, never_calculated, scan, sheet_parts
from core.data.files.streams import check_table_size
from core.data.files.unread import no_table
from core.data.model import limits
from core.data.model.options import EVERY_SHEET
from core.data.parsing.column_codes import ROWS_COMPARED, column_codes
from core.data.parsing.dates import looks_like_period
from core.data.parsing.grid import (
    SAMPLE_ROWS,
    Body,
    Cells,
    Fit,
    Grid,
    NoTableError,
    cell_text,
    on_lines,
)
from core.data.parsing.header_rows import check_not_lower, find_header
from core.errors import InputError, listing, message

_FIGURE = re.compile(r"([A-Z]{1,3}[$ ])?\W{0,3}[\d.,' ]*\d(e[-+]?\d+)?\W{0,3}( [A-Z]{3})?")
_OTHER_DOCUMENTS = [
    name.encode("utf-16-le") for name in ("WordDocument", "PowerPoint Document", "__substg1.0_")
]


@dataclass(frozen=True)
class _Sheet:
    """``tabular`` is whether it holds rows of figures, as against a title page or notes."""

    score: float
    visible: bool
    tabular: bool
    grid: Grid
    headless: bool = False


def workbook_grids(data: bytes, name: str, fit: Fit, wanted: str | None) -> list[Grid]:
    """The one sheet that fits, or those asked for."""
    # Calamine reports some kinds of damage by a Rust panic, which is no Exception.
    with reporting_damage(name, CalamineError, ElementTree.ParseError, KeyError, ValueError):
        try:
            sheets = list(_sheets(data, name, fit, wanted))
        except PasswordError:
            raise locked(name) from None
        except BaseException as error:
            if type(error).__name__ == "PanicException":
                raise ValueError from error
            raise
    if not sheets:
        raise NoTableError("{file} is empty. Check that it was saved whole.", file=name)
    fitting = [sheet for sheet in sheets if sheet.score >= 1]
    chosen = [sheet for sheet in fitting if sheet.visible] or fitting
    if len(chosen) > 1 and wanted != EVERY_SHEET:
        raise _which_sheet(name, chosen)
    chosen = chosen or [max(sheets, key=lambda sheet: sheet.score)]
    first, *rest = (sheet.grid for sheet in chosen)
    others = [sheet for sheet in sheets if sheet not in chosen]
    if tables := [one.grid.sheet for one in others if one.score >= 0.6 or one.tabular]:
        warning = message(
            "{file}: sheets that look like the table but are hidden or lack a column were not "
            "read: {sheets}. Pass --sheet to read one.",
            file=name,
            sheets=listing(tables),
        )
        first = replace(first, warnings=(*first.warnings, warning))
    if notes := [one.grid.sheet for one in others if one.grid.sheet not in tables]:
        note = message("Sheets with no table: {sheets}.", sheets=listing(notes))
        first = replace(first, notes=(*first.notes, note))
    return [first, *rest]


def _which_sheet(name: str, sheets: list[_Sheet]) -> InputError:
    if sum(not sheet.headless for sheet in sheets) == 1:
        return InputError(
            '{file}: the table on "{sheet}" seems to go on, with no header, on: {sheets}. '
            'Pass --sheet "*" to read them all, or --sheet "{sheet}" for that one alone.',
            file=name,
            sheet=next(sheet.grid.sheet for sheet in sheets if not sheet.headless),
            sheets=listing(sheet.grid.sheet for sheet in sheets if sheet.headless),
        )
    return InputError(
        "{file} has several sheets that could be the table: {sheets}. "
        'Pass --sheet with one of them, or --sheet "*" to read them all.',
        file=name,
        sheets=listing(sheet.grid.sheet for sheet in sheets),
    )


def _is_other_document(data: bytes, archive: zipfile.ZipFile | None) -> bool:
    """Word and PowerPoint keep their files in the same containers as a workbook."""
    if archive is None:
        return "book".encode("utf-16-le") not in data and any(n in data for n in _OTHER_DOCUMENTS)
    names = archive.namelist()
    if "mimetype" in names:
        return b"spreadsheet" not in archive.read("mimetype")
    return not any(one.startswith("xl/") or one == "content.xml" for one in names)


def _sheets(data: bytes, name: str, fit: Fit, wanted: str | None) -> Iterator[_Sheet]:
    archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
    if archive:
        check_table_size(name, sum(entry.file_size for entry in archive.infolist()), len(data))
    if _is_other_document(data, archive):
        raise no_table(name)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    parts = sheet_parts(archive) if archive else {}
    listed = [one for one in book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]
    if wanted not in (None, EVERY_SHEET):
        listed = [one for one in listed if _same_title(one.name, wanted or "")]
        if not listed:
            raise InputError(
                '{file} has no sheet "{name}". Pass --sheet with one of: {choices}.',
                file=name,
                name=wanted,
                choices=listing(book.sheet_names),
            )
    table: Grid | None = None
    for about in listed:
        label = f"{name} [{about.name}]"
        faults: Faults = {}
        if archive and about.name in parts:
            with archive.open(parts[about.name]) as part:
                faults = scan(part, label, uncalculated=never_calculated(archive))
        rows = _rows(book.get_sheet_by_name(about.name), faults)
        if rows:
            sheet = _sheet(rows, label, about.name, fit, table)
            table = sheet.grid if sheet.score >= 1 and not sheet.headless else table
            grid = replace(sheet.grid, hides_errors=not parts, sheets=tuple(book.sheet_names))
            yield replace(sheet, visible=about.visible == SheetVisibleEnum.Visible, grid=grid)


def _same_title(one: str, other: str) -> bool:
    return one.strip().casefold() == other.strip().casefold()


def _rows(sheet: Any, faults: Faults) -> list[list[object]]:
    rows: list[list[object]] = sheet.to_python(skip_empty_area=False)
    width = max([len(rows[0]) if rows else 0, *(column + 1 for _, column in faults)])
    for (row, column), text in faults.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (width - len(rows[row]))
        rows[row][column] = _Fault(text)
    for row_cells in rows if faults else ():
        row_cells.extend([""] * (width - len(row_cells)))
    # A label merged down over several rows belongs to each, but an amount does not: keep the mark.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        if left < width:
            for row in range(top + 1, min(bottom + 1, len(rows))):
                rows[row][left] = _Merged(rows[top][left])
    return rows


@dataclass(frozen=True)
class _Fault:
    """An error cell, as against text that reads the same."""

    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class _Merged:
    """A cell covered by one above it."""

    value: object


def _shown(value: object) -> object:
    return value.value if isinstance(value, _Merged) else value


def _texts(rows: Iterable[list[object]]) -> Iterator[list[str]]:
    return ([cell_text(_shown(value)) for value in row] for row in rows)


def _sheet(
    rows: list[list[object]], label: str, title: str, fit: Fit, table: Grid | None
) -> _Sheet:
    """``table`` is that of an earlier sheet, which this one may continue."""
    top = list(_texts(rows[: limits.TITLE_LINES + ROWS_COMPARED]))
    header = find_header(top[: limits.TITLE_LINES], fit, label)
    figures = [row for row in top if sum(map(bool, row)) > 2 and any(map(_FIGURE.fullmatch, row))]
    if header.score < 1 and table and (start := _continuation(top, table)) is not None:
        warning = message(
            '{file} has no header, and was read under that of "{sheet}".',
            file=label,
            sheet=table.sheet,
        )
        grid = _grid(rows, start, label, title, table.headers)
        return _Sheet(1, True, True, replace(grid, warnings=(warning,)), headless=True)
    if header.score < 1:
        check_not_lower(_texts(rows), fit, label)
    start = header.last + 1
    coded, remarks = column_codes(header.names, top[start:][:ROWS_COMPARED], fit, label, start + 1)
    note = message(
        'Sheet "{sheet}", with the header on line {line}.', sheet=title, line=header.first + 1
    )
    grid = _grid(rows, start + coded, label, title, header.names)
    grid = replace(grid, notes=(note,), warnings=tuple(remarks))
    return _Sheet(header.score, True, bool(figures), grid)


def _kind(text: str) -> str:
    if _FIGURE.fullmatch(text):
        return "number"
    return "date" if looks_like_period(text) else "text" if text else ""


def _continuation(top: list[list[str]], table: Grid) -> int | None:
    """The first row of a sheet whose cells are of the kinds that a table has in their columns."""
    width = len(table.headers)
    kinds = [{_kind(row[at]) for row in table.sample} for at in range(width)]
    full = [at for at in range(width) if kinds[at] and "" not in kinds[at]]

    def alike(row: list[str]) -> bool:
        found = [*map(_kind, row), *[""] * (width - len(row))]
        same = all(found[at] in kinds[at] for at in full)
        return same and "number" in found and not any(found[width:])

    filled = [at for at, row in enumerate(top) if sum(map(bool, row)) > 2]
    if not filled or len(full) < 2 or not alike(top[filled[0]]):
        return None
    return filled[0] if sum(alike(top[at]) for at in filled) > len(filled) / 2 else None


def _grid(
    rows: list[list[object]], start: int, label: str, title: str, headers: tuple[str, ...]
) -> Grid:
    below = rows[start:]
    lines = np.arange(len(below)) + start + 1

    def column(position: int) -> Cells:
        values = [row[position] if position < len(row) else "" for row in below]
        merged = np.array([isinstance(value, _Merged) for value in values], bool)
        return replace(Cells.of(list(map(_shown, values)), on_lines(label, lines)), merged=merged)

    def read(positions: Sequence[int]) -> Body:
        return Body({position: column(position) for position in positions}, lines)

    return Grid(label, headers, read, sheet=title, sample=list(_texts(below[:SAMPLE_ROWS])))
