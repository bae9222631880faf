"""Reporting dates in a column that was not taken for the month. Two are never added.

Reporting dates are few, many loans share each, and a loan at one is mostly there at the next.
Contracts' own dates are many, or lie far from the month of the table.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np

from core.arrays import Flags, Floats, Indices
from core.data.parsing.calendar_words import month_named, names_unit
from core.data.parsing.dates import Period
from core.data.parsing.headers import columns_for
from core.data.parsing.missing import without_marks
from core.data.parsing.stamps import closes_a_period, names_a_contract_date, quarter_number, stamp
from core.data.readers.pairs import Pairs
from core.data.readers.periods import RowPeriods
from core.data.readers.unused import Column
from core.errors import InputError, Message, listing, message

_MOST_DATES = 400
_FEW = 6
_NEAR_MONTHS = 3
# Fewer rows may all be alike by chance.
_TABLE = 8
_ROWS_PROBED = 100_000
# One loan's balance rarely moves more between two reports.
_ALIKE = np.log(1.25)


@dataclass(frozen=True)
class Stamps:
    """A column's distinct times, and each row's among them: -1 where the cell is empty."""

    column: Column
    texts: list[str]
    periods: list[Period]
    codes: Indices

    @classmethod
    def of(cls, column: Column, rows: Flags, *, any_few: bool = False) -> "Stamps | None":
        """Nothing, unless the column could hold periods, as ``any_few`` values may be said to."""

        def read(texts: list[str]) -> list[Period] | None:
            if not 0 < len(texts) <= _MOST_DATES:
                return None
            if all(found := [*map(stamp, texts[:20])]) and all(found := [*map(stamp, texts)]):
                periods = [period for period in found if period]
                soon = f"{datetime.now(UTC) + timedelta(31):%Y-%m}"
                ahead = any(one.month[: 4 if one.span == 12 else 7] > soon for one in periods)
                return None if ahead else periods
            span = _span(column.header, texts, any_few)
            return None if span is None else [Period("", span=span)] * len(texts)

        if names_a_contract_date(column.header) or not read(column.probe(rows)):
            return None
        labels = without_marks(column.cells.labels)
        used = labels.used(rows & ~labels.among(""))
        texts = labels.texts.take(used).to_pylist()
        if not (periods := read(texts)):
            return None
        order = sorted(range(len(used)), key=lambda at: (periods[at], len(texts[at])))
        position = np.full(len(labels.texts), -1)
        position[used[order]] = np.arange(len(used))
        return cls(
            column,
            [texts[at] for at in order],
            [periods[at] for at in order],
            position[labels.codes],
        )

    @property
    def dated(self) -> bool:
        return all(period.month for period in self.periods)

    @property
    def regular(self) -> bool:
        """Whether these are days on which books are closed."""
        return self.dated and all(map(closes_a_period, self.periods))

    @property
    def months(self) -> Indices:
        return _numbers(self.periods)

    def fill(self, rows: Flags) -> bool:
        return bool((self.codes[rows] >= 0).all())


def _span(header: str, texts: Sequence[str], any_few: bool) -> int | None:
    """The months in each of a column's numbered periods: 0 if it is only a few values."""
    if len(texts) > 12:
        return None
    word = header if header.isalpha() and len(header) > 1 else ""
    if all(map(quarter_number, texts)) and (
        columns_for("quarter", [header]) or (word and names_unit(word, "quarter"))
    ):
        return 3
    months = all(re.fullmatch(r"(0?[1-9]|1[0-2])(\.0)?", text) for text in texts)
    if months and word and names_unit(word, "month"):
        return 1
    return 0 if any_few else None


def _numbers(periods: Sequence[Period]) -> Indices:
    """Months, counted from the year 0."""
    return np.array([12 * int(one.month[:4] or 0) + int(one.month[5:] or 0) - 1 for one in periods])


