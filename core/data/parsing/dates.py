"""Months and dates in local spellings. The order of day and month is decided once a column."""

import calendar
import re
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple

from core.errors import InputError, Message

_NAMES = (
    "january enero janeiro janvier januar gennaio",
    "february febrero fevereiro fevrier februar febbraio",
    "march marzo marco mars marz mrz",
    "april abril avril aprile",
    "may mayo maio mai maggio",
    "june junio junho juin juni giugno",
    "july julio julho juillet juli luglio",
    "august agosto aout",
    "september septiembre setiembre setembro septembre settembre",
    "october octubre outubro octobre oktober ottobre",
    "november noviembre novembro novembre",
    "december diciembre dezembro decembre dezember dicembre",
)
_YEAR = r"(?P<y>(?:19|20|21)\d\d)"
_TIME = re.compile(
    r"[t ,:]+(\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]\.? ?m\.?)?)"
    r" ?(?:z|utc|gmt|[-+]\d\d(?::?\d\d)?)?$"
)
_WEEKDAY = re.compile(
    r"^([a-z]+day|lunes|martes|miercoles|jueves|viernes|sabado|domingo|[a-z]+-feira),? "
)
_GAP = r"[-/., ]*"
_WORD = r"(?P<name>[a-z]{3,10})"
_DAY = r"(?P<d>\d\d?)(?:st|nd|rd|th|o)?"
_ANY_YEAR = r"'?(?P<y>(?:19|20|21)?\d\d)"
_UNAMBIGUOUS = [
    re.compile(pattern, re.ASCII)
    for pattern in (
        rf"{_YEAR}[-/. ](?P<m>\d\d?)[-/. ](?P<d>\d\d?)",
        # Not 2024.1, which may be October with its zero dropped.
        rf"{_YEAR}(?:[-/_ ]|[- ]?m|\.(?=\d\d))(?P<m>\d\d?)",
        rf"{_YEAR}(?P<m>\d\d)(?P<d>\d\d)?(?:\.0)?",
        rf"(?P<m>\d\d?)[-/. ]{_YEAR}",
        rf"(?P<m>\d\d){_YEAR}",
        rf"{_YEAR}(?:\.0)?",
        rf"{_YEAR}[-/ ]?[qt](?P<q>[1-4])",
        rf"[qt](?P<q>[1-4])[-/ ]?{_YEAR}",
        rf"(?P<q>[1-4])[qt][-/ ]?{_ANY_YEAR}",
        rf"{_WORD}{_GAP}{_ANY_YEAR}",
        rf"{_YEAR}{_GAP}{_WORD}(?:{_GAP}{_DAY})?\.?",
        rf"{_DAY}{_GAP}{_WORD}{_GAP}{_ANY_YEAR}",
        rf"{_WORD}{_GAP}{_DAY}[-/., ]+{_ANY_YEAR}",
    )
]
_THREE_NUMBERS = re.compile(r"(\d\d?)[-/. ](\d\d?)[-/. ](\d{4}|\d\d)|(\d\d)(\d\d)(\d{4})", re.ASCII)
_SERIAL = re.compile(r"([2-6]\d{4})(?:[.,]\d+)?", re.ASCII)
_DAY_COUNT = re.compile(r"(\d{5})(?:[.,]\d+)?", re.ASCII)
EPOCHS = {
    "excel": date(1899, 12, 30),
    "sas": date(1960, 1, 1),
    "stata": date(1960, 1, 1),
    "unix": date(1970, 1, 1),
}
# As a spreadsheet's, a lower count is before 1982. As SAS's or Stata's, it is of our time.
_DOUBTFUL_BELOW = 30_000
_ISO = re.compile(r"\d{4}-\d\d-\d\d")


class Period(NamedTuple):
    """A month, with the day and time if the cell had them. ``span`` is 12 for a bare year."""

    month: str
    day: int = 0
    time: str = ""
    span: int = 1


