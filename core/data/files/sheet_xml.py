"""What an .xlsx file's XML says and Calamine does not: errors, and formulas with no result."""

import posixpath
import re
import zipfile
from typing import IO
from xml.etree import ElementTree

from core.data.files.archives import BLOCK
from core.data.model import limits
from core.data.parsing.grid import UNSOLVED
from core.errors import InputError

_REFERENCE = re.compile(rb'\br="([A-Z]{1,3})(\d+)"')
_FILLED = re.compile(rb' r="([A-Z]{1,3})(\d+)"[^>/]*>(?!</)')
_ERROR = re.compile(rb'<(?:\w+:)?c ([^>]*\bt="e"[^>/]*)>.{0,9000}?v>(#[^<]*)<', re.DOTALL)
_FORMULA = re.compile(
    rb"<(?:\w+:)?c ([^>]*)>\s*<(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*</(?:\w+:)?f>)\s*"
    rb"(?:<(?:\w+:)?v\b[^>/]*>([^<]*)<|<(?:\w+:)?v ?/>|</(?:\w+:)?c>)"
)

Faults = dict[tuple[int, int], str]


def sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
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


def never_calculated(archive: zipfile.ZipFile) -> bool:
    """Whether the program that wrote a workbook left its formulas for a spreadsheet to work out."""
    settings = ElementTree.fromstring(archive.read("xl/workbook.xml")).find("{*}calcPr")
    return settings is not None and settings.get("fullCalcOnLoad") in ("1", "true")


def scan(part: IO[bytes], label: str, *, uncalculated: bool) -> Faults:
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
        if b"<f" in text or b":f" in text:
            for cell, result in _FORMULA.findall(text):
                # Such a program stores 0 for a result. A spreadsheet's own may be empty text.
                if result in (b"", b"0") if uncalculated else not (result or b't="str"' in cell):
                    found.append((cell, UNSOLVED.encode()))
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
