"""The calendar's words in other languages than a register's dates are read in, from Babel."""

import re
from functools import cache

from core.data.parsing.dates import fold, month_number

_LANGUAGES = "en es pt fr de it nl pl cs sk sl hr ro hu fi et lv lt sv da nb tr id el bg ru uk"


def month_named(text: str) -> int | None:
    """The month of a name, unless languages disagree on it.

    >>> month_named("Dec."), month_named("maaliskuu"), month_named("listopad")
    (12, 3, None)
    """
    word = fold(text).rstrip(".")
    if len(word) < 3 or not word.isalpha():
        return None
    if number := month_number(word):
        return number
    found = _months().get(word, set())
    return min(found) if len(found) == 1 else None


@cache
def _months() -> dict[str, set[int]]:
    from babel import Locale

    found: dict[str, set[int]] = {}
    for language in _LANGUAGES.split():
        for widths in Locale(language).months.values():
            for number, name in (*widths["wide"].items(), *widths["abbreviated"].items()):
                found.setdefault(fold(name).rstrip("."), set()).add(number)
    return found


def names_unit(key: str, unit: str) -> bool:
    """Whether a word of a key stands for ``month`` or ``quarter``, in full or in short.

    >>> names_unit("reportMth", "month"), names_unit("kwartaal", "quarter")
    (True, True)
    """
    words = re.findall(r"[^\W\d_]+", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", key)))
    if len(words) == 1 and set(words[0]) == {unit[0]}:
        return True
    names = (_unit(unit, language) for language in _LANGUAGES.split())
    return any(word == name or _abridges(word, name) for name in names for word in words)


def _abridges(word: str, name: str) -> bool:
    """Its start, or its first letter and some consonants: trim and qtr, but not tier."""
    skeleton = not re.search("[aeiou]", word[1:]) and re.match(".*".join(word), name)
    return len(word) > 2 and (name.startswith(word) or bool(skeleton))


@cache
def _unit(unit: str, language: str) -> str:
    from babel.units import format_unit

    return fold(format_unit(1, f"duration-{unit}", locale=language)).split()[-1]
