"""Cells that may stand for a time, in a column whose header does not say so."""

import calendar
import re
from datetime import UTC, datetime
from functools import lru_cache

from core.data.parsing.dates import Period, any_period, counted_period, fold, month_number

# A year beside a word or a small number: "2024 H1", "FY2023", "maart 2024", "31 maja 2024".
_WITH_YEAR = re.compile(
    r"(?:\d{0,2}\D{1,20}(?:\d\D{1,5})?)?((?:19|20)\d\d)(?:\D{1,20}(?:\d\d?\D{0,12})?)?"
)
# 24Q1, Q1'24, FY24, 03/24 and 20241.
_SHORT = re.compile(
    r"(?i)(\d\d)[-/ ]?[qt][1-4]|(?:[qt][1-4][-/ ']|fy ?|[01]\d/)(\d\d)|20([0-3]\d)[1-4]"
)
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_CONTRACT = re.compile(
    r"matur|mtrty|expir|venc|vto|f(a|ae)llig|echeance|scaden|origina|incept|incptn|sttlmnt|otorg|"
    r"assinat|contra[ct]|disburs|desembols|(?<![a-z])(due|start|inicio|alta|signed|issued?)(?![a-z])"
)
# A month's last working day is never earlier.
_LAST_DAYS = 4


@lru_cache(4096)
def stamp(text: str) -> Period | None:
    """The time that a cell may stand for. It has no ``month`` if the cell has no year.

    >>> stamp("31/03/2024").month, stamp("FY2023").span, stamp("Q2"), stamp("40100")
    ('2024-03', 12, Period(month='', day=0, time='', span=3), None)
    """
    if len(text) > 40:
        return None
    if period := any_period(text):
        return period
    if short := _SHORT.fullmatch(text):
        return Period(f"20{next(filter(None, short.groups()))}-12", span=12)
    if re.fullmatch(r"1\d{7}00(000)?", text) and int(text[:10]) % 900 == 0:
        return any_period(f"{datetime.fromtimestamp(int(text[:10]), UTC):%Y-%m-%d}")
    if re.fullmatch(r"\d{5}(\.0)?", text):
        # Codes have five digits too.
        counted = counted_period(text, "excel" if text >= "3" else "sas")
        return counted if counted and (counted.day == 1 or _last(counted) == 0) else None
    word = fold(text)
    if year := _WITH_YEAR.fullmatch(word):
        return Period(f"{year[1]}-12", span=12)
    if re.fullmatch(r"q ?[1-4]|[1-4] ?q", word):
        return Period("", span=3)
    return Period("") if month_number(word.rstrip(".")) else None


def _last(period: Period) -> int:
    return calendar.monthrange(int(period.month[:4]), int(period.month[5:]))[1] - period.day


def closes_a_period(period: Period) -> bool:
    """Whether books are closed at this time: a whole period, or the turn of a month."""
    return period.day <= 1 or _last(period) < _LAST_DAYS


def quarter_number(text: str) -> int | None:
    """The quarter in a cell of a column of quarters.

    >>> [quarter_number(text) for text in ("2", "Q3", "1er trimestre", "IV", "2024")]
    [2, 3, 1, 4, None]
    """
    if digit := re.fullmatch(r"\D*0?([1-4])(\.0)?\D*", text):
        return int(digit[1])
    return next((_ROMAN[word] for word in re.findall("[a-z]+", fold(text)) if word in _ROMAN), None)


def names_a_contract_date(header: str) -> bool:
    """A hint for where the values alone cannot tell a maturity from a reporting date."""
    return bool(_CONTRACT.search(fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200]))))
