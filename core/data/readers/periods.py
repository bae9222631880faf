"""The month of each row: from a column, from the headers of a wide table, or from the user."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Flags, Indices
from core.data.parsing.dates import Period, fold, month_number, read_periods, serial_period
from core.data.parsing.grid import Cells, Labels
from core.data.parsing.stamps import quarter_number
from core.data.parsing.zones import in_zone, question_midnights
from core.data.readers.pairs import pair_keys
from core.errors import InputError, Message, listing, message


@dataclass(frozen=True)
class RowPeriods:
    """The distinct periods of a table, as read and as written, and each row's among them."""

    periods: list[Period]
    spellings: list[str]
    codes: Indices
    doubts: tuple[Message, ...] = ()

    @classmethod
    def constant(cls, month: str, size: int) -> "RowPeriods":
        return cls([Period(month)], [month], np.zeros(size, np.intp))

    @cached_property
    def months(self) -> Labels:
        return Labels.of(pa.array([one.month for one in self.periods], pa.string()), self.codes)

    def warnings(self, source: str) -> list[Message]:
        found = []
        for text, period in zip(self.spellings, self.periods, strict=True):
            if serial_period(text) == period:
                found = [
                    message(
                        '{file}: numbers such as "{value}" were read as a spreadsheet\'s dates, '
                        "that one in {month}.",
                        file=source,
                        value=text,
                        month=period.month,
                    )
                ]
        latest = max((period.month for period in self.periods), default="")
        if latest > f"{datetime.now(UTC).year}-12":
            found.append(
                message(
                    "{file}: {month} lies in the future. Check --month-column and --date-format.",
                    file=source,
                    month=latest,
                )
            )
        return [*self.doubts, *found]


def in_years(cells: Cells, years: Cells, rows: Flags, *, quarters: bool = False) -> Cells:
    """A column of months or quarters with the year from another, if it has none of its own."""
    labels = _whole(cells.labels)
    texts = labels.texts.take(labels.used(rows)[:100]).to_pylist()
    if quarters or all(re.fullmatch(r"(?i)[qt] ?[1-4]|[1-4] ?[qt]", one) for one in texts):
        spelt = [f"Q{quarter_number(text)}" for text in labels.texts.to_pylist()]
        labels = Labels(pa.array(spelt, pa.large_string()), labels.codes)
    elif not all(
        re.fullmatch(r"\d\d?", one) or month_number(fold(one).rstrip(".")) for one in texts
    ):
        return cells
    both = [one.texts.take(one.codes) for one in (_whole(years.labels), labels)]
    joined = pc.binary_join_element_wise(*both, pa.scalar("-", pa.large_string()))
    return replace(cells, values=joined)


def _whole(labels: Labels) -> Labels:
    """A column of numbers that once had a gap is saved as 2024.0 and 3.0."""
    return Labels(pc.replace_substring_regex(labels.texts, r"[.,]0$", ""), labels.codes)


def column_periods(
    cells: Cells, years: Cells | None, rows: Flags, form: str | None, zone: str | None = None
) -> RowPeriods:
    """Read the ``rows`` of a month column, with the year from another where it has none."""
    if years is not None and form is None:
        cells = in_years(cells, years, rows)
    labels = cells.labels
    if (empty := rows & labels.among("")).any():
        raise InputError(
            "{place}: the row has no month. Fill it in or remove the row.",
            place=cells.place(int(empty.argmax())),
        )
    # In order of appearance, so that an error names the first line at fault.
    first = np.full(len(labels.texts), len(rows))
    live = np.flatnonzero(rows)[::-1]
    first[labels.codes[live]] = live
    used = np.argsort(first)[: np.count_nonzero(first < len(rows))]
    texts = labels.texts.take(used).to_pylist()

    def place(index: int) -> Message:
        return cells.place(int(first[used[index]]))

    periods, doubts = read_periods(texts, form, place), []
    if zone:
        periods = in_zone(texts, periods, zone)
    else:
        doubts = question_midnights(texts, periods, place)
    position = np.zeros(len(labels.texts), np.int32)
    position[used] = np.arange(len(used))
    return RowPeriods(periods or [Period("")], texts or [""], position[labels.codes], tuple(doubts))


def header_periods(source: str, headers: Sequence[str], form: str | None) -> list[Period | None]:
    """Read a wide table's period headers. A year or quarter beside its months is their total."""
    place = message("{file}, header", file=source)
    periods = read_periods(headers, form, lambda _: place)

    def covers(wide: Period, narrow: Period) -> bool:
        gap = int(wide.month[5:]) - int(narrow.month[5:])
        return (
            wide.span > narrow.span and wide.month[:4] == narrow.month[:4] and 0 <= gap < wide.span
        )

    kept = [None if any(covers(one, other) for other in periods) else one for one in periods]
    seen: dict[str, str] = {}
    for header, period in zip(headers, kept, strict=True):
        if period and period.month in seen:
            raise _two_snapshots(place, seen[period.month], header)
        if period:
            seen[period.month] = header
    return kept


def check_snapshots(
    found: RowPeriods, cells: Cells, rows: Flags, lenders: Labels, borrowers: Labels, source: str
) -> list[Message]:
    """Refuse two dates in one month for a lender, or two moments for a loan."""
    moments = dict.fromkeys(found.periods)
    if len(moments) == len({period.month for period in found.periods}):
        return []
    months = found.months.codes
    number = {moment: position for position, moment in enumerate(moments)}
    moment = np.array([number[period] for period in found.periods])[found.codes]
    day = np.array([period.day for period in found.periods])[found.codes]
    by_lender = months.astype(np.int64) * len(lenders.texts) + lenders.codes
    by_loan = pair_keys(months, lenders, borrowers)
    for keys, stamps, among in ((by_loan, moment, rows), (by_lender, day, rows & (day > 0))):
        if clash := _clash(keys, stamps, among):
            one, other = (found.spellings[found.codes[row]] for row in clash)
            raise _two_snapshots(cells.place(clash[1]), one, other)
    if clash := _clash(months, day, rows & (day > 0)):
        dates = listing(found.spellings[found.codes[row]] for row in clash)
        return [
            message(
                "{file}: lenders report on different days of one month, such as {dates}.",
                file=source,
                dates=dates,
            )
        ]
    return []


def _clash(keys: Indices, stamps: Indices, among: Flags) -> tuple[int, int] | None:
    """Two rows with one key and different stamps, the later as early in the table as can be."""
    rows = np.flatnonzero(among)
    _, first, which = np.unique(keys[rows], return_index=True, return_inverse=True)
    earlier = rows[first[which]]
    differ = np.flatnonzero(stamps[rows] != stamps[earlier])
    return (int(earlier[differ[0]]), int(rows[differ[0]])) if len(differ) else None


def _two_snapshots(place: Message, one: str, other: str) -> InputError:
    return InputError(
        '{place}: "{one}" and "{other}" are two snapshots of one month, and adding them would '
        'count loans twice. Remove one, or leave its rows out with --where "COLUMN!={one}".',
        place=place,
        one=one,
        other=other,
    )
