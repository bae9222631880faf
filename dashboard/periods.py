"""How often a register reports, and rewording a sentence about months to suit it."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from core.errors import message

MONTH, QUARTER, HALF_YEAR, YEAR = 1, 3, 6, 12

# Translators give the same forms in the same order for each period, as many as the language needs.
WORDS = {
    MONTH: message("month, months, monthly"),
    QUARTER: message("quarter, quarters, quarterly"),
    HALF_YEAR: message("half-year, half-years, half-yearly"),
    YEAR: message("year, years, yearly"),
}
CALENDAR_WORDS = message("column, columns, date, dates, day, days, YYYY, YYYYMM")
"""A sentence with one of these is about how dates are written, where a month is a month."""

_SENTENCE_END = re.compile(r"(?<=[.?!] )")
# Not a field, an option, a parameter, or a stated length such as the paper's 29 months.
_FREE_WORD = re.compile(r"\{[^{}]*\}|--[\w-]+|\d\d[ -]\w+|\w+=|(\w+)")


def period_of(months: Sequence[str]) -> int:
    """The months in one reporting period. A period with no report does not lengthen it.

    >>> period_of(["2023-09", "2023-12", "2024-06"]), period_of(["2024-12"])
    (3, 1)
    """
    counts = [12 * int(month[:4]) + int(month[5:]) for month in months]
    step = math.gcd(*(later - earlier for earlier, later in pairwise(counts)))
    return max(period for period in WORDS if step % period == 0) if step else MONTH


def reword(template: str, months: str, periods: str, calendar: str) -> str:
    """Put each form in ``periods`` in the place of the same form in ``months``.

    >>> reword("Month by month, to {month}. Add a month column.", "month", "year", "column")
    'Year by year, to {month}. Add a month column.'
    """
    swaps = dict(zip(months.split(", "), periods.split(", "), strict=True))
    swaps |= {old.capitalize(): new.capitalize() for old, new in swaps.items()}
    literal = set(calendar.split(", "))

    def one(sentence: str) -> str:
        if literal & set(_FREE_WORD.findall(sentence)):
            return sentence
        return _FREE_WORD.sub(lambda found: swaps.get(found[1], found[0]), sentence)

    return "".join(map(one, _SENTENCE_END.split(template)))


def names_a_period(template: str, month: object) -> bool:
    """Whether ``{month}`` is a bare ``YYYY-MM`` from ``core``, and no option's value to type."""
    bare = isinstance(month, str) and re.fullmatch(r"[1-9]\d{3}-(0[1-9]|1[0-2])", month)
    return bool(bare) and not re.search(r"--[\w-]+ \{month\}", template)
