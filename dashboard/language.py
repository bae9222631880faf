"""The language of the request in hand: its words, numbers, amounts and dates."""

import gettext
import io
import math
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from copy import copy
from dataclasses import dataclass
from datetime import date
from decimal import Decimal, localcontext
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from babel import Locale
from babel.dates import format_skeleton
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.numbers import format_decimal, get_currency_symbol, get_decimal_symbol, get_group_symbol

from core.bidi import isolate
from core.centrality.metrics import METRICS
from core.data.model.register import Register
from core.errors import Message
from dashboard import periods
from dashboard.glossary import TERMS
from dashboard.marked import Vocabulary

CATALOGUES = Path(__file__).with_name("locale")
LANGUAGES = {
    code: str(Locale.parse(code).language_name).capitalize()
    for code in ["en", *sorted({path.parent.name for path in CATALOGUES.glob("*/*.po")})]
}
"""English and each language that has a catalogue, with its own name for itself."""
ABSENT = "–"


class Wording(NamedTuple):
    """All that decides how a text reads, and so the key of any cache that holds text.

    One unit of an amount is ``scale`` units of ``currency``. ``period`` is in months.
    """

    language: str = "en"
    currency: str | None = None
    scale: float = 1.0
    period: int = periods.MONTH

    def about(self, register: Register) -> "Wording":
        period = periods.period_of(register.months)
        return Wording(self.language, register.currency, register.scale, period)


_PLAIN = Wording()
_wording = ContextVar("wording", default=_PLAIN)


@contextmanager
def use_wording(wording: Wording) -> Iterator[None]:
    """Use ``wording`` for all text made inside the block."""
    token = _wording.set(wording)
    try:
        yield
    finally:
        _wording.reset(token)


def use_language(language: str) -> AbstractContextManager[None]:
    return use_wording(current_wording()._replace(language=language))


def use_units(register: Register) -> AbstractContextManager[None]:
    """Write amounts in the register's currency, and call its periods what they are."""
    return use_wording(current_wording().about(register))


def adopt_units(register: Register) -> None:
    """As :func:`use_units`, until the end of the block that chose the language.

    A page's language is known before its data is open, since opening it may fail.
    """
    _wording.set(current_wording().about(register))


def current_wording() -> Wording:
    return _wording.get()


def current_language() -> str:
    return _wording.get().language


@dataclass(frozen=True)
class _Language:
    translations: gettext.NullTranslations
    locale: Locale
    marks: dict[int, str]


@cache
def _load(code: str) -> _Language:
    """Compiled on first use, so that the .po file is the only copy to keep up to date."""
    translations, locale = gettext.NullTranslations(), Locale.parse(code)
    for path in sorted((CATALOGUES / code).glob("*.po")):
        catalogue, compiled = read_po(io.BytesIO(path.read_bytes())), io.BytesIO()
        write_mo(compiled, catalogue)
        translations.add_fallback(gettext.GNUTranslations(io.BytesIO(compiled.getvalue())))
        # Its header may name a country, whose spelling of numbers and dates then applies.
        locale = catalogue.locale or locale
    marks = {".": get_decimal_symbol(locale), ",": get_group_symbol(locale), "-": "−"}
    return _Language(translations, locale, str.maketrans(marks))


def current_locale() -> Locale:
    return _load(current_language()).locale


def separators() -> str:
    """The decimal mark, then the mark between thousands.

    >>> separators()
    '.,'
    """
    return _local_marks(".,")


@dataclass(slots=True)
class _Local:
    """Makes a number format itself in the local spelling."""

    value: object

    def __format__(self, spec: str) -> str:
        return _local_marks(format(self.value, spec))


@lru_cache(4096)
def _for_period(template: str, language: str, period: int) -> str:
    lists = periods.WORDS[periods.MONTH], periods.WORDS[period], periods.CALENDAR_WORDS
    translations = _load(language).translations
    return periods.reword(template, *(translations.gettext(one.template) for one in lists))


