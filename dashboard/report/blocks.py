"""A briefing as plain content, which each format lays out in its own way."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd

from core.progress import Progress
from dashboard.components.tables import Column
from dashboard.figures.theme import Figure
from dashboard.language import shorten
from dashboard.sections.overview import Row

_LONGEST_CELL = 130


@dataclass(frozen=True)
class Text:
    text: str
    heading: str = ""
    style: str = "body"  # Or "lead", "note", "warning" or "code".


@dataclass(frozen=True)
class Facts:
    """Key figures side by side, each a label and a value."""

    figures: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Answers:
    """The overview's table: a line a question, and a cell for each name with its reason."""

    rows: Sequence[Row]
    title: str = ""


@dataclass(frozen=True)
class Chart:
    """One figure, or several side by side."""

    title: str
    note: str
    figures: Sequence[Figure]


@dataclass(frozen=True)
class Table:
    """With ``total``, the last row sums the others."""

    title: str
    note: str
    header: Sequence[str]
    numeric: Sequence[bool]
    rows: Sequence[Sequence[str]]
    total: bool = False


Block = Text | Facts | Answers | Chart | Table


@dataclass(frozen=True)
class Section:
    """An ``authored`` one holds the author's own words."""

    title: str
    blocks: Sequence[Block]
    authored: bool = False


@dataclass(frozen=True)
class Briefing:
    """The ``caption``, the classification ``mark`` and the ``synthetic`` label go on each page.

    ``sheets`` works out every table, whole and at full precision, which only a workbook needs.
    """

    title: str
    caption: str
    language: str
    synthetic: str
    mark: str
    summary: Sequence[Block]
    sections: Sequence[Section]
    sheets: Callable[[Progress], dict[str, pd.DataFrame]]


def table(
    title: str, note: str, frame: pd.DataFrame, columns: Sequence[Column], rows: int = 15
) -> Table:
    """The first ``rows`` of a frame, spelled as a page would."""
    cells = [
        [shorten(column.text(row), _LONGEST_CELL) for column in columns]
        for row in frame.head(rows).to_dict("records")
    ]
    numeric = [column.show is not None for column in columns]
    return Table(title, note, [column.title for column in columns], numeric, cells)
