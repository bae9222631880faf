"""Stream the BCRA's fixed-width file, check its layout, and keep the rows of firms.

No message here quotes a line: it could be about an individual.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from core.arrays import Flags, Floats, Indices
from core.data.model.account import LINES_KEPT, Rows
from core.data.parsing.grid import matches
from core.errors import InputError, Message, message

WIDTH = 171
LENDER, MONTH, IDENTIFIER = slice(0, 5), slice(5, 11), slice(13, 24)
LOANS, GUARANTEES, OTHER = slice(29, 41), slice(53, 65), slice(65, 77)

Bytes = NDArray[np.uint8]

_START = rb"\d{1,5}(19|20)\d\d[01]\d{3}[\dA-Za-z -]{11}[\d ]{3}"
# Below a first line that could be a header, a long code alone is not enough.
_RECOGNISED = re.compile(rb"^[^\w,;]{0,4}%b|[\r\n]%b[\d, ]{38}" % (_START, _START))
_AMOUNT = r"^ *-?([0-9]+,?[0-9]*|,[0-9]+) *$"
_FIRMS_AT_ONCE = 20_000
_FIRM_STARTS = [int.from_bytes(start, "little") for start in (b"1130", b"1133", b"1134")]
_FIVE_BYTES = np.uint64(2**40 - 1)
_ZEROS, _SIXES, _HIGH = (np.uint64(0x0101010101010101 * byte) for byte in (0x30, 0x06, 0xF0))


def is_bcra(head: bytes) -> bool:
    """Lenient, so that a damaged register is refused here and never quoted as a table."""
    return bool(_RECOGNISED.search(head[:2000].replace(b"\x00", b"")))


@dataclass(frozen=True)
class Firms:
    """The rows about firms, amounts in pesos, and what was counted of the others."""

    lines: Indices
    lenders: Indices
    months: Indices
    borrowers: Indices
    amounts: Floats
    reports: set[tuple[str, str]]
    unseen: dict[str, Rows]


class Scanner:
    def __init__(self, name: str, *, with_guarantees: bool) -> None:
        self._name, self._with_guarantees = name, with_guarantees
        self._next_line = 1
        self._reports: dict[int, tuple[str, str]] = {}
        self._unseen = {"individual": Rows(), "blank": Rows()}
        self._waiting: list[tuple[Indices, Bytes]] = []
        self._waiting_count = 0
        self._parsed: list[tuple[Indices, Indices, Indices, Indices, Floats]] = []

    def scan(self, blocks: Iterable[bytes]) -> Firms:
        for text in self._whole_lines(blocks):
            rows, lines = self._rows(text)
            if len(rows):
                self._keep_firms(rows, lines)
        self._parse_waiting()
        lines, lenders, months, borrowers, amounts = map(
            np.concatenate, zip(*self._parsed, strict=True)
        )
        reports = set(self._reports.values())
        return Firms(lines, lenders, months, borrowers, amounts, reports, self._unseen)

    def _whole_lines(self, blocks: Iterable[bytes]) -> Iterator[Bytes]:
        """Cut at line ends. The line that straddles two blocks goes alone, to save a copy."""
        tail = b""
        for number, block in enumerate(blocks):
            start = 3 if number == 0 and block.startswith(b"\xef\xbb\xbf") else 0
            end = block.rfind(b"\n") + 1
            if end and tail:
                start = block.find(b"\n") + 1
                yield np.frombuffer(tail + block[:start], np.uint8)
            if end > start:
                yield np.frombuffer(block, np.uint8, end - start, start)
            tail = block[end:] if end else tail + block[start:]
            if len(tail) > 2 * WIDTH:
                raise self._fault(self._next_line, message("it is too long"))
        if tail := tail.rstrip(b"\x1a"):
            yield np.frombuffer(tail + b"\n", np.uint8)

    def _rows(self, text: Bytes) -> tuple[Bytes, Indices]:
        """The lines as a rectangle, and their numbers."""
        first = self._next_line
        for ending in (b"\r\n", b"\n"):
            if len(text) % (WIDTH + len(ending)) == 0:
                rows = text.reshape(-1, WIDTH + len(ending))
                last = rows[:, -2:].view("<u2")[:, 0].copy()
                crlf = last == 0x0A0D
                if crlf.all() if ending == b"\r\n" else ((last >> 8 == 10) & ~crlf).all():
                    self._next_line += len(rows)
                    return rows, np.arange(first, self._next_line)

        ends = np.flatnonzero(text == 10)
        starts = np.concatenate([[0], ends[:-1] + 1])
        lengths = np.maximum(ends - starts - (text[ends - 1] == 13), 0)
        lines = first + np.arange(len(ends))
        self._next_line += len(ends)
        for odd in np.flatnonzero((lengths != WIDTH) & (lengths > 0)):
            if text[starts[odd] : ends[odd]].tobytes().strip(b" \t\r\x1a"):
                raise self._fault(
                    lines[odd],
                    message(
                        "it has {length} characters, not {width}",
                        length=int(lengths[odd]),
                        width=WIDTH,
                    ),
                )
        full = lengths == WIDTH
        self._count("blank", lines, ~full)
        if not full.any():
            return np.empty((0, WIDTH), np.uint8), lines[full]
        return np.lib.stride_tricks.sliding_window_view(text, WIDTH)[starts[full]], lines[full]

    def _keep_firms(self, rows: Bytes, lines: Indices) -> None:
        # The first 16 characters as two words, so that one operation tests eight of them.
        left, right = rows[:, :16].view("V16").copy().view("<u8").T
        # Lender, month and identifier type come in long runs, and only a run's start is checked.
        changes = (left[1:] != left[:-1]) | ((right[1:] ^ right[:-1]) & _FIVE_BYTES != 0)
        self._note_reports(np.concatenate([[0], np.flatnonzero(changes) + 1]), rows, lines)

        start = (right >> np.uint64(24)).astype(np.uint32)
        firm = (start == _FIRM_STARTS[0]) | (start == _FIRM_STARTS[1]) | (start == _FIRM_STARTS[2])
        self._count("individual", lines, ~firm)
        found = np.flatnonzero(firm)
        self._waiting.append((lines[found], rows[found, : OTHER.stop]))
        self._waiting_count += len(found)
        if self._waiting_count >= _FIRMS_AT_ONCE:
            self._parse_waiting()

    def _note_reports(self, starts: Indices, rows: Bytes, lines: Indices) -> None:
        """Check how these rows begin, and collect each lender and month once."""
        left, right = rows[:, :16].view("V16")[starts].view("<u8").T ^ _ZEROS
        right &= _FIVE_BYTES
        if (wrong := ((left + _SIXES) | left | (right + _SIXES) | right) & _HIGH).any():
            what = message("its lender, month and identifier type are not all digits")
            raise self._fault(lines[starts[(wrong != 0).argmax()]], what)
        keys = left | (right & np.uint64(0xFFFFFF)) << np.uint64(4)
        ordered = np.sort(keys)
        distinct = {ordered[0].item(), *ordered[1:][ordered[1:] != ordered[:-1]].tolist()}
        fresh = [key for key in distinct if key not in self._reports]
        for row in sorted(int((keys == key).argmax()) for key in fresh):
            lender, month = (rows[starts[row], part].tobytes().decode() for part in (LENDER, MONTH))
            if not re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])", month):
                raise self._fault(lines[starts[row]], message("its month is not a YYYYMM"))
            self._reports[int(keys[row])] = lender, f"{month[:4]}-{month[4:]}"

    def _count(self, reason: str, lines: Indices, which: Flags) -> None:
        before = self._unseen[reason]
        first = before.lines
        if len(first) < LINES_KEPT:
            first = (*first, *lines[which][:LINES_KEPT].tolist())[:LINES_KEPT]
        self._unseen[reason] = Rows(before.count + int(np.count_nonzero(which)), None, first)

    def _parse_waiting(self) -> None:
        waiting = self._waiting or [(np.empty(0, np.intp), np.empty((0, OTHER.stop), np.uint8))]
        lines, rows = map(np.concatenate, zip(*waiting, strict=True))
        self._waiting, self._waiting_count = [], 0
        self._check(
            (rows[:, IDENTIFIER] - ord("0") < 10).all(axis=1),
            lines,
            message("its tax number is not eleven digits"),
        )
        amounts = self._pesos(rows[:, LOANS], lines)
        if self._with_guarantees:
            amounts = amounts + sum(self._pesos(rows[:, at], lines) for at in (GUARANTEES, OTHER))
        lenders, months, borrowers = (_number(rows[:, at]) for at in (LENDER, MONTH, IDENTIFIER))
        self._parsed.append((lines, lenders, months, borrowers, amounts))

    def _pesos(self, field: Bytes, lines: Indices) -> Floats:
        offsets = np.arange(len(field) + 1, dtype=np.int32) * field.shape[1]
        buffers = [None, pa.py_buffer(offsets), pa.py_buffer(field.tobytes())]
        texts = pa.Array.from_buffers(pa.binary(), len(field), buffers)
        self._check(matches(texts, _AMOUNT), lines, message("an amount in it is not a number"))
        plain = pc.replace_substring(pc.ascii_trim_whitespace(texts.cast(pa.string())), ",", ".")
        # By the exponent, since multiplying 310.4 by 1000 need not give 310400.
        pesos = pc.binary_join_element_wise(plain, "e3", "").cast(pa.float64())
        return np.asarray(pesos.to_numpy())

    def _check(self, sound: Flags, lines: Indices, what: Message) -> None:
        if not sound.all():
            raise self._fault(lines[sound.argmin()], what)

    def _fault(self, line: int, what: Message) -> InputError:
        return InputError(
            "{file}, line {line} does not fit the BCRA's layout: {what}. "
            "The file may be cut short or edited. Download it again, and read it as it comes.",
            file=self._name,
            line=int(line),
            what=what,
        )


def _number(digits: Bytes) -> Indices:
    return np.asarray((digits - ord("0")).astype(np.int64) @ 10 ** np.arange(digits.shape[1])[::-1])
