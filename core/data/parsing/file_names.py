"""The month in the name of a file or a sheet."""

import re

from core.data.parsing.dates import fold, month_number, plain_period

_YEAR = r"(19|20|21)\d\d"


def month_in_name(name: str) -> str | None:
    """The one month that a file's or a sheet's name holds.

    >>> month_in_name("loans_202403.csv"), month_in_name("marzo 2024.xlsx"), month_in_name("a.csv")
    ('2024-03', '2024-03', None)
    """
    words = re.findall(r"\d+|[a-z]+", fold(name))
    months = set()
    for size in (1, 2):
        for start in range(len(words) - size + 1):
            period = plain_period("-".join(words[start : start + size]))
            if period and period.span < 12 and not _inside_date(words, start, size):
                months.add(period.month)
    years = {f"{word}-12" for word in words if re.fullmatch(_YEAR, word)}
    if not months and sum(word.isdigit() or bool(month_number(word)) for word in words) == 1:
        months = years
    return months.pop() if len(months) == 1 else None


def _inside_date(words: list[str], start: int, size: int) -> bool:
    """Whether 02-2024 is the end of 01-02-2024, or jan-31 the start of jan-31-2024."""
    if size == 1 or (len(words[start]) == 4 and words[start].isdigit()):
        return False
    if words[start].isdigit():
        return start > 0 and words[start - 1].isdigit() and int(words[start - 1][-4:]) <= 12
    return len(words[start + 1]) == 2 and any(re.fullmatch(_YEAR, word) for word in words)
