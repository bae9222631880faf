"""Scenarios that are ready to run, as far as the month has what they need."""

import numpy as np

from core.supervision.book import Book
from core.supervision.scenario import LossScenario
from dashboard.figures.sectors import sector_name
from dashboard.language import _, shorten

OPENING_LARGEST = 3
_FIRMS = 5
_SECTOR_SHARE = 0.25


def ready_scenarios(book: Book) -> dict[str, LossScenario]:
    """By label. The page opens on the first, which needs nothing but loans."""
    ready = {
        _("Each lender's three largest borrowers default"): LossScenario(largest=OPENING_LARGEST)
    }
    if len(book.borrowers) > _FIRMS:
        top = np.argpartition(-book.debt, _FIRMS)[:_FIRMS].tolist()
        firms = [book.borrowers[f] for f in sorted(top, key=lambda f: -book.debt[f])]
        ready[_("The five largest borrowers default")] = LossScenario(borrowers=firms)
    if book.sectors:
        sector = book.sectors[np.bincount(book.sector_of + 1, book.debt)[1:].argmax()]
        label = _("A quarter of {sector} defaults", sector=shorten(sector_name(sector), 24))
        ready[label] = LossScenario(sectors={sector: _SECTOR_SHARE})
    if bad := [grade for grade in grades_of(book) if grade >= book.non_performing_from]:
        ready[_("All non-performing loans default")] = LossScenario(grades=bad)
    if book.interbank is not None and not np.isnan(book.capital).all():
        owed = np.where(np.isnan(book.capital), -1, book.interbank.sum(axis=0))
        failure = LossScenario(lenders=[book.lenders[owed.argmax()]], second_round="cascade")
        ready[_("The largest interbank debtor fails")] = failure
    return ready


def grades_of(book: Book) -> list[int]:
    if book.grades is None:
        return []
    return np.flatnonzero(np.bincount(book.grades[book.grades >= 0].astype(int))).tolist()