@cache
def _vocabulary(language: str) -> Vocabulary:
    words = _load(language).translations.gettext
    return Vocabulary(
        {form: term.meaning for term in TERMS for form in words(term.forms.template).split(", ")}
    )


def _fill(template: str, values: dict[str, object]) -> str:
    wording = current_wording()
    if wording.period != periods.MONTH:
        template = _for_period(template, wording.language, wording.period)
    if periods.names_a_period(template, values.get("month")):
        values = values | {"month": month_name(str(values["month"]))}
    return _vocabulary(wording.language).fill(
        template,
        {
            name: translate(one)
            if isinstance(one, Message)
            else isolate(one)
            if isinstance(one, str)
            else _Local(one)
            for name, one in values.items()
        },
    )


def _(template: str, /, **values: object) -> str:
    """Translate a sentence and fill in its ``{fields}``, numbers in the local spelling.

    Write "month" for the data's period: it becomes "quarter" or "year" where that is so.
    """
    return _fill(_load(current_language()).translations.gettext(template), values)


def ngettext(one: str, many: str, count: int, /, **values: object) -> str:
    """As :func:`_`, in the singular or the plural. ``{count}`` is available as a field."""
    template = _load(current_language()).translations.ngettext(one, many, count)
    return _fill(template, {"count": count, **values})


def translate(message: Message) -> str:
    """Translate a message from ``core``, or a label that was worded before any request.

    A terminal shows a ``{metric}`` by its code, and a page by its plain name.
    """
    values = message.values
    if isinstance(code := values.get("metric"), str) and code in METRICS:
        values = values | {"metric": f"“{translate(METRICS[code].label)}”"}
    return _(message.template, **values)


def _local_marks(text: str) -> str:
    """Respell what a template's format spec gave, such as ``{rate:+.2g}``, in Babel's symbols."""
    return text.translate(_load(current_language()).marks)


def number(value: float | None, decimals: int = 0, *, signed: bool = False) -> str:
    """Write a number with its thousands grouped.

    >>> number(-1234.5, 1)
    '−1,234.5'
    """
    if value is None or math.isnan(value):
        return ABSENT
    # Rounded here, because Babel would round the shortest decimal form and not the value itself.
    digits = f"{value:z.{decimals}f}"
    return ("+" if signed and digits[0] != "-" else "") + _spelled(digits, current_language())


@lru_cache(8192)
def _spelled(digits: str, language: str) -> str:
    locale, value = _load(language).locale, Decimal(digits)
    pattern = copy(locale.decimal_formats[None])
    pattern.frac_prec = (decimals := len(digits.partition(".")[2]), decimals)
    with localcontext(prec=len(digits)):
        return format_decimal(value, pattern, locale).replace("-", "−")


def percent(share: float | None, decimals: int = 1, *, signed: bool = False) -> str:
    """Write a fraction as a percentage. Only nothing reads as 0%, and only everything as 100%.

    >>> percent(0.1234), percent(1e-6)
    ('12.3%', '<0.1%')
    """
    if share is None or math.isnan(share):
        return ABSENT
    if not signed and 0 < 100 * share < 0.5 * 10**-decimals:
        return f"<{number(10**-decimals, decimals)}%"
    if not signed and 1e-10 < 100 - 100 * share < 0.5 * 10**-decimals:
        return f">{number(100 - 10**-decimals, decimals)}%"
    return number(100 * share, decimals, signed=signed) + "%"


def money(amount: float) -> str:
    """Write an amount of the data's unit short, in its currency.

    >>> with use_wording(Wording(currency="EUR", scale=1e6)):
    ...     money(25.4e6)
    '€25.4 tn'
    """
    if math.isnan(amount):
        return ABSENT
    wording = current_wording()
    before, after = _currency_marks(wording.currency, wording.language)
    return ("−" if amount < 0 else "") + before + _short(abs(amount) * wording.scale) + after


