"""A briefing as plain content, which each format lays out in its own way."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from dashboard.components.tables import Column
from dashboard.figures.theme import Figure
from dashboard.language import shorten

_LONGEST_CELL = 130


@dataclass(frozen=True)
class Text:
    text: str
    heading: str = ""
    style: str = "body"  # Or "note", "warning" or "code".


@dataclass(frozen=True)
class Facts:
    """Key figures side by side, each a label and a value."""

    figures: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Chart:
    title: str
    note: str
    figure: Figure


@dataclass(frozen=True)
class Table:
    title: str
    note: str
    header: Sequence[str]
    numeric: Sequence[bool]
    rows: Sequence[Sequence[str]]


Block = Text | Facts | Chart | Table


@dataclass(frozen=True)
class Section:
    """A ``whole`` section is kept on one page if it fits."""

    title: str
    blocks: Sequence[Block]
    whole: bool = False


@dataclass
class Briefing:
    """``sheets`` hold every table whole and at full precision. ``caption`` goes on each page."""

    title: str
    caption: str
    language: str
    synthetic: str
    summary: list[Block] = field(default_factory=list)
    sections: list[Section] = field(default_factory=list)
    sheets: dict[str, pd.DataFrame] = field(default_factory=dict)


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
