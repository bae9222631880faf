"""A month's loans by borrower, packed so that one firm can be followed through many months."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Indices
from core.supervision.book import Book


@dataclass(frozen=True, eq=False)
class Texts:
    """Many texts in one block of UTF-8, which a cache reads back far faster than a list."""

    block: bytes
    starts: Indices

    @classmethod
    def of(cls, texts: Iterable[str]) -> "Texts":
        parts = [text.encode(errors="surrogatepass") for text in texts]
        return cls(b"".join(parts), np.cumsum([0, *map(len, parts)]))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, at: int) -> str:
        return self.block[self.starts[at] : self.starts[at + 1]].decode(errors="surrogatepass")


@dataclass(frozen=True, eq=False)
class Debts:
    """Borrower ``f``'s loans are ``starts[f]`` to ``starts[f + 1]`` of the last three arrays."""

    lenders: tuple[str, ...]
    borrowers: Texts
    starts: Indices
    lender_of: Indices
    amounts: Floats
    grades: Floats | None

    @classmethod
    def of(cls, book: Book) -> "Debts":
        order = np.argsort(book.exposures.indices, stable=True)
        return cls(
            book.lenders,
            Texts.of(book.borrowers),
            np.append(0, np.bincount(book.exposures.indices).cumsum()).astype(np.int32),
            book.loan_lenders[order].astype(np.int32),
            book.exposures.data[order],
            None if book.grades is None else book.grades[order],
        )

    def loans(self, borrower: str) -> dict[str, tuple[float, float]]:
        """The amount and the grade, which may be NaN, at each of the borrower's lenders."""
        at = bisect_left(self.borrowers, borrower)
        if at == len(self.borrowers) or self.borrowers[at] != borrower:
            return {}
        return {
            self.lenders[self.lender_of[loan]]: (
                float(self.amounts[loan]),
                np.nan if self.grades is None else float(self.grades[loan]),
            )
            for loan in range(self.starts[at], self.starts[at + 1])
        }