@lru_cache(64)
def _currency_marks(currency: str | None, language: str) -> tuple[str, str]:
    """What stands before an amount and after it."""
    if currency is None:
        return "", ""
    locale = _load(language).locale
    pattern, symbol = locale.currency_formats["standard"], get_currency_symbol(currency, locale)
    before, after = (side[0].replace("¤", symbol) for side in (pattern.prefix, pattern.suffix))
    # Babel would set a code such as ARS right against the digits.
    return before + ("\N{NO-BREAK SPACE}" if before[-1:].isalpha() else ""), after


def _short(amount: float) -> str:
    """Each language names its own scale: the Spanish billón is the English trillion."""
    rounded = float(f"{amount:.3g}")
    if rounded >= 1e12:
        return _("{number} tn", number=_three_digits(rounded / 1e12))
    if rounded >= 1e9:
        return _("{number} bn", number=_three_digits(rounded / 1e9))
    if rounded >= 1e6:
        return _("{number} m", number=_three_digits(rounded / 1e6))
    return number(amount) if rounded >= 100 else _three_digits(rounded)


def _three_digits(value: float) -> str:
    return number(value) if value >= 100 else _local_marks(f"{value:#.3g}" if value else "0")


def month_name(month: str, *, short: bool = False) -> str:
    """Write ``YYYY-MM`` in words: as the data's quarter, half-year or year, if it ends one.

    >>> month_name("2024-10"), month_name("2024-10", short=True)
    ('October 2024', 'Oct 2024')
    >>> with use_wording(Wording(period=periods.QUARTER)):
    ...     month_name("2024-03")
    'Q1 2024'
    """
    period = current_wording().period
    ended, rest = divmod(int(month[5:]), period)
    if period == periods.MONTH or rest:
        return calendar_month(month, short=short)
    if period == periods.HALF_YEAR:
        return _("H{half} {year}", half=ended, year=month[:4])
    return _date(month, "y" if period == periods.YEAR else "yQQQ", current_language())


def calendar_month(month: str, *, short: bool = False) -> str:
    """For a month that is no period of the data, such as the base of a price index."""
    return _date(month, "yMMM" if short else "yMMMM", current_language())


@lru_cache(2048)
def _date(month: str, skeleton: str, language: str) -> str:
    first = date.fromisoformat(f"{month}-01")
    return format_skeleton(skeleton, first, locale=_load(language).locale)


def points(difference: float, decimals: int = 1) -> str:
    """Write a difference of two shares in percentage points.

    >>> points(-0.032)
    '−3.2 pts'
    """
    return _("{difference} pts", difference=number(100 * difference, decimals, signed=True))


def name_list(names: Sequence[str], most: int = 3, *, longest: int = 42) -> str:
    """Join names into a phrase, counting those beyond ``most``.

    >>> name_list("ABC"), name_list("ABCDE")
    ('A, B and C', 'A, B, C and 2 more')
    """
    shown = [shorten(name, longest) for name in names[:most]]
    if len(names) > most:
        shown.append(_("{count:,} more", count=len(names) - most))
    if len(shown) < 2:
        return "".join(shown)
    return _("{first} and {last}", first=", ".join(shown[:-1]), last=shown[-1])


def shorten(name: str, length: int) -> str:
    """Cut a long name. One that ends in a number keeps its end, which tells it from its siblings.

    It comes back isolated, so that it cannot reorder the text around it.

    >>> shorten("Banco Cooperativo del Norte", 20), shorten("Fideicomiso Financiero 114", 20)
    ('Banco Cooperativo d…', 'Fideicomiso F…ro 114')
    """
    if len(name) <= length:
        return isolate(name)
    tail = name[-(length // 3) :] if name[-1].isdigit() else ""
    return isolate(f"{name[: length - len(tail) - 1].rstrip()}…{tail}")
