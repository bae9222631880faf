"""The options that say how to read a file."""

import os
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from core.data.model.options import ReadOptions

# Help panel -> parameter -> its type, its placeholder and its help.
READING_OPTIONS: dict[str, dict[str, tuple[Any, str | None, str]]] = {
    "Reading (needed only where a file is ambiguous)": {
        "month_column": (str, "HEADER", "The column of months or dates."),
        "lender_column": (
            list[str],
            "HEADER",
            "The column that identifies the lender. Repeat it to join several.",
        ),
        "borrower_column": (
            list[str],
            "HEADER",
            "The column that identifies the borrower. Repeat it to join several.",
        ),
        "amount_column": (str, "HEADER", "The column of amounts owed."),
        "grade_column": (str, "HEADER", "The column of grades: whole numbers, higher is worse."),
        "sector_column": (str, "HEADER", "The column of borrowers' sectors."),
        "grade_map": (
            list[str],
            "GRADE=N,…",
            "Numbers for other grades, such as A=1,B=2,NR=, or the grades from best to worst.",
        ),
        "as_of": (str, "YYYY-MM", "The month of a table that has no month column."),
        "where": (list[str], "COLUMN=VALUE", "Keep only these rows; != drops them. Repeatable."),
        "sum_over": (
            list[str],
            "HEADER",
            "Add up rows that differ in this column, though it looks like reporting dates.",
        ),
        "keep_totals": (bool, None, "Keep rows that equal the sum of the others: they are loans."),
        "decimal": (str, "MARK", "The decimal mark: a comma or a point."),
        "date_format": (
            str,
            "FORMAT",
            "How dates are written: like %d/%m/%Y, or in days since excel, sas, stata or unix.",
        ),
        "time_zone": (str, "ZONE", "Where timestamps are to be read, such as Europe/Madrid."),
        "encoding": (str, "NAME", "The text encoding, such as cp1252."),
        "sheet": (str, "NAME", 'The sheet of a workbook, or "*" for all that fit.'),
        "converted": (bool, None, "The amounts are in one currency, whatever a column says."),
    },
    "BCRA register": {
        "with_guarantees": (bool, None, "Add guarantees granted and other items to loans."),
        "drop_late": (bool, None, "Leave out lenders whose last report is of an earlier month."),
        "padron": (Path, "FILE", "The BCRA's PADRON file, to name the firms."),
    },
}


def take_read_options(values: dict[str, Any]) -> "ReadOptions":
    """Remove the reading options from a command's values."""
    from core.data.model.options import ReadOptions

    reading = {one.name: values.pop(one.name) for one in fields(ReadOptions) if one.name in values}
    for name in ("where", "sum_over", "grade_map", "lender_column", "borrower_column"):
        lines = os.environ.get(f"HYPERCREDIT_{name.upper()}", "")
        reading[name] = tuple(reading.get(name) or ())
        if reading[name] == tuple(lines.split()):
            # Typer splits a variable at spaces, which headers and values may hold.
            reading[name] = tuple(filter(str.strip, lines.splitlines()))
    return ReadOptions(**reading)


def command_to_paste(words: Sequence[str], options: Mapping[str, str]) -> str:
    """The command that was run, with these options in place of any of their names.

    >>> command_to_paste(["rank", "--lender-column", "x"], {"--lender-column": "Bank 1/"})
    "hypercredit rank --lender-column 'Bank 1/'"
    """
    from core.data.model.options import is_url

    kept = []
    rest = iter(words)
    for word in rest:
        if word in options:
            next(rest, None)
        elif is_url(word):  # It may hold a password.
            kept.append("--data=URL" if word.startswith("--data=") else "URL")
        elif word.partition("=")[0] not in options:
            kept.append(word)
    return shlex.join(["hypercredit", *kept, *(word for one in options.items() for word in one)])
