"""A table as every reader hands it over: headers, and columns of cells that know their place."""

import datetime
import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Flags, Indices
from core.data.parsing.formulas import unprotect
from core.errors import InputError, Message, message

Fit = Callable[[Sequence[str]], float]
"""How much a row looks like the header wanted, from 0 to 1, where 1 is all that is needed."""

SAMPLE_ROWS = 8
UNSOLVED = "=(a formula that was not calculated)"

_BLANKS = (
    " \t\r\n\x00\x0b\x0c\x1a\x85\xa0\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"
)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')


def cell_text(value: object) -> str:
    """A typed cell as text. Floats too large to be exact take the exponent that betrays it.

    >>> cell_text(7.0), cell_text(1.2345678901234568e18), cell_text(datetime.date(2024, 1, 31))
    ('7', '1.2345678901234568e+18', '2024-01-31')
    """
    if type(value) is str:
        return value
    if value is None:
        return ""
    if isinstance(value, float) and math.isfinite(value):
        if abs(value) >= 1e15:
            return np.format_float_scientific(value)
        return str(int(value)) if value.is_integer() else repr(value)
    if isinstance(value, Decimal) and value.is_finite():
        return str(int(value)) if value == int(value) else f"{value:f}"
    if isinstance(value, datetime.datetime):
        return re.sub(r" 00:00:00([-+].*)?$", "", value.isoformat(" "))
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    return str(value)


def tidy(text: str) -> str:
    """Remove what cannot be seen: outer blanks, no-break spaces and decomposed accents."""
    return unicodedata.normalize("NFC", text).strip(_BLANKS).replace("\xa0", " ")


def mask(flags: pa.Array) -> Flags:
    return np.asarray(flags.fill_null(False).to_numpy(zero_copy_only=False), dtype=bool)


def matches(texts: pa.Array, pattern: str) -> Flags:
    return mask(pc.match_substring_regex(texts, pattern))


@dataclass(frozen=True)
class Labels:
    """A column as its distinct texts, in code-point order, and each row's position among them."""

    texts: pa.Array
    codes: Indices

    @classmethod
    def of(cls, texts: pa.Array, codes: Indices) -> "Labels":
        order = pc.sort_indices(texts).to_numpy()
        ordered, new = texts.take(order), np.ones(len(texts), bool)
        new[1:] = mask(pc.not_equal(ordered[1:], ordered[:-1]))
        position = np.empty(len(texts), np.int32)
        position[order] = new.cumsum() - 1
        return cls(ordered.filter(new), position[codes])

    def text(self, row: int) -> str:
        return str(self.texts[int(self.codes[row])].as_py())

    def among(self, *texts: str) -> Flags:
        """Which rows hold one of these texts."""
        return self._rows(mask(pc.is_in(self.texts, pa.array(texts, self.texts.type))))

    def matching(self, pattern: str) -> Flags:
        return self._rows(matches(self.texts, pattern))

    def _rows(self, found: Flags) -> Flags:
        return found[self.codes] if found.any() else np.zeros(len(self.codes), bool)

    def used(self, rows: Flags) -> Indices:
        """The positions of the texts that these rows hold."""
        return np.flatnonzero(np.bincount(self.codes[rows], minlength=len(self.texts)))


