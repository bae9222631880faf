"""Find a lender, firm, group or sector by any part of its name or code."""

import re
import unicodedata
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Literal, NamedTuple

import numpy as np

from core.analysis import Analysis
from core.arrays import Indices
from core.supervision.debts import Texts

Kind = Literal["lender", "sector", "group", "firm"]

_LONGEST = 200
_FEW = 200
_NO_WORD = re.compile(r"[^\w\s]|_")
# Letters that Unicode does not split into a plain letter and an accent.
_PLAIN = {"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"}


class Match(NamedTuple):
    """Something that a search found.

    Attributes:
        kind: ``lender``, ``sector``, ``group`` or ``firm``.
        code: Its identifier.
        name: Its name, or else its identifier.

    >>> import hypercredit
    >>> analysis = hypercredit.Analysis(hypercredit.demo_register())
    >>> hypercredit.search(analysis, "banco")[0].kind
    'lender'
    """

    kind: Kind
    code: str
    name: str


@dataclass(frozen=True, eq=False)
class Directory:
    """The codes of one kind, largest first.

    ``words`` has each one's name and code, folded. ``wholes`` has a checksum of either, and
    ``letters`` a bit for each pair of letters in them, so that a search reads few of the words.
    """

    codes: Texts
    words: Texts
    wholes: Indices
    letters: Indices

    @classmethod
    def of(cls, codes: list[str], names: list[str]) -> "Directory":
        folded = [
            (own := fold(code), own if name == code else fold(name))
            for code, name in zip(codes, names, strict=True)
        ]
        words = Texts.of(f"{code} " if name == code else f"{name} {code} " for code, name in folded)
        wholes = np.array([[_checksum(one) for one in both] for both in folded], np.uint32)
        return cls(Texts.of(codes), words, wholes.reshape(-1, 2), _pairs(words))

    def matching(self, text: str) -> Iterator[str]:
        """The codes that have every word of a folded text. One that is called just that leads."""
        words = text.split()
        possible = np.ones(len(self.codes), bool)
        wanted = np.bitwise_or.reduce(_pairs(Texts.of(f"{word} " for word in words)), axis=1)
        for held, bits in zip(self.letters, wanted, strict=True):
            if bits:
                possible &= held & bits == bits
        exact = np.unique(np.flatnonzero(self.wholes == _checksum(text)) // 2)
        possible[exact] = False
        for places in (exact, np.flatnonzero(possible)):
            yield from map(self.codes.__getitem__, self._having(words, places))

    def _having(self, words: list[str], places: Indices) -> Iterator[int]:
        block, starts, turn = self.words.block, self.words.starts, 0
        while turn < len(places):
            at, turn = int(places[turn]), turn + 1
            own = self.words[at]
            missing = next((word for word in words if word not in own), None)
            if missing is None:
                yield at
            elif len(places) > _FEW:
                # Scanning on to that word's next use is quicker than trying so many one by one.
                if (found := block.find(missing.encode(), starts[at + 1])) < 0:
                    return
                turn = int(places.searchsorted(starts.searchsorted(found, "right") - 1))


def search(analysis: Analysis, text: str, *, most: int = 10) -> list[Match]:
    """Find lenders, sectors, groups and firms of any month, ignoring case, accents and punctuation.

    Args:
        analysis: The register.
        text: Parts of a name or a code, in any order.
        most: How many to give.

    Returns:
        A list of :class:`Match`. An exact name or code comes first. Each kind that has a match
        gets its share of the places, which go to the latest and largest.

    Raises:
        InputError: A month of the register cannot be read.

    >>> import hypercredit, pandas as pd
    >>> loans = pd.DataFrame({"lender": "A", "borrower": ["Añelo S.A.", "Sur"], "amount": 1})
    >>> analysis = hypercredit.Analysis(hypercredit.open_register(loans.assign(month="2024-06")))
    >>> hypercredit.search(analysis, "ANELO")
    [Match(kind='firm', code='Añelo S.A.', name='Añelo S.A.')]
    """
    if not (folded := fold(text[:_LONGEST])):
        return []
    found = [
        (place, order, Match(kind, code, _name(analysis, kind, code)))
        for order, (kind, directory) in enumerate(directories(analysis).items())
        for place, code in enumerate(islice(directory.matching(folded), most))
    ]
    matches = [match for *_, match in sorted(sorted(found)[:most], key=lambda one: one[1])]
    return sorted(matches, key=lambda one: folded not in (fold(one.code), fold(one.name)))


def directories(analysis: Analysis) -> dict[Kind, Directory]:
    """What a search looks through. The first call reads every month."""

    def gather() -> dict[Kind, Directory]:
        lenders: dict[str, None] = {}
        sectors: dict[str, None] = {}
        borrowers: dict[str, None] = {}
        for book in map(analysis.book, reversed(analysis.months)):
            sectors |= dict.fromkeys(book.sectors)
            for seen, codes, sizes in (
                (lenders, book.lenders, book.credit),
                (borrowers, book.borrowers, book.debt),
            ):
                seen.update(dict.fromkeys(map(codes.__getitem__, np.argsort(-sizes).tolist())))
        group_of = analysis.register.borrower_groups
        groups = set(group_of.values())
        members = [one for one, its in group_of.items() if its in borrowers and one != its]
        kinds: dict[Kind, list[str]] = {
            "lender": list(lenders),
            "sector": list(sectors),
            "group": [one for one in borrowers if one in groups],
            "firm": [*(one for one in borrowers if one not in groups), *members],
        }
        return {
            kind: Directory.of(codes, [_name(analysis, kind, code) for code in codes])
            for kind, codes in kinds.items()
            if codes
        }

    return analysis.memoize(["directories"], gather)


def fold(text: str) -> str:
    """Drop case, accents and punctuation.

    >>> fold(" Compañía  Ørsted, S.A."), fold("30-7012/4")
    ('compania orsted sa', '3070124')
    """
    text = unicodedata.normalize("NFKD", text).casefold()
    if not text.isascii():
        text = text.translate(str.maketrans(_PLAIN))
    return " ".join(_NO_WORD.sub("", text).split())


def _name(analysis: Analysis, kind: Kind, code: str) -> str:
    if kind == "lender":
        return analysis.register.lender_name(code)
    return code if kind == "sector" else analysis.register.borrower_name(code)


def _checksum(text: str) -> int:
    return zlib.crc32(text.encode())


def _pairs(texts: Texts) -> Indices:
    """128 bits for each text, which ends in a space: one for each pair of bytes within a word."""
    letters = np.frombuffer(texts.block + b" ", np.uint8)
    first, second = letters[:-1], letters[1:]
    places = (first * np.uint8(11) + second) % 128
    within = (first != ord(" ")) & (second != ord(" "))
    return np.array(
        [
            np.bitwise_or.reduceat(
                (within & (places // 32 == part)).astype(np.uint32) << (places % 32),
                texts.starts[:-1],
            )
            for part in range(4)
        ]
    )
