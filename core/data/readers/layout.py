"""Give each role its column in a register's table, or say why that cannot be done."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from core.data.model.options import ROLES, ReadOptions
from core.data.parsing.dates import looks_like_period, serial_period
from core.data.parsing.grid import Fit, NoTableError, tidy
from core.data.parsing.headers import (
    columns_for,
    holds_names,
    may_be_data,
    named,
    period_text,
    shown,
)
from core.data.readers.open_roles import ask
from core.errors import InputError, Message, listing, message


@dataclass(frozen=True)
class Condition:
    """A column's part in ``--where``: the values to keep, if any are named, and those to drop."""

    position: int
    wanted: tuple[str, ...]
    unwanted: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Columns by position. A wide table has ``periods`` in place of a month and an amount.

    An identifier may take several columns. ``part`` holds a joint debtor's part of the amount.
    """

    lenders: tuple[int, ...]
    borrowers: tuple[int, ...]
    amount: int | None
    month: int | None
    year: int | None
    periods: tuple[int, ...]
    currencies: tuple[int, ...]
    conditions: tuple[Condition, ...]
    summed_over: tuple[int, ...]
    lender_name: int | None
    borrower_name: int | None
    grade: int | None
    sector: int | None
    part: int | None
    warnings: tuple[Message, ...]

    @property
    def labels(self) -> list[int]:
        """The columns that describe a row, as against those that hold amounts."""
        single = (self.month, self.year, self.grade, self.sector, self.part)
        parties = (*self.lenders, *self.borrowers, self.lender_name, self.borrower_name)
        return sorted({one for one in (*single, *parties, *self.currencies) if one is not None})

    @property
    def amounts(self) -> tuple[int, ...]:
        return self.periods if self.amount is None else (self.amount,)


def candidates(role: str, headers: Sequence[str], options: ReadOptions) -> list[int]:
    """The columns that fit a role. Of an identifier in several columns, the first."""
    given = options.column(role)
    if given is not None:
        return named(given, headers) if given else []
    taken = {at for one in ROLES for name in options.columns(one) for at in named(name, headers)}
    return [position for position in columns_for(role, headers) if position not in taken]


def period_columns(headers: Sequence[str], options: ReadOptions) -> tuple[int, ...]:
    found = [
        at
        for at, one in enumerate(headers)
        if looks_like_period(period_text(one), options.date_format)
    ]
    serials = [position for position, one in enumerate(headers) if serial_period(one)]
    return tuple(found or (serials if len(serials) > 1 else ()))


def register_fit(options: ReadOptions) -> Fit:
    def fit(headers: Sequence[str]) -> float:
        lender, borrower, amount, month = (
            bool(candidates(role, headers, options) or columns_for(role, headers))
            for role in ("lender", "borrower", "amount", "month")
        )
        if lender and borrower and (amount or period_columns(headers, options)):
            return 1
        return 0.3 * (lender + borrower + amount) + 0.05 * month

    return fit


def find_layout(
    name: str,
    headers: Sequence[str],
    options: ReadOptions,
    sample: Sequence[Sequence[str]] = (),
    *,
    dated: bool = False,
) -> Layout:
    """Give each role its column, or ask for all that are open. A ``dated`` table needs no month."""
    unknown = register_fit(options)(headers) < 0.3 and not any(map(options.column, ROLES))
    if unknown and (
        may_be_data(headers) or sum(map(bool, headers)) < 3 or _has_number(headers, options)
    ):
        raise NoTableError(
            "{file} has no header that names a lender, a borrower and an amount. Add one, or pass "
            "--lender-column, --borrower-column and --amount-column. Its columns are: {choices}.",
            file=name,
            choices=shown(headers),
        )
    found: dict[str, list[int]] = {role: candidates(role, headers, options) for role in ROLES}
    years = columns_for("year", headers)[:1] if options.month_column != "" else []
    years = [at for at in years if not any(at in one for one in found.values())]
    if not found["month"] and not options.month_column and years:
        found["month"] = [years.pop()]
    periods = () if found["month"] else period_columns(headers, options)
    _check_roles(name, headers, options, sample, found, periods, dated)

    lenders, borrowers = (
        (*found[role], *(named(header, headers)[0] for header in options.columns(role)[1:]))
        for role in ("lender", "borrower")
    )
    month, amount = (next(iter(found[role]), None) for role in ("month", "amount"))
    if amount is not None and periods and options.amount_column is None and not options.as_of:
        raise InputError(
            '{file} has both an amount column, "{column}", and a column for each period. Remove '
            "the first to read the periods, or pass --as-of YYYY-MM to read it alone.",
            file=name,
            column=headers[amount],
        )
    if amount is not None and amount in periods and not options.as_of:
        periods, amount = (amount,), None
    used = [at for at in (month, *lenders, *borrowers, amount) if at is not None]
    # A country may be part of both identifiers.
    shared = set(lenders) & set(borrowers) if set(lenders) != set(borrowers) else set()
    if len(set(used)) + len(shared) < len(used):
        raise InputError("{file}: one column is given two roles. Give each its own.", file=name)

    conditions = _conditions(name, headers, options)
    if amount is None and any(condition.position in periods for condition in conditions):
        raise InputError(
            "{file}: --where cannot name a period. Choose one with --month.", file=name
        )

    def name_column(role: str) -> int | None:
        found = [at for at, header in enumerate(headers) if holds_names(role, header)]
        return found[0] if len(found) == 1 and found[0] not in used else None

    warnings = []

    def optional(role: str) -> int | None:
        found = candidates(role, headers, options)
        if given := options.column(role):
            return _single(name, given, f"--{role}-column", headers)
        if len(found) > 1:
            warnings.append(
                message(
                    "{file}: these columns were passed over, as only one can be used: {choices}. "
                    "Choose with {option}.",
                    file=name,
                    choices=listing(headers[position] for position in found),
                    option=f"--{role}-column",
                )
            )
        return found[0] if len(found) == 1 and found[0] not in (amount, *periods) else None

    parts = columns_for("part", headers)
    return Layout(
        lenders=lenders,
        borrowers=borrowers,
        amount=amount,
        month=month,
        year=years[0] if years else None,
        periods=periods if amount is None else (),
        currencies=() if options.converted else tuple(columns_for("currency", headers)),
        conditions=conditions,
        summed_over=tuple(_single(name, one, "--sum-over", headers) for one in options.sum_over),
        lender_name=name_column("lender"),
        borrower_name=name_column("borrower"),
        grade=optional("grade"),
        sector=optional("sector"),
        part=next(iter(parts), None) if amount in columns_for("amount", headers) else None,
        warnings=tuple(warnings),
    )


def _has_number(headers: Sequence[str], options: ReadOptions) -> bool:
    """Whether a row holds a number that is no period, as a row of data would."""
    periods = period_columns(headers, options)
    return any(
        re.fullmatch(r"-?\d[\d.,]*", header) and at not in periods
        for at, header in enumerate(headers)
    )


def _check_roles(
    name: str,
    headers: Sequence[str],
    options: ReadOptions,
    sample: Sequence[Sequence[str]],
    found: Mapping[str, list[int]],
    periods: tuple[int, ...],
    dated: bool,
) -> None:
    for role, positions in found.items():
        if len(positions) > 1 and len({headers[at] for at in positions}) == 1:
            raise InputError(
                '{file} has several columns named "{column}". Rename all but one, or pick it with '
                "{option} once it has a name of its own.",
                file=name,
                column=headers[positions[0]],
                option=f"--{role}-column",
            )
    absent: dict[str, str] = {
        role: header
        for role in ROLES
        for header in options.columns(role)
        if header and len(named(header, headers)) != 1
    }
    needed = {"lender", "borrower"} if periods else {"lender", "borrower", "amount"}
    unsettled = {
        role
        for role, positions in found.items()
        if len(positions) > 1 or role in absent or (role in needed and not positions)
    }
    if not unsettled:
        # The cells may yet show which column holds the month.
        return
    if not (found["month"] or options.as_of or dated or (periods and not found["amount"])):
        unsettled.add("month")
    fitting: dict[str, list[int]] = {
        role: [] if role in absent else found[role] for role in ROLES if role in unsettled
    }
    taken = {*periods, *(at for role in found.keys() - unsettled for at in found[role])}
    raise ask(name, headers, sample, fitting, taken=taken, absent=absent)


def _conditions(name: str, headers: Sequence[str], options: ReadOptions) -> tuple[Condition, ...]:
    values: dict[int, tuple[list[str], list[str]]] = {}
    for condition in options.where:
        column, _, value = condition.partition("=")
        position = _single(name, column.removesuffix("!"), "--where", headers)
        values.setdefault(position, ([], []))[column.endswith("!")].append(tidy(value))
    return tuple(Condition(at, tuple(keep), tuple(drop)) for at, (keep, drop) in values.items())


def _single(name: str, column: str, option: str, headers: Sequence[str]) -> int:
    if len(found := named(column, headers)) != 1:
        raise InputError(
            '{file} has no single column "{column}". Pass {option} with one of: {choices}.',
            file=name,
            column=column,
            option=option,
            choices=shown(headers),
        )
    return found[0]
