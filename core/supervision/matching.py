"""From the names in a scenario to a book's identifiers."""

import difflib
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.data.model.register import Register
from core.data.parsing.identifiers import loose
from core.errors import InputError, Message, listing, message
from core.supervision.book import Book, position
from core.supervision.scenario import LossScenario, Rate, RateTable

Kind = Literal["lender", "borrower", "sector"]

_UNKNOWN = {
    "lender": message('There is no lender "{name}" in {month}. The nearest are: {choices}.'),
    "borrower": message('There is no borrower "{name}" in {month}. The nearest are: {choices}.'),
    "sector": message('There is no sector "{name}" in {month}. The nearest are: {choices}.'),
}
_COMPARED = 3000


@dataclass(frozen=True)
class Directory:
    """The identifiers of one kind in a book, in code-point order, and what else they go by."""

    kind: Kind
    month: str
    known: Sequence[str]
    names: Mapping[str, str]
    groups: Mapping[str, str]

    @classmethod
    def of(cls, register: Register, book: Book, kind: Kind) -> "Directory":
        if kind == "lender":
            return cls(kind, book.month, book.lenders, register.lenders.names, {})
        if kind == "sector":
            return cls(kind, book.month, book.sectors, {}, {})
        names, groups = register.borrower_names, register.borrower_groups
        return cls(kind, book.month, book.borrowers, names, groups)

    def find(self, texts: Collection[str]) -> dict[str, str]:
        """The identifier of each text that is one, or the name or another spelling of just one."""
        found = {text: text for text in texts if position(self.known, text) is not None}
        # A code that the register knows must never be taken for another that looks like it.
        rest = [t for t in texts if t not in found and t not in self.names and t not in self.groups]
        if rest:
            owners, labels = self._labels()
            given = pa.array(rest, pa.string())
            for wanted, offered in ((given, labels), (loose(given), loose(labels))):
                fits: dict[str, set[str]] = {}
                at = pc.indices_nonzero(pc.is_in(offered, wanted))
                for place, label in zip(at.to_pylist(), offered.take(at).to_pylist(), strict=True):
                    fits.setdefault(label, set()).add(owners[place])
                for text, label in zip(rest, wanted.to_pylist(), strict=True):
                    if len(fits.get(label, ())) == 1:
                        found.setdefault(text, *fits[label])
        return found

    def refusal(self, text: str) -> InputError:
        member = next((one for one in self.groups if text in (one, self.names.get(one))), None)
        if member is not None and position(self.known, self.groups[member]) is not None:
            return InputError(
                '"{name}" is a member of the group {group}, which counts as one borrower. '
                "Name the group.",
                name=text,
                group=self.groups[member],
            )
        template = _UNKNOWN[self.kind].template
        return InputError(template, name=text[:80], month=self.month, choices=self._nearest(text))

    def _labels(self) -> tuple[list[str], pa.Array]:
        named = [one for one in self.known if one in self.names] if self.names else []
        labels = [*self.known, *(self.names[one] for one in named)]
        return [*self.known, *named], pa.array(labels, pa.string())

    def _nearest(self, text: str) -> str:
        owners, labels = self._labels()
        text, labels = text[:80].lower(), pc.utf8_lower(labels)
        # Comparing closely is slow, so only those that share the most pieces are compared.
        shared = np.zeros(len(labels))
        for start in range(0, min(len(text), 24), 3):
            shared += pc.match_substring(labels, text[start : start + 3]).to_numpy(False)
        likely = np.argsort(-shared, kind="stable")[:_COMPARED].tolist()
        likeness = {
            at: difflib.SequenceMatcher(None, labels[at].as_py(), text).ratio() for at in likely
        }
        best = dict.fromkeys(owners[at] for at in sorted(likely, key=lambda at: -likeness[at]))
        return listing(
            f"{self.names[one]} ({one})" if one in self.names else one for one in list(best)[:5]
        )


