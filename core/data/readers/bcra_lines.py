"""Recognise the BCRA's files, and scan the monthly one for the rows of firms.

No message here quotes a line: it could be about an individual.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Indices
from core.data.model.account import Rows
from core.data.readers.bcra_fields import Bytes, Lines, grades, number
from core.errors import message

WIDTH, HISTORY_WIDTH = 171, 378
LENDER, MONTH, IDENTIFIER = slice(0, 5), slice(5, 11), slice(13, 24)
ACTIVITY, SITUATION = slice(24, 27), slice(27, 29)
LOANS, GUARANTEES, OTHER = slice(29, 41), slice(53, 65), slice(65, 77)

_START = rb"\d{1,5}(19|20)\d\d[01]\d{3}[\dA-Za-z -]{11}[\d ]{3}"
# Below a first line that could be a header, a long code alone is not enough.
_RECOGNISED = re.compile(rb"^[^\w,;]{0,4}%b|[\r\n]%b[\d, ]{38}" % (_START, _START))
_HISTORY = re.compile(
    rb"(^[^\w,;]{0,4}|[\r\n])(?=.*   )[\d ]{5}\d\d[\dA-Za-z -]{11}([\d ]{2}[-\d, ]{12}.){3}"
)
_FIVE_BYTES = np.uint64(2**40 - 1)
_ZEROS, _SIXES, _HIGH = (np.uint64(0x0101010101010101 * byte) for byte in (0x30, 0x06, 0xF0))


def is_bcra(head: bytes) -> bool:
    """Lenient, so that a damaged register is refused here and never quoted as a table."""
    start = head[:2000].replace(b"\x00", b"")
    return bool(_RECOGNISED.search(start) or _HISTORY.search(start))


def is_history(head: bytes) -> bool:
    """Whether a file of the BCRA's is the 24-month one. Its lines can begin like the other's."""
    lengths = set(map(len, head.removeprefix(b"\xef\xbb\xbf").splitlines()))
    if lengths & {WIDTH, HISTORY_WIDTH}:
        return WIDTH not in lengths
    return not _RECOGNISED.search(head[:2000].replace(b"\x00", b""))


@dataclass(frozen=True)
class Firms:
    """The rows about firms, amounts in pesos, and what was counted of the others.

    A grade or an activity is 0 where the line has none that is known.
    """

    lines: Indices
    lenders: Indices
    months: Indices
    borrowers: Indices
    amounts: Floats
    grades: Indices
    activities: Indices
    reports: set[tuple[str, str]]
    unseen: dict[str, Rows]


class Scanner:
    def __init__(self, name: str, *, with_guarantees: bool) -> None:
        self._lines, self._with_guarantees = Lines(name, WIDTH), with_guarantees
        self._reports: dict[int, tuple[str, str]] = {}

    def scan(self, blocks: Iterable[bytes]) -> Firms:
        parsed = [
            self._parse(rows, lines)
            for rows, lines in self._lines.of_firms(blocks, self._identify, OTHER.stop)
        ]
        lines, lenders, months, borrowers, amounts, worst, activities = map(
            np.concatenate, zip(*parsed, strict=True)
        )
        reports, unseen = set(self._reports.values()), self._lines.unseen
        return Firms(lines, lenders, months, borrowers, amounts, worst, activities, reports, unseen)

    def _identify(self, rows: Bytes, lines: Indices) -> Indices:
        # The first 16 characters as two words, so that one operation tests eight of them.
        left, right = rows[:, :16].view("V16").copy().view("<u8").T
        # Lender, month and identifier type come in long runs, and only a run's start is checked.
        changes = (left[1:] != left[:-1]) | ((right[1:] ^ right[:-1]) & _FIVE_BYTES != 0)
        self._note_reports(np.concatenate([[0], np.flatnonzero(changes) + 1]), rows, lines)

        return np.asarray(right >> np.uint64(24), np.uint32)

    def _note_reports(self, starts: Indices, rows: Bytes, lines: Indices) -> None:
        """Check how these rows begin, and collect each lender and month once."""
        left, right = rows[:, :16].view("V16")[starts].view("<u8").T ^ _ZEROS
        right &= _FIVE_BYTES
        if (wrong := ((left + _SIXES) | left | (right + _SIXES) | right) & _HIGH).any():
            what = message("its lender, month and identifier type are not all digits")
            raise self._lines.fault(lines[starts[(wrong != 0).argmax()]], what)
        keys = left | (right & np.uint64(0xFFFFFF)) << np.uint64(4)
        ordered = np.sort(keys)
        distinct = {ordered[0].item(), *ordered[1:][ordered[1:] != ordered[:-1]].tolist()}
        fresh = [key for key in distinct if key not in self._reports]
        for row in sorted(int((keys == key).argmax()) for key in fresh):
            lender, month = (rows[starts[row], part].tobytes().decode() for part in (LENDER, MONTH))
            if not re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])", month):
                raise self._lines.fault(lines[starts[row]], message("its month is not a YYYYMM"))
            self._reports[int(keys[row])] = lender, f"{month[:4]}-{month[4:]}"

    def _parse(self, rows: Bytes, lines: Indices) -> tuple[Indices | Floats, ...]:
        borrowers = self._lines.tax_numbers(rows[:, IDENTIFIER], lines)
        fields = (LOANS, GUARANTEES, OTHER) if self._with_guarantees else (LOANS,)
        amounts = np.sum([self._lines.pesos(rows[:, at], lines) for at in fields], axis=0)
        lenders, months, activities = (number(rows[:, at]) for at in (LENDER, MONTH, ACTIVITY))
        activities = (activities * (rows[:, ACTIVITY] - ord("0") < 10).all(axis=1)).astype(np.int16)
        return lines, lenders, months, borrowers, amounts, grades(rows[:, SITUATION]), activities
