"""What the BCRA's two fixed-width files share: lines of one length, amounts and situations.

No message here quotes a line: it could be about an individual.
"""

from collections.abc import Callable, Iterable, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from core.arrays import Flags, Floats, Indices
from core.data.model.account import LINES_KEPT, Rows
from core.data.parsing.grid import Labels, matches
from core.errors import InputError, Message, message

Bytes = NDArray[np.uint8]

# The layout note gives amounts one decimal. Without the comma, the last digit may or may not be it.
_AMOUNT = r"^ *-?([0-9]+,[0-9]*|,[0-9]+|0+) *$"
_WITHOUT_COMMA = r"^ *-?[0-9]+ *$"
_FIRM_STARTS = [int.from_bytes(start, "little") for start in (b"1130", b"1133", b"1134")]
_FIRMS_AT_ONCE = 20_000
_SITUATIONS = {
    **{spelt.format(n): n for n in range(1, 6) for spelt in ("{} ", " {}", "0{}")},
    "11": 1,
    **dict.fromkeys(["21", "22", "23"], 2),
}
_GRADES = np.zeros((256, 256), np.int8)
for _code, _grade in _SITUATIONS.items():
    _GRADES[ord(_code[0]), ord(_code[1])] = _grade


def grades(situations: Bytes) -> NDArray[np.int8]:
    """The grade of each two-character situation, or 0 if it is not one."""
    return _GRADES[situations[..., 0], situations[..., 1]]


def number(digits: Bytes) -> Indices:
    return np.asarray((digits - ord("0")).astype(np.int64) @ 10 ** np.arange(digits.shape[1])[::-1])


def labels(numbers: Indices, width: int) -> Labels:
    distinct, codes = np.unique(numbers, return_inverse=True)
    return Labels(pc.utf8_lpad(pa.array(distinct).cast(pa.large_string()), width, "0"), codes)


class Lines:
    """Streams a file's lines, keeps those about firms, and counts the others."""

    def __init__(self, name: str, width: int) -> None:
        self.name, self.width = name, width
        self.unseen = {"individual": Rows(), "blank": Rows()}
        self._next_line = 1

    def of_firms(
        self, blocks: Iterable[bytes], identify: Callable[[Bytes, Indices], Indices], columns: int
    ) -> Iterator[tuple[Bytes, Indices]]:
        """The first ``columns`` of the firms' lines, and their numbers, some thousands at a time.

        ``identify`` checks how lines begin, and gives each one's identifier type and the first two
        digits of its identifier, as one word.
        """
        nothing = np.empty((0, columns), np.uint8), np.empty(0, np.intp)
        waiting: list[tuple[Bytes, Indices]] = [nothing]
        count = 0
        for text in self._whole_lines(blocks):
            rows, lines = self._rows(text)
            if not len(rows):
                continue
            start = identify(rows, lines)
            firm = np.logical_or.reduce([start == one for one in _FIRM_STARTS])
            self._count("individual", lines, ~firm)
            found = np.flatnonzero(firm)
            waiting.append((rows[found, :columns], lines[found]))
            if (count := count + len(found)) >= _FIRMS_AT_ONCE:
                yield _joined(waiting)
                waiting, count = [nothing], 0
        yield _joined(waiting)

    def tax_numbers(self, field: Bytes, lines: Indices) -> Indices:
        digits = np.asarray((field - ord("0") < 10).all(axis=1))
        self.check(digits, lines, message("its tax number is not eleven digits"))
        return number(field)

    def pesos(self, field: Bytes, lines: Indices) -> Floats:
        offsets = np.arange(len(field) + 1, dtype=np.int32) * field.shape[1]
        buffers = [None, pa.py_buffer(offsets), pa.py_buffer(field.tobytes())]
        texts = pa.Array.from_buffers(pa.binary(), len(field), buffers)
        if not (sound := matches(texts, _AMOUNT)).all():
            raise self.fault(
                lines[sound.argmin()],
                message("an amount in it has no decimal comma, and could be ten times too large")
                if matches(texts, _WITHOUT_COMMA)[sound.argmin()]
                else message("an amount in it is not a number"),
            )
        plain = pc.replace_substring(pc.ascii_trim_whitespace(texts.cast(pa.string())), ",", ".")
        # By the exponent, since multiplying 310.4 by 1000 need not give 310400.
        pesos = pc.binary_join_element_wise(plain, "e3", "").cast(pa.float64())
        return np.asarray(pesos.to_numpy())

    def check(self, sound: Flags, lines: Indices, what: Message) -> None:
        if not sound.all():
            raise self.fault(lines[sound.argmin()], what)

    def fault(self, line: int, what: Message) -> InputError:
        return InputError(
            "{file}, line {line} does not fit the BCRA's layout: {what}. "
            "The file may be cut short or edited. Download it again, and read it as it comes.",
            file=self.name,
            line=int(line),
            what=what,
        )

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
            if len(tail) > 2 * self.width:
                raise self.fault(self._next_line, message("it is too long"))
        if tail := tail.rstrip(b"\x1a"):
            yield np.frombuffer(tail + b"\n", np.uint8)

    def _rows(self, text: Bytes) -> tuple[Bytes, Indices]:
        """The lines as a rectangle, and their numbers."""
        first = self._next_line
        for ending in (b"\r\n", b"\n"):
            if len(text) % (self.width + len(ending)) == 0:
                rows = text.reshape(-1, self.width + len(ending))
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
        for odd in np.flatnonzero((lengths != self.width) & (lengths > 0)):
            if text[starts[odd] : ends[odd]].tobytes().strip(b" \t\r\x1a"):
                raise self.fault(
                    lines[odd],
                    message(
                        "it has {length} characters, not {width}",
                        length=int(lengths[odd]),
                        width=self.width,
                    ),
                )
        full = lengths == self.width
        self._count("blank", lines, ~full)
        if not full.any():
            return np.empty((0, self.width), np.uint8), lines[full]
        return np.lib.stride_tricks.sliding_window_view(text, self.width)[starts[full]], lines[full]

    def _count(self, reason: str, lines: Indices, which: Flags) -> None:
        before = self.unseen[reason]
        first = before.lines
        if len(first) < LINES_KEPT:
            first = (*first, *lines[which][:LINES_KEPT].tolist())[:LINES_KEPT]
        self.unseen[reason] = Rows(before.count + int(np.count_nonzero(which)), None, first)


def _joined(waiting: list[tuple[Bytes, Indices]]) -> tuple[Bytes, Indices]:
    rows, lines = zip(*waiting, strict=True)
    return np.concatenate(rows), np.concatenate(lines)
