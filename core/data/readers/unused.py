"""The columns that have no role, but may change what the rows mean."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Flags, Indices
from core.data.parsing.calendar_words import month_named
from core.data.parsing.currencies import holds_currencies, is_currency
from core.data.parsing.dates import plain_period
from core.data.parsing.grid import Cells, Grid, tidy
from core.data.parsing.headers import columns_for
from core.data.parsing.missing import without_marks
from core.data.parsing.stamps import stamp
from core.data.readers.layout import Layout

_PROBED = 2000
_MOST_COLUMNS = 40
_NAME = re.compile(r"[^\W\d_]{3}(?![\w-]*\d)|[^\x00-\u024f]{2}")
_FRACTION = re.compile(r"[-+]?[\d.,' ]*\d[.,]\d+%?")


@dataclass(frozen=True)
class Column:
    header: str
    cells: Cells

    def take(self, rows: Indices) -> Cells:
        return replace(self.cells, values=self.cells.values.take(rows), typed=None, merged=None)

    def probe(self, rows: Flags) -> list[str]:
        """The distinct values of rows from all over the table. It is quick, and may miss some."""
        step = len(rows) // _PROBED + 1
        some = np.flatnonzero(rows[::step]) * step
        texts = without_marks(self.take(some if len(some) else np.flatnonzero(rows)).labels).texts
        return [text for text in texts.to_pylist() if text]

    def holds_currencies(self, rows: Flags) -> bool:
        if not any(map(is_currency, self.probe(rows)[:20])):
            return False
        labels = without_marks(self.cells.labels)
        return holds_currencies([*filter(None, labels.texts.take(labels.used(rows)).to_pylist())])


@dataclass(frozen=True)
class Unused:
    """Positions worth reading, by what each might show."""

    periods: tuple[int, ...] = ()
    currencies: tuple[int, ...] = ()
    descriptions: tuple[int, ...] = ()
    instruments: tuple[int, ...] = ()

    @property
    def positions(self) -> set[int]:
        return {*self.periods, *self.currencies, *self.descriptions, *self.instruments}


def worth_reading(grid: Grid, layout: Layout) -> Unused:
    """Choose by the first rows, since reading every column of a large table is slow."""

    def sample(position: int) -> list[str]:
        return [text for row in grid.sample if row[position:] and (text := tidy(row[position]))]

    used = {*layout.labels, *layout.amounts, *layout.summed_over, *grid.nested}
    cells = {at: sample(at) for at in range(len(grid.headers)) if at not in used}
    # Those that are empty at the top come last, in case there are too many.
    free = sorted(cells, key=lambda at: not cells[at])
    plain = [at for at in free if not any(map(_FRACTION.fullmatch, cells[at]))]
    quarters = columns_for("quarter", grid.headers)
    yearly = layout.month is not None and _are_years(sample(layout.month))
    undated = layout.month is None and layout.amount is not None

    def may_date(at: int) -> bool:
        few = set(cells[at])
        numbered = undated and (
            all(len(text) <= 2 for text in few)
            or (2 * len(few) <= len(cells[at]) + 1 and all(map(_may_number_a_period, few)))
        )
        return at in quarters or numbered or (yearly and at in plain) or any(map(stamp, cells[at]))

    periods = [at for at in free if not cells[at] or may_date(at)]
    currencies = [at for at in free if not cells[at] or any(map(is_currency, cells[at]))]
    named = any(_NAME.search(text) for at in layout.borrowers for text in sample(at))
    filters = [condition.position for condition in layout.conditions]
    words = [at for at in plain if at not in filters and not any(map(stamp, cells[at]))]
    instruments = columns_for("instrument", grid.headers) if layout.part is None else []
    return Unused(
        tuple(periods[:_MOST_COLUMNS]),
        tuple(currencies[:_MOST_COLUMNS]),
        tuple(words[:_MOST_COLUMNS] if named else ()),
        tuple(at for at in instruments if at in free),
    )


def _may_number_a_period(text: str) -> bool:
    return len(text) <= 12 and bool(re.search(r"\d", text) or month_named(text))


def _are_years(texts: Sequence[str]) -> bool:
    return any((period := plain_period(text)) and period.span == 12 for text in texts)
