"""What the user says about a file where the file alone does not settle how to read it."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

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


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Reading options. Each has the meaning of the command-line option of the same name.

    ``where`` holds conditions written ``COLUMN=VALUE`` or ``COLUMN!=VALUE``. Several values wanted
    of one column are alternatives. An empty ``month_column`` says that the table has none.
    """

    month_column: str | None = None
    lender_column: str | None = None
    borrower_column: str | None = None
    amount_column: str | None = None
    as_of: str | None = None
    where: tuple[str, ...] = ()
    decimal: str | None = None
    date_format: str | None = None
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

    def column(self, role: str) -> str | None:
        """The header that the user gave for a role, if any."""
        return getattr(self, f"{role}_column", None)
