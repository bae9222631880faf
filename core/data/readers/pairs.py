"""A table's rows in the order of their month, lender and borrower."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.arrays import Flags, Floats, Indices
from core.data.parsing.grid import Labels


def pair_keys(months: Indices, lenders: Labels, borrowers: Labels) -> Indices:
    """One number for each month, lender and borrower, which sorts as they do."""
    keys = months.astype(np.int64)
    for party in (lenders, borrowers):
        keys *= len(party.texts)
        keys += party.codes
    return keys


def starts_of_runs(values: Indices) -> Flags:
    """Which values differ from the one before."""
    starts = np.ones(len(values), bool)
    np.not_equal(values[1:], values[:-1], out=starts[1:])
    return starts


@dataclass(frozen=True)
class Pairs:
    """Rows with their sorted keys. The sort is slow, so the checks and the ledger share one."""

    rows: Indices
    keys: Indices

    @classmethod
    def of(cls, live: Flags, months: Indices, lenders: Labels, borrowers: Labels) -> "Pairs":
        rows = np.flatnonzero(live)
        keys = pair_keys(months, lenders, borrowers)[rows]
        bits = len(live).bit_length()
        if int(keys.max(initial=0)).bit_length() + bits < 64:
            # Sorting numbers that end in their row is several times as fast as a stable argsort.
            keys <<= bits
            keys |= rows
            keys.sort()
            np.bitwise_and(keys, (1 << bits) - 1, out=rows)
            keys >>= bits
            return cls(rows, keys)
        order = np.argsort(keys, kind="stable")
        return cls(rows[order], keys[order])

    def among(self, live: Flags) -> "Pairs":
        kept = live[self.rows]
        return self if kept.all() else Pairs(self.rows[kept], self.keys[kept])

    @cached_property
    def first(self) -> Flags:
        """Which of ``rows`` are the first of their pair."""
        return starts_of_runs(self.keys)

    @cached_property
    def repeats(self) -> bool:
        return not self.first.all()

    @cached_property
    def ids(self) -> Indices:
        """For each of ``rows``, the number of its pair."""
        return np.cumsum(self.first) - 1

    def of_first(self, values: Indices) -> Indices:
        """Of ``rows`` or ``keys``, one for each pair."""
        return values[self.first] if self.repeats else values

    def sums(self, values: Floats) -> Floats:
        own = values[self.rows]
        return np.add.reduceat(own, np.flatnonzero(self.first)) if self.repeats else own

    def rows_of(self, some: Indices) -> Indices:
        """All the rows of the pairs that these rows are in."""
        return self.rows[np.isin(self.keys, self.keys[np.isin(self.rows, some)])]
