"""The month in the name of a file or a sheet, or in the folders that it lies in."""

import re

from core.data.parsing.dates import fold, month_number, plain_period

_YEAR = r"(19|20|21)\d\d"
_UUID = r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}"
# A date between letters, as in L202403final, or with its time, as in 20240331T1200.
_ONE_NUMBER = re.compile(r"[a-z]*\d+[a-z]*|\d{8}t\d+z?")
_SPELT_DATE = re.compile(r"[a-z]*(\d{4}[qtm]\d\d?|[qt]?\d[qt]?\d{4}|\d\d?[a-z]{3,10}\d{4})(v\d+)?")
_VERSIONED = re.compile(r"([a-z]*\d+)(v|rev|part)\d{1,3}")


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
        if month[:4] not in _words(parts[at]) or month_in_name(f"{parts[at]} 0"):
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
    words = []
    for run in re.findall(r"[a-z0-9]+", re.sub(_UUID, "", fold(name))):
        if spelt := _SPELT_DATE.fullmatch(run):
            period = plain_period(spelt[1])
            words += [period.month.replace("-", "")] if period else ["0"]
        elif not _is_code(run := _VERSIONED.sub(r"\1", run) if _VERSIONED.fullmatch(run) else run):
            words += re.findall(r"\d+|[a-z]+", run)
    return words


def _is_code(run: str) -> bool:
    """Whether letters and digits alternate, or make a hexadecimal number such as 201911ab."""
    if run.isalpha() or run.isdigit():
        return False
    hexadecimal = re.fullmatch(r"[0-9a-f]{8,}", run) and not re.match(r"(feb|dec)\d", run)
    return bool(hexadecimal) or not _ONE_NUMBER.fullmatch(run)


def _inside_date(words: list[str], start: int, size: int) -> bool:
    """Whether 02-2024 is the end of 01-02-2024, or jan-31 the start of jan-31-2024."""
    if size == 1 or (len(words[start]) == 4 and words[start].isdigit()):
        return False
    if words[start].isdigit():
        return start > 0 and words[start - 1].isdigit() and int(words[start - 1][-4:]) <= 12
    return len(words[start + 1]) == 2 and any(re.fullmatch(_YEAR, word) for word in words)
