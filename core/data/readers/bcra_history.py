"""Scan the BCRA's 24-month file, in which a line holds one loan over two years."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from core.arrays import Flags, Floats, Indices
from core.data.model.account import LINES_KEPT, MonthSummary, Rows
from core.data.parsing.grid import Labels
from core.data.readers.bcra_fields import Bytes, Lines, grades, labels
from core.data.readers.bcra_lines import HISTORY_WIDTH
from core.errors import InputError, message

MONTHS = 24
LENDER, KIND, IDENTIFIER, CELLS = slice(0, 5), slice(5, 7), slice(7, 18), slice(18, None)
SITUATION, AMOUNT = slice(0, 2), slice(2, 14)

_SPACE, _ZERO = ord(" "), ord("0")


def months_of(name: str, as_of: str | None) -> list[str]:
    """The file's months, newest first, as its lines hold them without saying which they are."""
    found = re.findall(r"(?i)24DSF[-_ ]?((?:19|20)\d\d)-?(0[1-9]|1[0-2])(?!\d)", name)
    named = "-".join(found[-1]) if found else None
    if named and as_of not in (None, named):
        raise InputError(
            "{file} is the register of {month}, which --as-of contradicts. Drop --as-of.",
            file=name,
            month=named,
        )
    if not (newest := named or as_of):
        raise InputError(
            "{file} is the BCRA's 24-month file, whose lines do not say which months they hold. "
            "Pass --as-of with the newest: the YYYYMM in the name of its archive.",
            file=name,
        )
    last = 12 * int(newest[:4]) + int(newest[5:]) - 1
    return [f"{one // 12}-{one % 12 + 1:02}" for one in range(last, last - MONTHS, -1)]


class History(Mapping[str, pa.Table]):
    """The months with a loan. Each is made when asked for: together they would take a gigabyte."""

    def __init__(
        self,
        lenders: Labels,
        borrowers: Labels,
        months: Mapping[str, tuple[Floats, NDArray[np.int8]]],
    ) -> None:
        self.lenders, self._borrowers = lenders, borrowers
        self._months = {month: one for month, one in sorted(months.items()) if one[0].any()}

    def __getitem__(self, month: str) -> pa.Table:
        amounts, worst = self._months[month]
        rows = np.flatnonzero(amounts)
        return pa.table(
            {
                "lender": self.lenders.texts.take(self.lenders.codes[rows]),
                "borrower": self._borrowers.texts.take(self._borrowers.codes[rows]),
                "amount": amounts[rows],
                "grade": pa.array(worst[rows].astype(np.int32), mask=worst[rows] == 0),
            }
        )

    def __contains__(self, month: object) -> bool:
        return month in self._months

    def __iter__(self) -> Iterator[str]:
        return iter(self._months)

    def __len__(self) -> int:
        return len(self._months)

    def lenders_in(self, month: str) -> set[str]:
        rows = self._months[month][0] > 0
        return set(self.lenders.texts.take(self.lenders.used(rows)).to_pylist())

    def summary(self, month: str) -> MonthSummary:
        amounts = self._months[month][0]
        lenders, borrowers = (len(one.used(amounts > 0)) for one in (self.lenders, self._borrowers))
        links = int(np.count_nonzero(amounts))
        return MonthSummary(month, lenders, borrowers, links, float(amounts.sum()))


@dataclass(frozen=True)
class Scanned:
    """The counts are of lines, but ``negative`` and ``ungraded`` count single months' amounts."""

    history: History
    kept: int
    left_out: dict[str, Rows]
    repeated: Rows
    negative: Rows
    ungraded: int


def scan_history(name: str, blocks: Iterable[bytes], months: list[str]) -> Scanned:
    file = Lines(name, HISTORY_WIDTH)

    def identify(rows: Bytes, lines: Indices) -> Indices:
        # Column by column, since NumPy is slow along an axis of five.
        start = np.ascontiguousarray(rows[:, :16].view("V16").copy().view(np.uint8)[:, :9].T)
        digit = start[: KIND.stop] - _ZERO < 10
        sound = (digit[LENDER] | (start[LENDER] == _SPACE)).all(axis=0) & digit[KIND].all(axis=0)
        what = message("its lender and identifier type are not all digits")
        file.check(sound & digit[LENDER].any(axis=0), lines, what)
        return np.ascontiguousarray(rows[:, KIND.start : KIND.stop + 2]).view("<u4")[:, 0]

    parts = [_parse(file, *some) for some in file.of_firms(blocks, identify, HISTORY_WIDTH)]
    lines, pairs = (np.concatenate([part[at] for part in parts]) for at in (0, 1))
    order = np.argsort(pairs, kind="stable")
    first = np.diff(pairs[order], prepend=-1) != 0
    starts = np.flatnonzero(first)

    summed = {}
    live, below = np.zeros((2, len(lines)), bool)
    again = np.zeros(len(lines), bool)
    again[order[~first]] = True
    negatives, ungraded, negative_sum, repeated_sum = 0, 0, 0.0, 0.0
    for at, month in enumerate(months if len(lines) else ()):
        amounts, worst = (np.concatenate([part[one][at] for part in parts]) for one in (2, 3))
        owed, negative = amounts > 0, amounts < 0
        live |= owed
        below |= negative
        negatives += int(negative.sum())
        negative_sum += float(amounts[negative].sum())
        repeated_sum += float(amounts[owed & again].sum())
        ungraded += int((owed & (worst == 0)).sum())
        summed[month] = (
            np.add.reduceat(np.where(owed, amounts, 0)[order], starts),
            np.maximum.reduceat((worst * owed)[order], starts),
        )

    def rows(which: Flags, amount: float | None) -> Rows:
        return Rows(int(which.sum()), amount, tuple(lines[which][:LINES_KEPT].tolist()))

    lenders, borrowers = np.divmod(pairs[order[starts]], 10**11)
    left_out = {**file.unseen, "zero": rows(~live, 0.0)}
    return Scanned(
        History(labels(lenders, 5), labels(borrowers, 11), summed),
        kept=int(live.sum()),
        left_out={reason: some for reason, some in left_out.items() if some.count},
        repeated=rows(again & live, repeated_sum),
        negative=Rows(negatives, negative_sum, rows(below, None).lines),
        ungraded=ungraded,
    )


def _parse(file: Lines, rows: Bytes, lines: Indices) -> tuple[NDArray[Any], ...]:
    """The lines' numbers, a key for each pair, and months × lines of amounts and of grades."""
    field = rows[:, LENDER]
    digit = field != _SPACE
    # A digit's place is the number of digits after it, however the code is aligned.
    places = digit[:, ::-1].cumsum(axis=1)[:, ::-1] - digit
    lenders = ((field - _ZERO) * digit * 10**places).sum(axis=1)
    pairs = lenders * 10**11 + file.tax_numbers(rows[:, IDENTIFIER], lines)

    cells = rows[:, CELLS].reshape(len(rows), MONTHS, (HISTORY_WIDTH - CELLS.start) // MONTHS)
    written = np.ascontiguousarray(cells[:, :, AMOUNT]).reshape(-1, AMOUNT.stop - AMOUNT.start)
    texts = written.view("S12")[:, 0]
    filled = np.flatnonzero((texts != b"0,0".ljust(12)) & (texts != b" " * 12))
    amounts = np.zeros(len(written))
    amounts[filled] = file.pesos(written[filled], lines[filled // MONTHS])
    return (
        lines,
        pairs,
        amounts.reshape(-1, MONTHS).T.copy(),
        grades(cells[:, :, SITUATION]).T.copy(),
    )
