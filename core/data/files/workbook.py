"""Excel and OpenDocument workbooks: find the sheet and its header."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import IO, Any
from xml.etree import ElementTree

import numpy as np
from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from core.data.files.archives import BLOCK, locked, reporting_damage
from core.data.files.streams import check_table_size
from core.data.model import limits
from core.data.model.options import EVERY_SHEET
from core.data.parsing.grid import (
    UNSOLVED,
    Body,
    Cells,
    Fit,
    Grid,
    NoTableError,
    cell_text,
    find_header,
    on_lines,
)
from core.errors import InputError, listing, message

_REFERENCE = re.compile(rb'\br="([A-Z]{1,3})(\d+)"')
_FILLED = re.compile(rb' r="([A-Z]{1,3})(\d+)"[^>/]*>')
_ERROR = re.compile(rb'<(?:\w+:)?c ([^>]*\bt="e"[^>/]*)>.{0,9000}?v>(#[^<]*)<', re.DOTALL)
_UNSOLVED = re.compile(
    rb"<c ((?![^>]*t=\"str\")[^>]*)><f[^>]*?(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>"
)

Faults = dict[tuple[int, int], str]


@dataclass(frozen=True)
class _Sheet:
    score: float
    visible: bool
    grid: Grid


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
        raise InputError(
            "{file} has several sheets that could be the table: {sheets}. "
            'Pass --sheet with one of them, or --sheet "*" to read them all.',
            file=name,
            sheets=listing(sheet.grid.sheet for sheet in chosen),
        )
    chosen = chosen or [max(sheets, key=lambda sheet: sheet.score)]
    grids = [sheet.grid for sheet in chosen]
    if passed := [one.grid.sheet for one in sheets if one.score >= 0.6 and one not in chosen]:
        warning = message(
            "{file}: sheets that look like the table but are hidden or lack a column were not "
            "read: {sheets}. Pass --sheet to read one.",
            file=name,
            sheets=listing(passed),
        )
        grids[0] = replace(grids[0], warnings=(warning,))
    return grids


def _sheets(data: bytes, name: str, fit: Fit, wanted: str | None) -> Iterator[_Sheet]:
    archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
    if archive:
        check_table_size(name, sum(entry.file_size for entry in archive.infolist()), len(data))
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    parts = _sheet_parts(archive) if archive else {}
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
    for about in listed:
        label = f"{name} [{about.name}]"
        faults: Faults = {}
        if archive and about.name in parts:
            with archive.open(parts[about.name]) as part:
                faults = _scan(part, label)
        rows = _rows(book.get_sheet_by_name(about.name), faults)
        if rows:
            score, grid = _grid(rows, label, about.name, fit)
            visible = about.visible == SheetVisibleEnum.Visible
            grid = replace(grid, hides_errors=not parts, sheets=tuple(book.sheet_names))
            yield _Sheet(score, visible, grid)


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


def _grid(rows: list[list[object]], label: str, title: str, fit: Fit) -> tuple[float, Grid]:
    top = [[cell_text(_shown(value)) for value in row] for row in rows[: limits.TITLE_LINES]]
    score, start, headers = find_header(top, fit)
    below = rows[start + 1 :]
    lines = np.arange(len(below)) + start + 2

    def column(position: int) -> Cells:
        values = [row[position] for row in below]
        merged = np.array([isinstance(value, _Merged) for value in values], bool)
        return replace(Cells.of(list(map(_shown, values)), on_lines(label, lines)), merged=merged)

    def read(positions: Sequence[int]) -> Body:
        return Body({position: column(position) for position in positions}, lines)

    note = message('Sheet "{sheet}", with the header on line {line}.', sheet=title, line=start + 1)
    return score, Grid(label, headers, read, (note,), sheet=title, sample=top[start + 1 :][:8])


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Where an .xlsx file keeps each sheet's XML. Other kinds of workbook have none."""
    if "xl/workbook.xml" not in archive.namelist():
        return {}
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        parts[sheet.get("name", "")] = posixpath.join("/xl", targets[link]).lstrip("/")
    return parts


def _scan(part: IO[bytes], label: str) -> Faults:
    """Check a sheet's extent, and find the errors and unsolved formulas in it.

    Calamine allocates the whole rectangle of a sheet, and gives such cells as empty ones.
    """
    faults: Faults = {}
    height, width, tail = 0, 0, b""
    while block := part.read(BLOCK):
        text, tail = tail + block, block[-10_000:]
        for letters, row in dict(_FILLED.findall(text)).items():
            height, width = max(height, int(row)), max(width, _column_number(letters) + 1)
        found = _ERROR.findall(text) if b't="e"' in text else []
        if b"<f" in text:
            found += [(cell, UNSOLVED.encode()) for cell in _UNSOLVED.findall(text)]
        for attributes, shown in found:
            if at := _REFERENCE.search(attributes):
                faults[int(at[2]) - 1, _column_number(at[1])] = shown.decode(errors="replace")
        if height * width > limits.SHEET_CELLS:
            raise InputError(
                "{file} spans more than the limit of {limit:,} cells. "
                "Delete any stray cell far from the table, or save the sheet as CSV.",
                file=label,
                limit=limits.SHEET_CELLS,
            )
    return faults


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number - 1
