"""Give each role its column in a register's table, or say why that cannot be done."""

from collections.abc import Sequence
from dataclasses import dataclass

from core.data.model.options import ROLES, ReadOptions
from core.data.parsing.dates import looks_like_period, serial_period
from core.data.parsing.grid import Fit, NoTableError, tidy
from core.data.parsing.headers import columns_for, holds_names, named, period_text, shown
from core.errors import InputError, Message, listing, message

_WHAT = {
    "month": message("month"),
    "lender": message("lender"),
    "borrower": message("borrower"),
    "amount": message("amount"),
}


@dataclass(frozen=True)
class Condition:
    """A column's part in ``--where``: the values to keep, if any are named, and those to drop."""

    position: int
    wanted: tuple[str, ...]
    unwanted: tuple[str, ...]


@dataclass(frozen=True)
class Layout:
    """Columns by position. A wide table has ``periods`` in place of a month and an amount."""

    lender: int
    borrower: int
    amount: int | None
    month: int | None
    year: int | None
    periods: tuple[int, ...]
    currencies: tuple[int, ...]
    conditions: tuple[Condition, ...]
    lender_name: int | None
    borrower_name: int | None
    grade: int | None = None
    sector: int | None = None
    warnings: tuple[Message, ...] = ()

    @property
    def labels(self) -> list[int]:
        """The columns that describe a row, as against those that hold amounts."""
        single = (self.month, self.year, self.lender, self.borrower)
        named = (self.lender_name, self.borrower_name, self.grade, self.sector)
        return sorted({one for one in (*single, *named, *self.currencies) if one is not None})

    @property
    def amounts(self) -> tuple[int, ...]:
        return self.periods if self.amount is None else (self.amount,)


def candidates(role: str, headers: Sequence[str], options: ReadOptions) -> list[int]:
    given = options.column(role)
    if given is not None:
        return named(given, headers) if given else []
    taken = {at for name in map(options.column, ROLES) if name for at in named(name, headers)}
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


def find_layout(name: str, headers: Sequence[str], options: ReadOptions) -> Layout:
    """Give each role its column. Where two fit one role, ask."""
    if register_fit(options)(headers) < 0.3 and not any(map(options.column, ROLES)):
        raise NoTableError(
            "{file} has no header that names a lender, a borrower and an amount. Add one, or pass "
            "--lender-column, --borrower-column and --amount-column. Its columns are: {choices}.",
            file=name,
            choices=shown(headers),
        )

    def one(role: str, *, required: bool) -> int | None:
        found = candidates(role, headers, options)
        if len(found) > 1:
            raise _several(name, role, [headers[position] for position in found])
        if not found and options.column(role):
            raise _no_such_column(name, options.column(role) or "", f"--{role}-column", headers)
        if not found and required:
            raise InputError(
                "{file} has no {role} column. Pass {option} with one of: {choices}.",
                file=name,
                role=_WHAT[role],
                option=f"--{role}-column",
                choices=shown(headers),
            )
        return found[0] if found else None

    lender, borrower = one("lender", required=True) or 0, one("borrower", required=True) or 0
    month = one("month", required=False)
    years = columns_for("year", headers)[:1] if options.month_column != "" else []
    if month is None and years:
        month = years.pop()
    periods = period_columns(headers, options) if month is None else ()
    amount = one("amount", required=not periods)
    if amount is not None and periods and options.amount_column is None and not options.as_of:
        raise InputError(
            '{file} has both an amount column, "{column}", and a column for each period. Remove '
            "the first to read the periods, or pass --as-of YYYY-MM to read it alone.",
            file=name,
            column=headers[amount],
        )
    if amount is not None and amount in periods and not options.as_of:
        periods, amount = (amount,), None
    used = [at for at in (month, lender, borrower, amount) if at is not None]
    if len(set(used)) < len(used):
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
        if options.column(role) and len(found) != 1:
            raise _no_such_column(name, options.column(role) or "", f"--{role}-column", headers)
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

    return Layout(
        lender=lender,
        borrower=borrower,
        amount=amount,
        month=month,
        year=years[0] if years and years[0] not in used else None,
        periods=periods if amount is None else (),
        currencies=() if options.converted else tuple(columns_for("currency", headers)),
        conditions=conditions,
        lender_name=name_column("lender"),
        borrower_name=name_column("borrower"),
        grade=optional("grade"),
        sector=optional("sector"),
        warnings=tuple(warnings),
    )


def _conditions(name: str, headers: Sequence[str], options: ReadOptions) -> tuple[Condition, ...]:
    values: dict[int, tuple[list[str], list[str]]] = {}
    for condition in options.where:
        column, _, value = condition.partition("=")
        found = named(column.removesuffix("!"), headers)
        if len(found) != 1:
            raise _no_such_column(name, column.removesuffix("!"), "--where", headers)
        values.setdefault(found[0], ([], []))[column.endswith("!")].append(tidy(value))
    return tuple(Condition(at, tuple(keep), tuple(drop)) for at, (keep, drop) in values.items())


def _no_such_column(name: str, column: str, option: str, headers: Sequence[str]) -> InputError:
    return InputError(
        '{file} has no single column "{column}". Pass {option} with one of: {choices}.',
        file=name,
        column=column,
        option=option,
        choices=shown(headers),
    )


def _several(name: str, role: str, headers: list[str]) -> InputError:
    if len(set(headers)) == 1:
        return InputError(
            '{file} has several columns named "{column}". Rename all but one, or pick it with '
            "{option} once it has a name of its own.",
            file=name,
            column=headers[0],
            option=f"--{role}-column",
        )
    return InputError(
        "{file} has several columns that could be the {role}: {choices}. Choose with {option}.",
        file=name,
        role=_WHAT[role],
        choices=listing(headers),
        option=f"--{role}-column",
    )