def fold(text: str) -> str:
    """Lower case, without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def month_number(word: str) -> int | None:
    """The month that a name or its first three or more letters stand for.

    >>> month_number("ene"), month_number("dezembro"), month_number("total")
    (1, 12, None)
    """
    found = [
        number
        for number, names in enumerate(_NAMES, start=1)
        if any(name.startswith(word) for name in names.split())
    ]
    return found[0] if len(found) == 1 and len(word) >= 3 else None


def _period(year: int, month: int, day: int | None, time: str = "", span: int = 1) -> Period | None:
    if year < 100:
        year += 2000 if year < 70 else 1900
    if not (1900 <= year < 2200 and 1 <= month <= 12):
        return None
    if day is not None and not 1 <= day <= calendar.monthrange(year, month)[1]:
        return None
    return Period(f"{year}-{month:02}", day or 0, time, span)


def _split_time(text: str) -> tuple[str, str]:
    text = re.sub(r"\s+(del?\s+|of\s+)?", " ", fold(text[:80])).replace("–", "-").strip()
    text = re.sub("[年月日] ?", "-", _WEEKDAY.sub("", text)).removesuffix("-")
    found = _TIME.search(text)
    if not found:
        return text, ""
    return text[: found.start()], found[1] if re.search("[1-9]", found[1]) else ""


def plain_period(text: str) -> Period | None:
    """Read a spelling that has one meaning.

    >>> plain_period("ene-24").month, plain_period("2023").month, plain_period("01/02/2024")
    ('2024-01', '2023-12', None)
    """
    text, time = _split_time(text)
    for pattern in _UNAMBIGUOUS:
        if found := pattern.fullmatch(text):
            parts = found.groupdict()
            span = 3 if "q" in parts else 1 if {"m", "name"} & parts.keys() else 12
            if "name" in parts:
                month = month_number(parts["name"]) or 0
            else:
                month = 3 * int(parts["q"]) if "q" in parts else int(parts.get("m", 12))
            day = int(parts["d"]) if parts.get("d") else None
            if period := _period(int(parts["y"]), month, day, time, span):
                return period
    return None


def _ordered(text: str, order: str) -> Period | None:
    text, time = _split_time(text)
    if not (found := _THREE_NUMBERS.fullmatch(text)):
        return None
    parts = dict(zip(order, filter(None, found.groups()), strict=True))
    if len(parts["y"]) == 1 or len(parts["d"]) > 2:
        return None
    return _period(int(parts["y"]), int(parts["m"]), int(parts["d"]), time)


def serial_period(text: str) -> Period | None:
    """Read a spreadsheet's count of days. 32024 could as well be March 2024, and is refused."""
    if not _SERIAL.fullmatch(text) or re.fullmatch(r"\d20[0-3]\d", text):
        return None
    return counted_period(text, "excel")


def counted_period(text: str, epoch: str) -> Period | None:
    """Read a count of days since one of :data:`EPOCHS`."""
    if not (found := _DAY_COUNT.fullmatch(text)):
        return None
    day = EPOCHS[epoch] + timedelta(int(found[1]))
    return _period(day.year, day.month, day.day)


def _check_epoch(texts: Sequence[str], place: Callable[[int], Message]) -> None:
    for index, text in enumerate(texts):
        if (found := _DAY_COUNT.fullmatch(text)) and int(found[1]) < _DOUBTFUL_BELOW:
            days = {name: str(start + timedelta(int(found[1]))) for name, start in EPOCHS.items()}
            raise InputError(
                '{place}: "{value}" may count days, but from when is in doubt. Pass --date-format '
                "sas or stata if it is {sas}, unix if it is {unix}, or excel if it is {excel}. "
                "Otherwise write it as YYYY-MM.",
                place=place(index),
                value=text,
                sas=days["sas"],
                unix=days["unix"],
                excel=days["excel"],
            )


def _formatted(text: str, pattern: str) -> Period | None:
    if pattern.lower() in EPOCHS:
        return counted_period(text, pattern.lower())
    if "%b" in pattern.lower():
        # By number, since strptime knows only the month names of the process's locale.
        pattern = pattern.replace("%B", "%m").replace("%b", "%m")
        text = re.sub(
            r"[^\W\d_]{3,}",
            lambda word: f"{n:02}" if (n := month_number(fold(word[0]))) else word[0],
            text,
        )
    for attempt in (text, _split_time(text)[0]):
        with suppress(ValueError, re.error):
            found = datetime.strptime(attempt, pattern)  # noqa: DTZ007 - a calendar date
            if not re.search("%[mj]", pattern):
                return _period(found.year, 12, None, span=12)
            return _period(found.year, found.month, found.day if "%d" in pattern else None)
    return None


def any_period(text: str) -> Period | None:
    """Read a date in the first order of day and month that fits."""
    if not re.search(r"\d", text):
        return None
    ordered = (_ordered(text, order) for order in ("dmy", "mdy", "ymd"))
    return plain_period(text) or next(filter(None, ordered), None)


