"""The month in the name of a file or a sheet, or in the folders that it lies in."""

import re

from core.data.parsing.dates import fold, month_number, plain_period

_YEAR = r"(19|20|21)\d\d"
_UUID = r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}"
# One number beside a word or between two, or a date with its time.
_ONE_NUMBER = re.compile(r"[a-z]*\d+|\d+[a-z]*|[a-z]{3,}\d+[a-z]{3,}|[a-z]*\d{8}t\d+z?")
_HEXADECIMAL = re.compile(r"(?!feb|dec)[0-9a-f]{8,}")
_SPELT_DATE = re.compile(r"[a-z]*?(\d{4}[qtm]\d\d?|[qt]\d{5}|\d[qt]\d+|\d\d?[a-z]{3,10}\d{4})")
_VERSION = re.compile(r"(?<=\d)(v|rev|part)\d{1,3}$")


def month_in_name(name: str) -> str | None:
    """The one month that a file's or a sheet's name holds. Digits in a longer code are none.

    >>> month_in_name("loans_202403.csv"), month_in_name("marzo 2024.xlsx"), month_in_name("a.csv")
    ('2024-03', '2024-03', None)
    >>> month_in_name("part-00000-5f201911-c000.parquet")
    """
    words = _words(name)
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


def month_in_path(name: str, sheet: str | None = None) -> str | None:
    """The month of the sheet, or else of the file, or else of the nearest folder that has one.

    >>> month_in_path("2024/03/loans.csv"), month_in_path("loans 2024.xlsx [June]", "June")
    ('2024-03', '2024-06')
    """
    parts = [*name.removesuffix(f" [{sheet}]").split("/"), *([sheet] if sheet else [])]
    for at in reversed(range(len(parts))):
        if (month := month_in_name(parts[at])) is None:
            continue
        if month_in_name(f"{parts[at]} 0"):  # Beside another number, only a bare year is lost.
            return month
        # A year alone is its December only if nothing under it could be a month.
        within = [_month_alone(part) for part in parts[at + 1 :]]
        number = next((one for one in within if one is not None), 12)
        return f"{month[:4]}-{number:02}" if number else None
    return None


def _month_alone(name: str) -> int | None:
    """The month that a name gives without its year: 0 if it may be one, and None if it is not."""
    words = _words(re.sub(r"(\.[A-Za-z]\w*)+$", "", name))
    named = {month_number(word) for word in words} - {None}
    if len(named) == 1:
        return named.pop()
    if re.fullmatch(r"m?(0[1-9]|1[0-2])", "".join(words)):
        return int(words[-1])
    if quarter := re.fullmatch(r"[qt]([1-4])|([1-4])[qt]", "".join(words)):
        return 3 * int(quarter[1] or quarter[2])
    small = [word for word in words if re.fullmatch(r"0?[1-9]|1[0-2]", word)]
    return 0 if named or small else None


def _words(name: str) -> list[str]:
    """A name's words and numbers, without codes such as 5f201911."""
    words: list[str] = []
    for at, found in enumerate(re.findall(r"[a-z0-9]+", re.sub(_UUID, "", fold(name)))):
        run = _VERSION.sub("", found)
        if (spelt := _SPELT_DATE.fullmatch(run)) and (period := plain_period(spelt[1])):
            words.append(period.month.replace("-", ""))
        elif run.isalpha() or run.isdigit():
            words.append(run)
        # A name may well start with an acronym that is also hexadecimal, as bce202403 does.
        elif _ONE_NUMBER.fullmatch(run) and not (at and _HEXADECIMAL.fullmatch(run)):
            words += re.findall(r"\d+|[a-z]+", run)
    return words


def _inside_date(words: list[str], start: int, size: int) -> bool:
    """Whether 02-2024 is the end of 01-02-2024, or jan-31 the start of jan-31-2024."""
    if size == 1 or (len(words[start]) == 4 and words[start].isdigit()):
        return False
    if words[start].isdigit():
        return start > 0 and words[start - 1].isdigit() and int(words[start - 1][-4:]) <= 12
    return len(words[start + 1]) == 2 and any(re.fullmatch(_YEAR, word) for word in words)
