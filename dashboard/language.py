"""The language of the request in hand: its words, numbers and dates."""

import gettext
import io
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from copy import copy
from dataclasses import dataclass
from datetime import date
from decimal import Decimal, localcontext
from functools import cache, lru_cache
from pathlib import Path

from babel import Locale
from babel.dates import format_skeleton
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.numbers import format_decimal, get_decimal_symbol, get_group_symbol

from core.errors import Message

CATALOGUES = Path(__file__).with_name("locale")
LANGUAGES = {
    code: str(Locale.parse(code).language_name).capitalize()
    for code in ["en", *sorted({path.parent.name for path in CATALOGUES.glob("*/*.po")})]
}
"""English and each language that has a catalogue, with its own name for itself."""
ABSENT = "–"

_language = ContextVar("language", default="en")


@contextmanager
def use_language(language: str) -> Iterator[None]:
    """Use ``language`` for all text made inside the block."""
    token = _language.set(language)
    try:
        yield
    finally:
        _language.reset(token)


def current_language() -> str:
    return _language.get()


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
    return _load(_language.get()).locale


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


def _fill(template: str, values: dict[str, object]) -> str:
    return template.format_map(
        {
            name: translate(one)
            if isinstance(one, Message)
            else one
            if isinstance(one, str)
            else _Local(one)
            for name, one in values.items()
        }
    )


def _(template: str, /, **values: object) -> str:
    """Translate a sentence and fill in its ``{fields}``, numbers in the local spelling."""
    return _fill(_load(_language.get()).translations.gettext(template), values)


def ngettext(one: str, many: str, count: int, /, **values: object) -> str:
    """As :func:`_`, in the singular or the plural. ``{count}`` is available as a field."""
    template = _load(_language.get()).translations.ngettext(one, many, count)
    return _fill(template, {"count": count, **values})


def translate(message: Message) -> str:
    """Translate a message from ``core``, or a label that was worded before any request."""
    return _(message.template, **message.values)


def _local_marks(text: str) -> str:
    """Respell what a template's format spec gave, such as ``{rate:+.2g}``, in Babel's symbols."""
    return text.translate(_load(_language.get()).marks)


def number(value: float | None, decimals: int = 0, *, signed: bool = False) -> str:
    """Write a number with its thousands grouped.

    >>> number(-1234.5, 1)
    '−1,234.5'
    """
    if value is None or math.isnan(value):
        return ABSENT
    # Rounded here, because Babel would round the shortest decimal form and not the value itself.
    digits = f"{value:z.{decimals}f}"
    return ("+" if signed and digits[0] != "-" else "") + _spelled(digits, _language.get())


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
    """Write an amount short. Spanish has its own scale: its billón is the English trillion.

    >>> money(1.234e9)
    '1.23 bn'
    """
    rounded = float(f"{amount:.3g}")
    if abs(rounded) >= 1e12:
        return _("{amount} tn", amount=_three_digits(rounded / 1e12))
    if abs(rounded) >= 1e9:
        return _("{amount} bn", amount=_three_digits(rounded / 1e9))
    if abs(rounded) >= 1e6:
        return _("{amount} m", amount=_three_digits(rounded / 1e6))
    return number(amount) if abs(rounded) >= 100 else _three_digits(rounded)


def _three_digits(value: float) -> str:
    return number(value) if abs(value) >= 100 else _local_marks(f"{value:#.3g}" if value else "0")


def month_name(month: str, *, short: bool = False) -> str:
    """Write ``YYYY-MM`` in words.

    >>> month_name("2024-10"), month_name("2024-10", short=True)
    ('October 2024', 'Oct 2024')
    """
    return _month_name(month, short, _language.get())


@lru_cache(2048)
def _month_name(month: str, short: bool, language: str) -> str:
    first = date.fromisoformat(f"{month}-01")
    return format_skeleton("yMMM" if short else "yMMMM", first, locale=_load(language).locale)


def points(difference: float, decimals: int = 1) -> str:
    """Write a difference of two shares in percentage points.

    >>> points(-0.032)
    '−3.2 pts'
    """
    return _("{difference} pts", difference=number(100 * difference, decimals, signed=True))


def name_list(names: Sequence[str], most: int = 3) -> str:
    """Join names into a phrase, counting those beyond ``most``.

    >>> name_list("ABC"), name_list("ABCDE")
    ('A, B and C', 'A, B, C and 2 more')
    """
    shown = [shorten(name, 42) for name in names[:most]]
    if len(names) > most:
        shown.append(_("{count:,} more", count=len(names) - most))
    if len(shown) < 2:
        return "".join(shown)
    return _("{first} and {last}", first=", ".join(shown[:-1]), last=shown[-1])


def shorten(name: str, length: int) -> str:
    """Cut a long name. One that ends in a number keeps its end, which tells it from its siblings.

    >>> shorten("Banco Cooperativo del Norte", 20), shorten("Fideicomiso Financiero 114", 20)
    ('Banco Cooperativo d…', 'Fideicomiso F…ro 114')
    """
    if len(name) <= length:
        return name
    tail = name[-(length // 3) :] if name[-1].isdigit() else ""
    return f"{name[: length - len(tail) - 1].rstrip()}…{tail}"