@dataclass(frozen=True)
class Cells:
    """One column of text, or of one type.

    In a workbook, ``typed`` marks the text that stands for a number or date cell, and ``merged``
    the cells that show the value of the one above. Only :meth:`compact` makes a dictionary array.
    """

    values: pa.Array
    place: Callable[[int], Message]
    typed: Flags | None = None
    merged: Flags | None = None
    from_csv: bool = False

    @classmethod
    def of(cls, values: Sequence[object], place: Callable[[int], Message]) -> "Cells":
        """From Python values of any mix of types."""
        untyped = (str, bytes, type(None))
        typed = np.array([not isinstance(value, untyped) for value in values], bool)
        return cls(pa.array(map(cell_text, values), pa.large_string()), place, typed)

    @property
    def is_text(self) -> bool:
        return self.values.type in (pa.string(), pa.large_string())

    def compact(self) -> "Cells":
        """Keep only the labels: four bytes a row, in place of each row's own text."""
        if self.typed is not None:
            return self
        values = pa.DictionaryArray.from_arrays(self.labels.codes, self.labels.texts, safe=False)
        return replace(self, values=values)

    @cached_property
    def labels(self) -> Labels:
        if pa.types.is_dictionary(self.values.type):
            return Labels(self.values.dictionary, self.values.indices.to_numpy())
        encoded = pc.dictionary_encode(self.values, null_encoding="encode")
        texts = encoded.dictionary
        if texts.type == pa.float32():
            # Past 2²⁴ a single-precision column has lost digits.
            found = texts.to_pylist()
            texts = [f"{one:e}" if abs(one or 0) > 2**24 else cell_text(one) for one in found]
        elif not self.is_text and not pa.types.is_integer(texts.type):
            texts = [cell_text(value) for value in texts.to_pylist()]
        texts = pc.utf8_trim(pc.cast(pa.array(texts), pa.large_string()).fill_null(""), _BLANKS)
        unusual = matches(texts, r"^['=]|[^\x00-\x7f]")
        if unusual.any():
            tidied = [self._tidy(text) for text in texts.filter(unusual).to_pylist()]
            texts = pc.replace_with_mask(texts, unusual, pa.array(tidied, texts.type))
        return Labels.of(texts, encoded.indices.to_numpy())

    def _tidy(self, text: str) -> str:
        if self.from_csv:
            # ="007" is how exports keep Excel from dropping the zeros.
            kept = _KEPT_AS_TEXT.fullmatch(text)
            text = kept[1] if kept else unprotect(text)
        return tidy(text)

    def check_calculated(self, rows: Flags) -> None:
        """Refuse a workbook's formula that has no result, in any of these rows."""
        if self.typed is None or not self.is_text:
            return
        if (unsolved := rows & mask(pc.equal(self.values, UNSOLVED))).any():
            raise InputError(
                "{place}: a formula was not calculated, so the file holds no result for it. "
                "Open the workbook in a spreadsheet, recalculate it and save it.",
                place=self.place(int(unsolved.argmax())),
            )

    def quote(self, row: int) -> str:
        """A cell's content, short enough for a message."""
        text = tidy(cell_text(self.values[int(row)].as_py()))
        return text if len(text) <= 60 else text[:60] + "…"


@dataclass(frozen=True)
class Body:
    """The columns asked of a grid, by position. A database's row stands for ``weights`` rows."""

    columns: dict[int, Cells]
    lines: Indices | None
    weights: Indices | None = None
    warnings: tuple[Message, ...] = ()


@dataclass(frozen=True)
class Grid:
    """A table whose header has been found. ``notes`` say how, for the account.

    ``read`` may be called again, and gives the same rows. It refuses the ``nested`` columns, which
    hold lists or records. After ``last_use``, the next read that succeeds may let go of the file.
    """

    name: str
    headers: tuple[str, ...]
    read: Callable[[Sequence[int]], Body]
    notes: tuple[Message, ...] = ()
    warnings: tuple[Message, ...] = ()
    separator: str | None = None
    sheet: str | None = None
    hides_errors: bool = False
    sheets: tuple[str, ...] = ()
    sample: list[list[str]] = field(default_factory=list)
    nested: tuple[int, ...] = ()
    last_use: Callable[[], None] = lambda: None


class NoTableError(InputError):
    """A file that holds nothing like the table wanted. Among other files, it may be a note."""


def on_lines(name: str, lines: Indices) -> Callable[[int], Message]:
    return lambda row: message("{file}, line {line}", file=name, line=int(lines[row]))


def on_rows(name: str) -> Callable[[int], Message]:
    return lambda row: message("{file}, row {row}", file=name, row=int(row) + 1)
