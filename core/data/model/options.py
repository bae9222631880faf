"""What the user says about a file where the file alone does not settle how to read it."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, tzinfo
from pathlib import Path
from typing import Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from core.errors import InputError

EVERY_SHEET = "*"

Role = Literal["month", "lender", "borrower", "amount"]
ROLES: tuple[Role, ...] = ("month", "lender", "borrower", "amount")


def is_url(source: object) -> bool:
    """Lenient, so that a mistyped URL is never quoted, password and all, as a missing file."""
    return isinstance(source, str) and bool(re.search(r"://|^[\w+]{2,}:.*@", source))


def check_month(text: str, option: str) -> str:
    if not re.fullmatch(r"[0-9]{4}-(0[1-9]|1[0-2])", text):
        raise InputError(
            '{option} is "{value}". Write the month as YYYY-MM, such as 2024-10.',
            option=option,
            value=text,
        )
    return text


def grade_scale(items: Sequence[str]) -> dict[str, int | None]:
    """The whole number that ``--grade-map`` gives each grade, by the grade in lower case.

    >>> grade_scale(["A=1,B=3", "NR="]), grade_scale(["AA,A,B"])
    ({'a': 1, 'b': 3, 'nr': None}, {'aa': 1, 'a': 2, 'b': 3})
    """
    scale: dict[str, int | None] = {}
    entries = [entry for item in items for entry in item.split(",") if entry.strip()]
    for place, entry in enumerate(entries, start=1):
        grade, equals, number = (part.strip() for part in entry.casefold().partition("="))
        if not grade or grade in scale or not re.fullmatch("[0-9]{0,6}", number):
            raise InputError(
                '--grade-map cannot use "{value}". Give each grade once, with a whole number, '
                "such as A=1,B=2, or list the grades from best to worst.",
                value=entry,
            )
        scale[grade] = int(number) if number else None if equals else place
    return scale


def find_zone(name: str) -> tzinfo:
    """The time zone of ``--time-zone``: a name such as Europe/Madrid, or an offset."""
    with suppress(ValueError, OSError, ZoneInfoNotFoundError):
        if offset := re.fullmatch(r"(?:UTC)?([-+]\d\d):?(\d\d)?", name):
            return datetime.strptime(offset[1] + (offset[2] or "00"), "%z").tzinfo or UTC
        return UTC if name.upper() == "UTC" else ZoneInfo(name)
    raise InputError(
        'The time zone "{value}" is not known. Write --time-zone like Europe/Madrid or +01:00.',
        value=name,
    )


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read a table. Each option is the command line's of the same name.

    Attributes:
        month_column: The header of the months or dates. Empty says that the table has none.
        lender_column: The header of the lenders, or several whose cells are joined by `` / ``.
        borrower_column: The same for the borrowers.
        amount_column: The header of the amounts.
        grade_column: The header of the grades. Empty passes over a column of that name.
        sector_column: The same for the sectors.
        grade_map: Whole numbers for other grades, as ``"A=1,B=2,NR="``, or the grades from best
            to worst.
        as_of: The month, ``YYYY-MM``, of a table that has no month column.
        where: Conditions written ``COLUMN=VALUE`` or ``COLUMN!=VALUE``. Several values wanted of
            one column are alternatives.
        sum_over: Headers of columns that look like reporting dates, but whose rows are to be added.
        keep_totals: Keep the rows that equal the sum of the others.
        decimal: The decimal mark, a comma or a point.
        date_format: A pattern such as ``%d/%m/%Y``, or for counts of days ``excel``, ``sas``,
            ``stata`` or ``unix``.
        time_zone: Where timestamps are read, such as ``Europe/Madrid`` or ``+01:00``.
        encoding: A text file's encoding.
        sheet: A workbook's sheet, or ``*`` for all that fit.
        converted: The amounts are in one currency, whatever a column says.
        table: A database's table or view.
        with_guarantees: Add guarantees granted and other items to the BCRA's loans.
        drop_late: Leave out the BCRA's lenders whose last report is of an earlier month.
        padron: The BCRA's PADRON file, to name the firms.

    Raises:
        InputError: A month, mark, condition, grade map or time zone is not well formed.

    >>> import hypercredit, pandas as pd
    >>> loans = pd.DataFrame({"bank": ["A"], "town": "Sur", "state": "X", "amount": "1.250"})
    >>> how = hypercredit.ReadOptions(
    ...     borrower_column=("state", "town"), as_of="2024-03", decimal=","
    ... )
    >>> hypercredit.open_register(loans, how).exposures("2024-03").values.tolist()
    [['A', 'X / Sur', 1250.0]]
    """

    month_column: str | None = None
    lender_column: str | tuple[str, ...] | None = None
    borrower_column: str | tuple[str, ...] | None = None
    amount_column: str | None = None
    grade_column: str | None = None
    sector_column: str | None = None
    grade_map: tuple[str, ...] = ()
    as_of: str | None = None
    where: tuple[str, ...] = ()
    sum_over: tuple[str, ...] = ()
    keep_totals: bool = False
    decimal: str | None = None
    date_format: str | None = None
    time_zone: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    converted: bool = False
    table: str | None = None
    with_guarantees: bool = False
    drop_late: bool = False
    padron: Path | None = None

    def __post_init__(self) -> None:
        if self.as_of is not None:
            check_month(self.as_of, "--as-of")
        if self.decimal not in (None, ",", "."):
            raise InputError(
                'The decimal mark "{value}" is not known. Pass --decimal , or --decimal .',
                value=self.decimal,
            )
        for condition in self.where:
            if "=" not in condition:
                raise InputError(
                    'The condition "{value}" has no equals sign. Write --where COLUMN=VALUE.',
                    value=condition,
                )
        for role in ("lender", "borrower"):
            if not isinstance(given := getattr(self, f"{role}_column"), str | None):
                headers = tuple(given)
                one = headers[0] if len(headers) == 1 else headers or None
                object.__setattr__(self, f"{role}_column", one)
        for name in ("grade_map", "sum_over"):
            given = getattr(self, name)
            object.__setattr__(self, name, (given,) if isinstance(given, str) else tuple(given))
        grade_scale(self.grade_map)
        if self.time_zone is not None:
            find_zone(self.time_zone)

    def column(self, role: str) -> str | None:
        """The header that the user gave for a role, if any. Of several, the first."""
        return next(iter(self.columns(role)), None)

    def columns(self, role: str) -> tuple[str, ...]:
        """The headers that the user gave for a role."""
        given = getattr(self, f"{role}_column", None)
        return (given,) if isinstance(given, str) else given or ()