@dataclass(frozen=True)
class _Panel:
    """How loans recur from one time to the next.

    ``recurring`` is the share of loans that do, and ``alike`` of those with much the same amount.
    """

    recurring: float = 0
    alike: float = 0

    @classmethod
    def of(cls, times: Indices, pairs: Pairs, months: Indices, values: Floats) -> "_Panel":
        step = len(pairs.rows) // _ROWS_PROBED + 1
        ids = pairs.ids
        some = (ids % step == 0) & (times[pairs.rows] >= 0)
        rows, ids, count = pairs.rows[some], ids[some], int(times.max()) + 1
        slots, slot = np.unique(
            months[rows].astype(np.int64) * count + times[rows], return_inverse=True
        )
        cells, cell = np.unique(ids * (len(slots) + 1) + slot, return_inverse=True)
        sizes = np.bincount(cells % (len(slots) + 1))
        again = np.diff(cells) == 1
        if not again.any() or (len(cells) < 2 * len(slots) and ids[-1] > ids[0]):
            return cls()
        room = np.minimum(sizes[:-1], sizes[1:])[np.diff(slots // count) == 0].sum()
        moves = np.abs(np.diff(np.log(np.bincount(cell, values[rows]))))[again]
        return cls(float(again.sum() / room), float((moves <= _ALIKE).mean()))


def _panel(stamps: Stamps, pairs: Pairs, months: Indices, values: Floats) -> _Panel:
    """Lenders may close a month on different days, so whole months are tried too."""
    times = [stamps.codes]
    if stamps.dated and 1 < len(set(stamps.months)) < len(stamps.texts):
        ranks = np.unique(stamps.months, return_inverse=True)[1]
        times.append(np.append(ranks, -1)[stamps.codes])
    panels = [_Panel.of(one, pairs, months, values) for one in times]
    return max(panels, key=lambda panel: panel.recurring)


def reporting_dates(
    columns: Sequence[Column], rows: Flags, pairs: Pairs, values: Floats
) -> list[Stamps]:
    """The columns that could date a table that has no month column."""
    found = []
    for column in columns:
        if not ((stamps := Stamps.of(column, rows)) and stamps.regular and stamps.fill(rows)):
            continue
        if len(set(stamps.months)) == 1:
            fits = stamps.periods[0].span < 12
        else:
            fits = _panel(stamps, pairs, np.zeros(len(rows), np.intp), values).recurring >= 0.5
        found += [stamps] if fits else []
    return found


def finer_than_years(candidates: Sequence[Stamps], years: RowPeriods, rows: Flags) -> Stamps | None:
    """The column that says when in its year each row is, if one does."""

    def inside(stamps: Stamps) -> bool:
        if not (stamps.fill(rows) and all(0 < period.span < 12 for period in stamps.periods)):
            return False
        if not stamps.dated:
            return not any(period.month for period in stamps.periods)
        own = _numbers(years.periods)[years.codes[rows]] // 12
        return stamps.regular and bool((stamps.months[stamps.codes[rows]] // 12 == own).all())

    found = filter(inside, candidates)
    return min(found, key=lambda one: (one.periods[0].span, not one.dated), default=None)


def check_repeats(
    source: str, stamps: Stamps, periods: RowPeriods, pairs: Pairs, values: Floats, *, assumed: bool
) -> list[Message]:
    """Refuse to add rows that this column tells apart as reports, or warn if that is in doubt.

    The month is ``assumed`` if it comes from the user or a file's name, and not from the table.
    """
    if len(stamps.texts) < 2:
        return []
    panel = _panel(stamps, pairs, periods.months.codes, values) if pairs.repeats else _Panel()
    few = stamps.regular or len(stamps.texts) <= _FEW
    if stamps.dated:
        sure, doubtful = _judge_dates(stamps, periods, pairs, panel, few=few, assumed=assumed)
    elif stamps.periods[0].span:
        sure, doubtful = panel.recurring > 0, assumed
    else:
        numbered = all(
            re.search(r"\d", text) or quarter_number(text) or month_named(text)
            for text in stamps.texts
        )
        if assumed:  # Products and stages are numbered too, but do not repeat the whole table.
            whole = panel.recurring >= 0.8 and panel.alike >= 0.75
            sure = numbered and whole and len(pairs.rows) >= _TABLE
        else:
            sure = panel.recurring >= 0.5 and (numbered or panel.alike >= 0.5)
        doubtful = False
    about = {
        "file": source,
        "column": stamps.column.header,
        "values": listing((text[:40] for text in stamps.texts), most=4),
        "example": stamps.texts[-1][:40],
    }
    if sure:
        raise InputError(
            '{file}: "{column}" seems to hold reporting dates or periods ({values}), and adding '
            'its rows would count loans twice. Pass --month-column "{column}" if it has whole '
            'dates, or keep one with --where "{column}={example}". If its rows are parts of one '
            'balance, pass --sum-over "{column}".',
            **about,
        )
    warning = message(
        '{file}: rows with different values under "{column}" ({values}) were taken as one month. '
        'If those are reporting dates, keep one with --where "{column}={example}". If not, '
        '--sum-over "{column}" ends this warning.',
        **about,
    )
    return [warning] if doubtful else []


def _judge_dates(
    stamps: Stamps, periods: RowPeriods, pairs: Pairs, panel: _Panel, *, few: bool, assumed: bool
) -> tuple[bool, bool]:
    """Whether the dates are surely, and whether they are perhaps, reporting dates."""
    rows = pairs.rows[:: len(pairs.rows) // _ROWS_PROBED + 1]
    rows = rows[stamps.codes[rows] >= 0]
    if not len(rows):
        return False, False
    if not periods.periods[0].month:
        return stamps.regular and panel.recurring >= 0.3, False
    own, theirs = periods.codes[rows], stamps.codes[rows]
    gap = stamps.months[theirs] - _numbers(periods.periods)[own]
    own_span, their_span = (
        np.array([one.span for one in each.periods]) for each in (periods, stamps)
    )
    inside = bool(((-own_span[own] < gap) & (gap < their_span[theirs])).any())
    near = inside or np.abs(gap).min() <= _NEAR_MONTHS
    earlier = assumed and gap.min() < 0 and (near or stamps.regular)
    sure = (inside and stamps.regular and panel.recurring >= 0.3) or (
        panel.recurring >= 0.5 and ((near and panel.alike >= 0.5) or (few and (inside or earlier)))
    )
    # Beside the table's own months, contracts that were last paid at a month's end recur by chance.
    by_chance = panel.alike < 0.5 and panel.recurring < 0.8
    if sure and by_chance and not assumed and own_span.max() == 1:
        return False, True
    reports = assumed and inside and len(set(stamps.months)) > 1 and len(stamps.texts) <= _FEW
    return bool(sure), stamps.regular and (panel.recurring >= 0.8 or reports)
