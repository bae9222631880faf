"""Ask once for every role whose column is not settled, and say which columns are likely."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

from core.data.parsing.dates import looks_like_period
from core.data.parsing.headers import may_be_data, resembles, shown
from core.data.parsing.stamps import names_a_contract_date
from core.errors import InputError, Message, listing, message

_WHAT = {
    "month": message("month"),
    "lender": message("lender"),
    "borrower": message("borrower"),
    "amount": message("amount"),
}
_NUMBER = re.compile(r"[^\w]{0,4}\d[\d.,' ]*(e[-+]?\d+)?[^\w]{0,3}", re.IGNORECASE)
_LIKELY = 5


@dataclass(frozen=True)
class OpenRole:
    """A role that needs the user's choice, and the headers that may fit it, likeliest first."""

    role: str
    likely: tuple[str, ...]

    @property
    def option(self) -> str:
        return f"--{self.role}-column"


class OpenRolesError(InputError):
    """A table that can be read once the columns of ``roles`` are named.

    ``month`` is the month in the file's name, if it has one.
    """

    roles: tuple[OpenRole, ...] = ()
    month: str | None = None

    @property
    def guess(self) -> dict[str, str]:
        """Command-line options that give each role its likeliest column."""
        options = {}
        for one in self.roles:
            # Dates that did not pass for reporting dates are less likely than the name's month.
            if one.role == "month" and (self.month or not one.likely):
                options["--as-of"] = self.month or "YYYY-MM"
            else:
                options[one.option] = one.likely[0] if one.likely else "HEADER"
        return options


def ask(
    name: str,
    headers: Sequence[str],
    sample: Sequence[Sequence[str]],
    fitting: Mapping[str, Sequence[int]],
    *,
    taken: Collection[int],
    absent: Mapping[str, str] | None = None,
    month: str | None = None,
) -> OpenRolesError:
    """Word the refusal.

    ``fitting`` has each open role's columns by header, if several fit. ``absent`` has the headers
    that the user gave and the table lacks. ``month`` is the one in the file's name.
    """
    free = [at for at, header in enumerate(headers) if header and at not in taken]
    free = [at for at in free if not any(at in found for found in fitting.values())]
    cells = {at: [row[at] for row in sample if row[at:] and row[at].strip()] for at in free}
    likely: dict[str, list[int]] = {}
    # The roles that show most in their cells choose first.
    for role in (one for one in ("month", "amount", "lender", "borrower") if one in fitting):
        found = sorted(fitting[role], key=lambda at: -len(headers[at].split()))
        likely[role] = found or _by_content(role, headers, cells)
        if likely[role]:
            cells.pop(likely[role][0], None)
    hidden = may_be_data(headers)
    roles = tuple(
        OpenRole(role, () if hidden else tuple(headers[at] for at in likely[role][:_LIKELY]))
        for role in fitting
    )
    questions = [
        _question(one, len(fitting[one.role]) > 1, (absent or {}).get(one.role), month)
        for one in roles
    ]
    if taken or any(fitting.values()):
        opening = message("{file} cannot be read until its columns are named.", file=name)
    else:
        opening = message(
            "{file} has no header that names a lender, a borrower or an amount.", file=name
        )
    closing = message("Its columns are: {choices}.", choices=shown(headers))
    error = OpenRolesError(reduce(_followed_by, [*questions, closing], opening))
    error.roles, error.month = roles, month
    return error


def _followed_by(one: Message, other: Message) -> Message:
    return message("{one} {other}", one=one, other=other)


def _by_content(role: str, headers: Sequence[str], cells: Mapping[int, list[str]]) -> list[int]:
    def dates(texts: list[str]) -> bool:
        return all(looks_like_period(text.strip()) for text in texts)

    def numbers(texts: list[str]) -> bool:
        return all(_NUMBER.fullmatch(text.strip()) for text in texts)

    def fits(texts: list[str]) -> bool:
        if role == "month":
            return dates(texts)
        return numbers(texts) if role == "amount" else numbers(texts) or not dates(texts)

    def unlikeliness(at: int) -> tuple[bool, bool, int]:
        texts = cells[at]
        if role == "amount":  # Codes are all as long, and amounts tend to come last.
            return not resembles(role, headers[at]), len(set(map(len, texts))) == 1, -at
        variety = len(set(texts)) * (-1 if role == "borrower" else 1)
        return not resembles(role, headers[at]), role != "month" and numbers(texts), variety

    found = [at for at in cells if fits(cells[at]) and (cells[at] or resembles(role, headers[at]))]
    if role == "month":
        found = [at for at in found if not names_a_contract_date(headers[at])]
    return sorted(found, key=unlikeliness)


def _question(asked: OpenRole, several: bool, absent: str | None, month: str | None) -> Message:
    role = _WHAT[asked.role]
    if absent is not None:
        fault = message('It has no single column "{column}"', column=absent)
    elif several:
        fault = message("Several columns could be the {role}", role=role)
    else:
        fault = message("It has no {role} column", role=role)
    if asked.likely:
        remedy = message(
            "pass {option}, likely with {likely}",
            option=asked.option,
            likely=listing(f'"{header[:60]}"' for header in asked.likely),
        )
    else:
        remedy = message("pass {option}", option=asked.option)
    if asked.role == "month" and not several:
        return message(
            "{fault}: {remedy}, or --as-of {month} if it is one month.",
            fault=fault,
            remedy=remedy,
            month=month or "YYYY-MM",
        )
    return message("{fault}: {remedy}.", fault=fault, remedy=remedy)
