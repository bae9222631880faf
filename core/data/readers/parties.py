"""A table's lenders or its borrowers: the column or columns that identify them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Flags, Indices
from core.data.parsing.grid import Cells, Labels, mask, matches
from core.data.parsing.headers import TOTAL, resembles
from core.data.parsing.missing import MARK, code_pattern, without_marks
from core.data.readers.ledger import Ledger
from core.data.readers.unused import Column
from core.errors import Message, listing, message

_ROWS_PROBED = 4000
_ENDS = 8


@dataclass(frozen=True)
class Party:
    parts: tuple[Column, ...]

    @cached_property
    def labels(self) -> Labels:
        """Several columns are joined by a stroke. The row has no identifier if all are empty."""
        first, *rest = (part.cells.labels for part in self.parts)
        if not rest:
            return first
        joined = reduce(_joined, rest, first)
        nothing = pc.equal(joined.texts, " / " * len(rest))
        return Labels.of(pc.if_else(nothing, "", joined.texts), joined.codes)

    def says_total(self) -> Flags:
        return reduce(np.logical_or, (part.cells.labels.matching(TOTAL) for part in self.parts))

    def is_header(self) -> Flags:
        return reduce(np.logical_and, (one.cells.labels.among(one.header) for one in self.parts))

    def drop_missing(self, ledger: Ledger) -> None:
        """Drop the rows whose identifier is a missing-value mark, among codes of one shape."""
        for part in self.parts:
            _drop_marks(part, ledger)
            if len(self.parts) > 1 and (empty := ledger.live & part.cells.labels.among("")).any():
                text = message(
                    '{place}: "{column}" is empty in {count:,} of the rows, so the other columns '
                    'alone identify them. To leave them out, pass --where "{column}!=".'
                )
                ledger.warn(_about(text, part, empty))

    def names(self, column: Cells | None, rows: Flags) -> dict[str, str]:
        """Each identifier's last name in a column of names."""
        if column is None:
            return {}
        codes, names = self.labels, without_marks(column.labels)
        last = np.flatnonzero(rows & ~names.among(""))[::-1]
        last = last[np.unique(codes.codes[last], return_index=True)[1]]
        pairs = (one.texts.take(one.codes[last]).to_pylist() for one in (codes, names))
        return dict(zip(*pairs, strict=True))


