"""Folders such as ``year=2024/month=3``, which hold a column's value for the files under them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from urllib.parse import unquote

import pyarrow as pa

from core.data.model.options import ReadOptions
from core.data.parsing.calendar_words import month_named, names_unit
from core.data.parsing.dates import looks_like_period, plain_period
from core.data.parsing.file_names import month_in_path
from core.data.parsing.grid import Body, Cells, Grid, tidy
from core.data.parsing.headers import columns_for, named
from core.data.readers.layout import candidates, period_columns
from core.errors import InputError, Message, listing, message

_YEAR = re.compile(r"(19|20)\d\d")
_SMALL = re.compile(r"0?[1-9]|1[0-2]")
_NO_VALUE = "__HIVE_DEFAULT_PARTITION__"


def partitions_in(folders: Sequence[str]) -> dict[str, str]:
    """Each key that these folders name, with its value.

    >>> partitions_in(["loans", "bank=A%2FB", "dt=2024-03-31"])
    {'bank': 'A/B', 'dt': '2024-03-31'}
    """
    pairs = (folder.partition("=") for folder in folders)
    return {
        tidy(unquote(key)): "" if value == _NO_VALUE else tidy(unquote(value))
        for key, equals, value in pairs
        if key and equals
    }


def partitioned(grid: Grid, partitions: Mapping[str, str], options: ReadOptions) -> Grid:
    """A grid with a column for each partition, and one for the month if they alone give it."""
    added = {key: one for key, one in partitions.items() if not named(key, grid.headers)}
    dates = partition_dates(added, options)
    if options.month_column is not None:
        return _with_constants(grid, added | dates)
    if not dates or period_columns(grid.headers, options):
        return _with_constants(grid, added)
    keys = list(added)
    rivals = [keys[at] for at in candidates("month", keys, options)]
    rest = {key: one for key, one in added.items() if key not in rivals}
    if candidates("month", grid.headers, options):
        return _with_constants(grid, rest)
    dates = {key: dates[key] for key in rivals if key in dates} or dates
    (key, date), *others = dates.items()
    # Unknown, a small number after the year may well be its month.
    doubts = [key for key, one in _free(added, options).items() if _SMALL.fullmatch(one)]
    if others or (_YEAR.fullmatch(date) and doubts):
        raise InputError(
            "{file}: its folders do not settle its month. Pass --month-column with one of: "
            "{choices}.",
            file=grid.name,
            choices=listing([*dates, *doubts]),
        )
    if _YEAR.fullmatch(date) and month_in_path(grid.name, grid.sheet) != f"{date}-12":
        # The file's own name is finer than its folder, as in year=2024/march.csv.
        years = {keys[at] for at in columns_for("year", keys)}
        return _with_constants(grid, {key: rest[key] for key in rest if key not in years})
    note = message('The month is that of the folder "{folder}".', folder=f"{key}={added[key]}")
    rest.pop(key, None)
    return _with_constants(replace(grid, notes=(*grid.notes, note)), rest | {"month": date})


def _free(partitions: Mapping[str, str], options: ReadOptions) -> dict[str, str]:
    """The partitions that are not the lender, the borrower or another known column."""
    keys = list(partitions)
    roles = ("lender", "borrower", "grade", "sector")
    taken = {keys[at] for role in roles for at in candidates(role, keys, options)}
    return {key: value for key, value in partitions.items() if key not in taken}


def partition_dates(partitions: Mapping[str, str], options: ReadOptions) -> dict[str, str]:
    """The dates that partitions give, by their keys. A year gives way to anything finer.

    A small number after the year is its month only if its key says so: it could be a branch's.

    >>> partition_dates({"jahr": "2024", "monat": "3"}, ReadOptions())
    {'monat': '2024-03'}
    """
    free = _free(partitions, options)
    years = {key: value for key, value in free.items() if _YEAR.fullmatch(value)}
    dates = {
        key: value
        for key, value in free.items()
        if key not in years and looks_like_period(value, options.date_format)
    }
    if dates or len(years) != 1:
        return dates or years
    (year,) = years.values()
    months: dict[str, str] = {}
    quarters: dict[str, str] = {}
    for key, value in free.items():
        if month := month_named(value):
            months[key] = f"{year}-{month:02}"
        elif re.fullmatch(r"(?i)[mqt]\d\d?|\d[qt]", value):
            period = plain_period(f"{year}-{value}") or plain_period(f"{value}-{year}")
            quarters |= {key: period.month} if period else {}
        elif _SMALL.fullmatch(value) and int(value) <= 4 and names_unit(key, "quarter"):
            quarters[key] = f"{year}Q{int(value)}"
        elif _SMALL.fullmatch(value) and (key == options.month_column or names_unit(key, "month")):
            months[key] = f"{year}-{int(value):02}"
    return months or quarters or years


def excluded(partitions: Mapping[str, str], options: ReadOptions) -> bool:
    """Whether ``--where`` leaves out every row under these partitions."""
    wanted: dict[str, list[bool]] = {}
    for condition in options.where:
        column, _, value = condition.partition("=")
        for at in named(column.removesuffix("!"), list(partitions)):
            same = list(partitions.values())[at] == tidy(value)
            if not column.endswith("!"):
                wanted.setdefault(column, []).append(same)
            elif same:
                return True
    return not all(map(any, wanted.values()))


def compare_months(name: str, dates: Mapping[str, str], months: Sequence[str]) -> list[Message]:
    """Warn where a file's own dates are not its folder's, as when they are its contracts'."""
    periods = [period for period in map(plain_period, dates.values()) if period]
    if len(periods) != 1 or periods[0].span > 1 or list(months) == [periods[0].month]:
        return []
    return [
        message(
            "{file} has months of its own ({months}), which were used, but its folder says "
            "{month}. To use the folder's, pass --month-column {key}.",
            file=name,
            months=listing(months, most=4),
            month=periods[0].month,
            key=next(iter(dates)),
        )
    ]


def _with_constants(grid: Grid, constants: Mapping[str, str]) -> Grid:
    """A grid with further columns, each of one value."""
    width, values = len(grid.headers), list(constants.values())

    def read(positions: Sequence[int]) -> Body:
        stored = [at for at in positions if at < width]
        body = grid.read(stored or [next(at for at in range(width) if at not in grid.nested)])
        some = next(iter(body.columns.values()))
        added = {
            at: Cells(pa.repeat(values[at - width], len(some.values)), some.place)
            for at in positions
            if at >= width
        }
        return replace(body, columns={at: body.columns[at] for at in stored} | added)

    sample = [[*row[:width], *[""] * (width - len(row)), *values] for row in grid.sample]
    return replace(grid, headers=(*grid.headers, *constants), read=read, sample=sample)