def looks_like_period(text: str, pattern: str | None = None) -> bool:
    """Whether a header could be a period, under any order of day and month."""
    return bool(any_period(text) or (pattern and _formatted(text, pattern)))


def read_periods(
    texts: Sequence[str], pattern: str | None, place: Callable[[int], Message]
) -> list[Period]:
    """Read the distinct cells of one column. ``place`` says where each first appears."""
    if pattern is not None:
        return _read_formatted(texts, pattern, place)
    _check_epoch(texts, place)
    periods = [plain_period(text) or serial_period(text) for text in texts]
    rest = [index for index, period in enumerate(periods) if period is None]
    readings = {
        order: [_ordered(texts[index], order) for index in rest] for order in ("dmy", "mdy", "ymd")
    }
    for position, index in enumerate(rest):
        if not any(reading[position] for reading in readings.values()):
            raise InputError(
                '{place}: "{value}" is not a month or a date. '
                "Write it as YYYY-MM, or describe it with --date-format, such as %m/%y.",
                place=place(index),
                value=texts[index][:60],
            )
    if rest:
        chosen = _one_order(readings, [texts[index] for index in rest], lambda i: place(rest[i]))
        _check_half_converted(texts, place)
        for index, period in zip(rest, chosen, strict=True):
            periods[index] = period
    return [period for period in periods if period]


def _one_order(
    readings: dict[str, list[Period | None]], texts: list[str], place: Callable[[int], Message]
) -> list[Period]:
    whole = {
        order: [period for period in reading if period]
        for order, reading in readings.items()
        if all(reading)
    }
    if not whole:
        index = max(readings[order].index(None) for order in ("dmy", "mdy"))
        raise InputError(
            '{place}: "{value}" puts day and month in another order than the dates before it. '
            "Write the column one way: --date-format holds for all of it.",
            place=place(index),
            value=texts[index],
        )
    # With a year of two digits, 31/01/24 is not in 2031; and only dashes make 15-01-24 Y-M-D.
    horizon = f"{datetime.now(UTC).year + 1}"
    whole = {key: one for key, one in whole.items() if max(one).month < horizon} or whole
    if len(whole) > 1 and "-" not in texts[0]:
        whole.pop("ymd", None)
    first, *others = whole.values()
    for other in others:
        for index, (one, two) in enumerate(zip(first, other, strict=True)):
            if one.month != two.month:
                raise InputError(
                    '{place}: "{value}" could be in {one} or in {other}. Pass --date-format '
                    "{day_first} if the day comes first, or {month_first} if the month does.",
                    place=place(index),
                    value=texts[index],
                    one=one.month,
                    other=two.month,
                    day_first=_pattern_of(texts[index], "%d", "%m"),
                    month_first=_pattern_of(texts[index], "%m", "%d"),
                )
    return first


def _pattern_of(text: str, first: str, second: str) -> str:
    text = _split_time(text)[0]
    mark = re.sub(r"\d", "", text)[:1]
    return mark.join([first, second, "%Y" if re.search(r"\d{4}$", text) else "%y"])


def _check_half_converted(texts: Sequence[str], place: Callable[[int], Message]) -> None:
    """A spreadsheet in another locale swaps the dates that it can, and leaves the rest as text."""
    for index, text in enumerate(texts):
        if _ISO.match(text) and text[5:7] != text[8:10] <= "12":
            raise InputError(
                '{place}: the date "{value}" stands among dates typed as text, so a spreadsheet '
                "may have swapped its day and month. If it is right, pass --date-format for the "
                "others.",
                place=place(index),
                value=text,
            )


def _read_formatted(
    texts: Sequence[str], pattern: str, place: Callable[[int], Message]
) -> list[Period]:
    if "%y" not in pattern.lower() and pattern.lower() not in EPOCHS:
        raise InputError(
            'The date format "{pattern}" has no year. Write --date-format like %d/%m/%Y.',
            pattern=pattern,
        )
    periods = []
    for index, text in enumerate(texts):
        # A workbook's date cells arrive in ISO form, however they are shown.
        period = _formatted(text, pattern) or (plain_period(text) if _ISO.match(text) else None)
        if period is None:
            raise InputError(
                '{place}: "{value}" does not follow the format {pattern}. '
                "Correct it, or change --date-format.",
                place=place(index),
                value=text[:60],
                pattern=pattern,
            )
        periods.append(period)
    return periods
