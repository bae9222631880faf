"""Warnings that only a look across lenders and months can give."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.data.parsing.identifiers import lookalikes
from core.data.readers.ledger import lender_runs
from core.errors import Message, listing, message

# A change of unit is a factor of 1,000, give or take the month's real change.
_JUMP = 300
# A lender with a handful of loans can grow that much for real.
_JUMP_BORROWERS = 5


@dataclass(frozen=True)
class Findings:
    """``quoting`` may hold borrowers' codes. ``discreet`` says the same without them."""

    quoting: tuple[Message, ...]
    discreet: tuple[Message, ...]


def inspect_months(months: Iterable[tuple[str, pa.Table]], groups: Mapping[str, str]) -> Findings:
    """Look at the months in order. A lender that merged into its group has not vanished."""
    books: dict[str, dict[str, tuple[float, int]]] = {}
    borrowers = pa.array([], pa.large_string())
    waiting: list[pa.Array] = []
    for month, table in months:
        names, starts = lender_runs(table)
        credits = np.add.reduceat(table["amount"].to_numpy(), starts).tolist()
        counts = np.diff(starts, append=table.num_rows).tolist()
        book = books[month] = {}
        for name, credit, count in zip(names, credits, counts, strict=True):
            lender = groups.get(name, name)
            before = book.get(lender, (0.0, 0))
            book[lender] = before[0] + credit, before[1] + count
        waiting += table["borrower"].chunks
        if sum(map(len, waiting)) > 2_000_000:
            borrowers, waiting = pc.unique(pa.chunked_array([borrowers, *waiting])), []
    borrowers = pc.unique(pa.chunked_array([borrowers, *waiting]))

    shared = [*_vanished(books), *_jumps(books)]
    lenders = pa.array(sorted({lender for book in books.values() for lender in book}), pa.string())
    if alike := lookalikes(lenders):
        shared.append(
            message(
                "Lenders' codes that differ only by leading zeros, letter case, accents or "
                "punctuation stay apart: {codes}. If they are one lender, give them a group with "
                "--lenders.",
                codes=_sets(alike),
            )
        )
    if not (alike := lookalikes(borrowers)):
        return Findings(tuple(shared), tuple(shared))

    def about_borrowers(codes: str | Message) -> Message:
        return message(
            "Borrowers' codes that differ only by leading zeros, letter case, accents or "
            "punctuation stay apart: {codes}. If they are one borrower, spell them alike.",
            codes=codes,
        )

    counted = message("{count:,} codes", count=sum(map(len, alike)))
    return Findings((*shared, about_borrowers(_sets(alike))), (*shared, about_borrowers(counted)))


def _sets(alike: list[list[str]]) -> str:
    return listing((" / ".join(f'"{code[:60]}"' for code in codes[:5]) for codes in alike), most=5)


def _vanished(books: dict[str, dict[str, tuple[float, int]]]) -> list[Message]:
    gone = [
        (month, before[lender][0], lender)
        for (_, before), (month, after) in pairwise(books.items())
        for lender in before.keys() - after.keys()
    ]
    if not gone:
        return []
    return [
        message(
            "Lenders vanish from one month to the next, latest and largest first: {lenders}. "
            "If one merged, give it a group with --lenders.",
            lenders=listing((f"{one} ({month})" for month, _, one in sorted(gone)[::-1]), most=20),
        )
    ]


def _jumps(books: dict[str, dict[str, tuple[float, int]]]) -> list[Message]:
    found, lenders = [], []
    for (earlier, before), (month, after) in pairwise(books.items()):
        old, new = (sum(credit for credit, _ in book.values()) for book in (before, after))
        if max(old, new) >= _JUMP * min(old, new):
            found.append(
                message(
                    "Credit jumps from {old:,.0f} in {earlier} to {new:,.0f} in {month}, about a "
                    "thousandfold or more. Check that both months are in the same unit.",
                    old=old,
                    earlier=earlier,
                    new=new,
                    month=month,
                )
            )
            continue
        for lender in sorted(before.keys() & after.keys()):
            (small, _), (large, _) = pair = sorted([before[lender], after[lender]])
            if large >= _JUMP * small and min(count for _, count in pair) >= _JUMP_BORROWERS:
                lenders.append(f"{lender} ({month})")
    if lenders:
        found.append(
            message(
                "These lenders' credit changes about a thousandfold or more in a month: {lenders}. "
                "Check the unit that they report in.",
                lenders=listing(lenders),
            )
        )
    return found