def _joined(left: Labels, right: Labels) -> Labels:
    count = len(right.texts)
    keys, codes = np.unique(left.codes.astype(np.int64) * count + right.codes, return_inverse=True)
    texts = left.texts.take(keys // count), right.texts.take(keys % count)
    return Labels(pc.binary_join_element_wise(*texts, pa.scalar(" / ", left.texts.type)), codes)


def texts_of(labels: Labels, rows: Flags | Indices, most: int = 5) -> str:
    """The distinct texts of some rows, quoted for a message."""
    texts = labels.texts.take(np.unique(labels.codes[rows])).to_pylist()
    return listing((f'"{text[:60]}"' for text in texts), most)


def _about(text: Message, part: Column, rows: Flags, **values: object) -> Message:
    place = part.cells.place(int(rows.argmax()))
    known = {"place": place, "column": part.header, "count": int(rows.sum())}
    return Message(text.template, known | values)


def _drop_marks(part: Column, ledger: Ledger) -> None:
    labels, rows = part.cells.labels, ledger.live
    marks = matches(labels.texts, MARK)
    plain = ~marks & mask(pc.not_equal(labels.texts, ""))
    pattern = code_pattern(labels.texts.filter(plain) if not plain.all() else labels.texts)
    odd = ~matches(labels.texts, pattern) if pattern else np.zeros(len(marks), bool)
    if (marks & odd).any() and (
        gone := ledger.drop("incomplete", (marks & odd)[labels.codes])
    ).any():
        text = message(
            '{place}: {marks} among the codes of "{column}" marks a missing value, so these rows '
            "were left out ({count:,}). Fill in their codes to count them."
        )
        ledger.warn(_about(text, part, gone, marks=texts_of(labels, gone)))
    if (marks & ~odd).any() and (kept := rows & (marks & ~odd)[labels.codes]).any():
        text = message(
            '{place}: an identifier under "{column}" reads {marks} in {count:,} of the rows, and '
            "was taken as a name. If it marks a missing value, leave it out with --where "
            '"{column}!={example}".'
        )
        example = labels.text(int(kept.argmax()))[:60]
        ledger.warn(_about(text, part, kept, marks=texts_of(labels, kept), example=example))
    words = plain & odd | _fillers(labels.texts) if pattern == "[0-9]" else np.zeros_like(marks)
    if words.any():  # A letter among codes such as f1 is one more code.
        words &= ~matches(labels.texts, r"^\pL$")
    if 0 < words.sum() <= 3 and (named := rows & words[labels.codes]).sum() > 1:
        text = message(
            '{place}: {words} stands among the codes of "{column}" in {count:,} of the rows, and '
            "was taken as a name. If it means that the code is missing, leave it out with --where."
        )
        ledger.warn(_about(text, part, named, words=texts_of(labels, named)), personal="words")


def _fillers(codes: pa.Array) -> Flags:
    """0, -1 or all nines among long codes, for a party with none. They sort first and last."""
    ends = np.unique(np.r_[:_ENDS, len(codes) - _ENDS : len(codes)].clip(0, len(codes) - 1))
    filler = matches(codes.take(ends), r"^(0+|-[0-9]+|9{6,})$")
    found = np.zeros(len(codes), bool)
    found[ends] = filler & matches(codes.take(ends[~filler]), r"^.{6}|^[^0-9]*$").all()
    return found


def namesakes(
    borrowers: Labels, months: Labels, rows: Flags, unused: Sequence[Column]
) -> Mapping[str, Indices]:
    """For each unused column that shows one name to be several borrowers, a row of each name.

    Such a column is the same on all of a borrower's rows, but for a few. One that describes loans
    differs about as often as chance has it.
    """
    found = {}
    step = int(rows.sum()) // _ROWS_PROBED + 1
    some = (
        np.flatnonzero(rows & (np.arange(len(borrowers.texts)) % step == 0)[borrowers.codes])
        if unused
        else np.arange(0)
    )
    for column in unused:
        if not _describes_borrowers(column, _owners(borrowers, months, some), some):
            continue
        values = without_marks(column.cells.labels)
        known = np.flatnonzero(rows & ~values.among(""))
        # First across months, which is quick and mostly finds nothing.
        owner = borrowers.codes[known]
        known = known[np.isin(owner, owner[_differ(owner, values.codes[known])])]
        owner = np.unique(_owners(borrowers, months, known), return_inverse=True)[1]
        if len(split := known[_differ(owner, values.codes[known])]):
            found[column.header] = split[np.unique(borrowers.codes[split], return_index=True)[1]]
    return found


def _differ(owners: Indices, codes: Indices) -> Flags:
    """Which rows have another code than their owner's last row."""
    last = np.zeros(owners.max(initial=0) + 1, codes.dtype)
    last[owners] = codes
    return np.asarray(last[owners] != codes)


def _owners(borrowers: Labels, months: Labels, rows: Indices) -> Indices:
    return months.codes[rows].astype(np.int64) * len(borrowers.texts) + borrowers.codes[rows]


def _describes_borrowers(column: Column, owners: Indices, rows: Indices) -> bool:
    values = without_marks(column.take(rows).labels)
    known = np.flatnonzero(~values.among(""))
    known = known[np.argsort(owners[known], kind="stable")]
    owners, codes = owners[known], values.codes[known]
    neighbours, differ = np.diff(owners) == 0, np.diff(codes) != 0
    counts = np.bincount(codes)
    if not neighbours.any() or counts.max() == len(codes):
        return False
    several, split = (len(np.unique(owners[1:][one])) for one in (neighbours, neighbours & differ))
    by_chance = 1 - (counts * (counts - 1)).sum() / (len(codes) * (len(codes) - 1))
    seen = differ[neighbours].mean()
    if split <= 1 and resembles("borrower", column.header):
        return True
    if by_chance < 0.5:  # A flag that is rarely set is the same within most borrowers, too.
        return False
    return bool(seen <= by_chance if split == 1 else seen <= by_chance / 4 and split <= several / 4)
