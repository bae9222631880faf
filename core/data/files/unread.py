"""Formats that are known but not read, and how to convert each."""

import re

from core.data.files.archives import locked
from core.data.parsing.grid import NoTableError
from core.errors import InputError, message

_SAVE = message("Save the table as CSV, Excel (.xlsx) or Parquet.")
_FROM_SPSS = message("In SPSS, choose File, Save As, and then Stata or CSV.")
_FROM_R = message('In R, load it and run write.csv(table, "loans.csv", row.names = FALSE).')
_FROM_SAS = message("In SAS, unpack it with PROC CIMPORT, and name the .sas7bdat file.")
_UNPACK = message("Unpack it, and name the file or folder that it holds.")

# These hold data, so that among other files one may be a month of the register.
_DATA = (
    (rb"\$FL[23]|.{456,480}SPSSPORT", "SPSS", _FROM_SPSS),
    (rb"RD[XAB][23]\n|[XB]\n\x00\x00\x00[\x02\x03]|A\r?\n[23]\r?\n\d{6}\r?\n", "R", _FROM_R),
    (rb"\x0b\x0e\x0a[\x0c\xc1\xcd]", "R", _FROM_R),
    (rb"\*\*COMPRESSED\*\*|LIB CONTROL ", "SAS CPORT", _FROM_SAS),
    (rb"\x00\x01\x00\x00Standard (Jet|ACE) DB", "Microsoft Access", _SAVE),
    (rb"[\x03\x30\x31\x83\x8b\xf5].[\x01-\x0c][\x01-\x1f].{8}\x00\x00", "dBase", _SAVE),
    (rb"MATLAB \d\.\d MAT", "MATLAB", _SAVE),
    (rb"\x89HDF\r\n", "HDF5", _SAVE),
    (rb"ORC[\x00-\x1f]", "ORC", _SAVE),
    (rb"Obj\x01", "Avro", _SAVE),
    (rb".{8}DUCK.\x00\x00\x00", "DuckDB", _SAVE),
    (rb"\x80[\x02-\x05][\x95c}\](]", "pickle", _SAVE),
    (rb"Rar!\x1a\x07", "RAR", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "Zstandard", _UNPACK),
    (rb"\x04\x22\x4d\x18", "LZ4", _UNPACK),
    (rb"PK\x07\x08", "multi-part zip", _UNPACK),
)
_DOCUMENT = re.compile(
    rb"%PDF|\x89PNG|\xff\xd8\xff|PK\x05\x06|\{\\rtf|(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)",
    re.IGNORECASE,
)
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19\x1c\x1d]")


def no_table(name: str) -> NoTableError:
    return NoTableError(
        "{file} is in a format that cannot be read, whatever its name says. "
        "Save the table as CSV, Excel (.xlsx) or Parquet.",
        file=name,
    )


def refuse_unread(head: bytes, name: str, *, wide_text: bool) -> None:
    """Stop at a file that is no text table. ``wide_text`` is UTF-16 or 32, full of odd bytes."""
    if head.startswith(b"SQLite format 3"):
        raise NoTableError(
            "{file} is a SQLite database. Pass it as sqlite:///PATH, with --table.", file=name
        )
    if head.startswith(b"PARE") and _CONTROL.search(head[:200]):
        raise locked(name)
    for pattern, kind, remedy in _DATA:
        if re.match(pattern, head, re.DOTALL):
            raise InputError(
                "{file} is in the {format} format, which is not read. {remedy}",
                file=name,
                format=kind,
                remedy=remedy,
            )
    start = head[:4096].rstrip(b"\x00\x1a")
    binary = len(_CONTROL.findall(start)) > max(1, len(start) / 100) or (
        start.count(0) > len(start) / 2
    )
    if _DOCUMENT.match(head) or (binary and not wide_text):
        raise no_table(name)
