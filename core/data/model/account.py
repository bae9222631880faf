"""The account of a reading: what became of every row. It never holds a borrower."""

from dataclasses import dataclass

from core.errors import Message, message

LINES_KEPT = 20

REASONS = {
    "individual": message("Not a firm (counted, never stored)"),
    "late": message("Reported for an earlier month"),
    "filtered": message("Excluded by --where"),
    "blank": message("Empty"),
    "header": message("The header again"),
    "total": message("A total"),
    "incomplete": message("No lender or no borrower"),
    "negative": message("Negative amount"),
    "zero": message("Zero amount"),
}


@dataclass(frozen=True)
class Rows:
    """Some of a source's rows: how many, their sum where it is known, and their first lines."""

    count: int = 0
    amount: float | None = None
    lines: tuple[int, ...] = ()


@dataclass(frozen=True)
class MonthSummary:
    """A month as read. ``coverage`` is the share of its credit that the threshold keeps."""

    month: str
    lenders: int
    borrowers: int
    links: int
    credit: float
    coverage: float | None = None


@dataclass(frozen=True, kw_only=True)
class Account:
    """One source's rows, each either ``kept`` or ``left_out`` for one of :data:`REASONS`.

    ``repeated`` are the kept rows that were added to an earlier row of their pair. In a wide
    table, each cell under a period counts as a row.
    """

    source: str
    read: Rows
    kept: Rows
    left_out: dict[str, Rows]
    repeated: Rows
    months: tuple[MonthSummary, ...]
    currency: str | None = None
    notes: tuple[Message, ...] = ()
    warnings: tuple[Message, ...] = ()
    checksum: str | None = None
    imported: str | None = None


def row_warnings(source: str, left_out: dict[str, Rows], repeated: Rows) -> list[Message]:
    """A warning for each kind of row whose fate the user may not expect."""
    kinds = {
        "header": message("rows that repeat the header were dropped"),
        "total": message("total rows were dropped"),
        "incomplete": message("rows with no lender or no borrower were dropped as totals or notes"),
        "negative": message("negative amounts were set aside, not netted"),
        "zero": message("zero amounts were dropped"),
    }
    found = [(what, left_out[reason]) for reason, what in kinds.items() if reason in left_out]
    if repeated.count:
        found.append((message("repeated pairs of lender and borrower were summed"), repeated))
    return [_warning(source, what, rows) for what, rows in found]


def _warning(source: str, what: Message, rows: Rows) -> Message:
    if not rows.lines:
        return message("{file}: {what} ({count:,}).", file=source, what=what, count=rows.count)
    lines = ", ".join(map(str, rows.lines[:5])) + (", …" if len(rows.lines) > 5 else "")
    return message(
        "{file}: {what} ({count:,}; line {lines}).",
        file=source,
        what=what,
        count=rows.count,
        lines=lines,
    )
