"""Which column is which: the names that registers use, in English, Spanish and Portuguese."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from core.data.currencies import CURRENCY, currency_code
from core.data.dates import fold, looks_like_period, serial_period
from core.data.grid import Fit, NoTableError, tidy
from core.data.options import ROLES, ReadOptions
from core.errors import InputError, Message, listing, message

TOTAL = (
    r"(?i)^[^\pL\pN]*(grand?|sub|overall)?[- ]?(totals?|totales|totais)"
    r"( (general|generales|geral|gerais|global))?[^\pL\pN]*$"
)

_NAMES = {
    "month": "month, date, period, reference date, periodo, fecha, mes, data, DT_RFRNC",
    "lender": "lender, bank, creditor, institution, entidad, banco, acreedor, credor, bina, "
    "OBSRVD_AGNT_ID",
    "borrower": "borrower, firm, company, debtor, cuit, deudor, empresa, devedor, mutuário, tina, "
    "DBTR_ID",
    "amount": "amount, exposure, balance, outstanding, monto, saldo, deuda, saldo devedor, "
    "valor_efectivo, OTSTNDNG_NMNL_AMNT",
    "currency": "currency, moneda, moeda, moeda de origem, divisa, ccy, currency code",
    "year": "year, año, anio, ano",
}
# These count only where no column has one of the names above.
_RARER_NAMES = {
    "month": "reporting date, reference period, reference month, year month, as of, as of date, "
    "fecha de referencia, fecha de corte, data de referência, data base, mês de referência, "
    "ano mês",
    "lender": "financial institution, entidad financiera, institución, prestamista, instituição, "
    "instituição financeira",
    "borrower": "obligor, prestatario, tomador, cnpj",
    "amount": "outstanding amount, amount outstanding, outstanding balance, "
    "outstanding nominal amount, importe, saldo de deuda, saldo deudor, montante, dívida",
}
_CODE_FORMS = ("{} id", "id {}", "{} code", "cod {}", "código {}", "código de {}", "código do {}")
_NAME_FORMS = ("{} name", "nombre {}", "nombre de {}", "nombre del {}", "nome {}", "nome do {}")
_SCALE = (
    r"in|en|em|de|of|000s?|thousands?|millions?|mil|miles|millones|milhares|milhoes|pesos|reais"
)
_GAP = r"[\s_(\[,'.]"
_UNIT = re.compile(rf"(?<!{_GAP})(?:{_GAP}++(?:{CURRENCY}|{_SCALE})(?![a-z]))+[\s)\]]*$", re.I)
_SIGN = re.compile(rf"(?<![a-z])({CURRENCY})(?![a-z])", re.IGNORECASE)

_BEFORE_PERIOD = re.compile(
    rf"^(x(?=\d)|({_NAMES['amount'].replace(', ', '|')})[ _.:]*(?=.*\d)(al |at |in |en |em )?)",
    re.IGNORECASE,
)

_WHAT = {
    "month": message("month"),
    "lender": message("lender"),
    "borrower": message("borrower"),
    "amount": message("amount"),
}


@lru_cache(4096)
def key(header: str) -> str:
    """A header without its case, accents, spaces and punctuation.

    >>> key(" Saldo_Devedor"), key("Período")
    ('saldodevedor', 'periodo')
    """
    return re.sub(r"[\W_]+", "", fold(header[:200]))


def keys(names: str) -> frozenset[str]:
    return frozenset(map(key, names.split(",")))


def _forms(role: str, forms: Sequence[str]) -> frozenset[str]:
    return frozenset(key(form.format(name)) for form in forms for name in _NAMES[role].split(","))


_TIERS = {
    role: [keys(names), keys(_RARER_NAMES.get(role, names))] for role, names in _NAMES.items()
}
for _party in ("lender", "borrower"):
    _TIERS[_party][1] |= _forms(_party, _CODE_FORMS)
    _TIERS[_party].append(_forms(_party, _NAME_FORMS))


def without_unit(header: str) -> str:
    """Drop a currency or scale from the end of a header.

    >>> without_unit("Saldo (miles de $)"), without_unit("Amount overdue")
    ('saldo', 'amount overdue')
    """
    return _UNIT.sub("", fold(header[:200]))


def columns_for(role: str, headers: Sequence[str]) -> list[int]:
    """The positions of the headers that could name a role."""
    found = [key(without_unit(one) if role == "amount" else one) for one in headers]
    for tier in _TIERS[role]:
        if positions := [position for position, one in enumerate(found) if one in tier]:
            return positions
    return []


def named(name: str, headers: Sequence[str]) -> list[int]:
    """The positions of the header that the user typed: exactly, or else loosely."""
    exact = [position for position, one in enumerate(headers) if one == tidy(name)]
    return exact or [at for at, one in enumerate(headers) if key(one) == key(name) != ""]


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

    @property
    def labels(self) -> list[int]:
        """The columns that describe a row, as against those that hold amounts."""
        single = (self.month, self.year, self.lender, self.borrower)
        named = (self.lender_name, self.borrower_name)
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


def period_text(header: str) -> str:
    """A header without the amount's name before its period, or the X that R puts there.

    >>> period_text("Saldo_2023"), period_text("X2024.01"), period_text("Limit 2023")
    ('2023', '2024.01', 'Limit 2023')
    """
    return _BEFORE_PERIOD.sub("", header)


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


def shown(headers: Sequence[str]) -> str | Message:
    """The headers for a message, unless they may be a row of data with someone's tax number."""
    if any(re.search(r"\d{9}|\d-\d{8}-\d", header) for header in headers):
        return message("none, as its first row is data")
    return listing([header[:60] for header in headers if header], most=40)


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
        found = [at for at, header in enumerate(headers) if key(header) in _TIERS[role][-1]]
        return found[0] if len(found) == 1 and found[0] not in used else None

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
    )


def header_currency(header: str) -> str | None:
    """The currency in a header such as ``Amount (USD)``."""
    unit = _UNIT.search(fold(header[:200]))
    sign = _SIGN.search(unit[0]) if unit else None
    return currency_code(sign[1]) if sign and sign[1] != "$" else None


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