def matched(
    register: Register,
    book: Book,
    scenario: LossScenario,
    elsewhere: Callable[[Kind], Mapping[str, str]],
) -> tuple[LossScenario, list[Message]]:
    """The scenario in the book's identifiers, and what to say of that.

    A name that matches nothing is an error. A table of rates is made for many months, so one of
    its names need only be found in another month: ``elsewhere`` gives their identifiers.
    """
    if scenario.is_empty:
        raise InputError(
            "The scenario is empty. Give it a borrower, a sector, a grade, each lender's largest "
            "borrowers, a failed lender or a table of rates."
        )
    _check_parts(book, scenario)
    rows = scenario.rates.rows if scenario.rates else ()
    given: dict[Kind, tuple[tuple[str, float], ...]] = {
        "lender": scenario.lenders,
        "borrower": scenario.borrowers,
        "sector": scenario.sectors,
    }
    found: dict[Kind, dict[str, str]] = {}
    absent, respelt = [], []
    for kind, shares in given.items():
        directory, own = Directory.of(register, book, kind), dict(shares)
        texts = [*own, *sorted({getattr(row, kind) for row in rows} - {None, *own})]
        found[kind] = directory.find(texts)
        for text in texts:
            if (code := found[kind].get(text)) is not None:
                if text not in (code, directory.names.get(code)):
                    respelt.append(f"{text} → {code}")
            elif scenario.rates is None or text in own:
                raise directory.refusal(text)
            elif text not in directory.groups and text in (other := elsewhere(kind)):
                found[kind][text] = other[text]
                absent.append(text)
            else:
                why = directory.refusal(text).message
                raise InputError("{file}: {why}", file=scenario.rates.name, why=why)
    lenders, borrowers, sectors = (
        [(found[kind][text], share) for text, share in shares] for kind, shares in given.items()
    )
    rates = scenario.rates and renamed_rates(scenario.rates, found)
    exact = replace(scenario, lenders=lenders, borrowers=borrowers, sectors=sectors, rates=rates)  # type: ignore[arg-type]
    return exact, _warnings(book, exact, absent, respelt)


def renamed_rates(table: RateTable, new: Mapping[Kind, Mapping[str, str]]) -> RateTable:
    """The table with other identifiers, where ``new`` has them."""
    if all(old == one for names in new.values() for old, one in names.items()):
        return table

    def renamed(kind: Kind, name: str | None) -> str | None:
        return name and new.get(kind, {}).get(name, name)

    rows = (
        Rate(
            row.rate,
            renamed("lender", row.lender),
            renamed("borrower", row.borrower),
            renamed("sector", row.sector),
            row.grade,
        )
        for row in table.rows
    )
    return replace(table, rows=tuple(rows))


def _check_parts(book: Book, scenario: LossScenario) -> None:
    """Refuse a scenario that needs what the month lacks."""
    rows = scenario.rates.rows if scenario.rates else ()
    if scenario.sectors or any(row.sector is not None for row in rows):
        book.need_sectors()
    if scenario.grades or any(row.grade is not None for row in rows):
        grades = book.need_grades()
        for grade, _share in scenario.grades:
            if not (grades == grade).any():
                raise InputError(
                    "No loan has the grade {grade} in {month}. Choose from: {choices}.",
                    grade=str(grade),
                    month=book.month,
                    choices=listing(np.unique(grades[~np.isnan(grades)]).astype(int)),
                )
    if scenario.second_round != "none":
        book.need_interbank()


def _warnings(
    book: Book, scenario: LossScenario, absent: Sequence[str], respelt: Sequence[str]
) -> list[Message]:
    rows = scenario.rates.rows if scenario.rates else ()
    graded = sorted({row.grade for row in rows if row.grade is not None})
    unused = [grade for grade in graded if not (book.need_grades() == grade).any()]
    unknown = [
        one for one, _ in scenario.lenders if np.isnan(book.capital[book.lender_position(one)])
    ]
    cases: list[tuple[Sequence[object], Message]] = [
        (respelt, message("These names were matched to the register's spelling: {names}.")),
        (
            absent,
            message(
                "The table of rates names lenders, borrowers or sectors that have no loan this "
                "month: {names}."
            ),
        ),
        (unused, message("The table of rates has grades that no loan has this month: {names}.")),
        (
            unknown,
            message(
                "With no capital figure, these lenders cannot lose a share of it, and pass "
                "nothing on: {names}."
            ),
        ),
    ]
    return [Message(text.template, {"names": listing(names, 5)}) for names, text in cases if names]
