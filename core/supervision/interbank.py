"""Losses passed along interbank claims, round by round.

The cascade is that of Furfine (2003), and the DebtRank that of Bardoscia, Battiston, Caccioli and
Caldarelli (2015).
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Indices, frozen
from core.supervision.book import Book
from core.supervision.scenario import LossScenario

MAX_ROUNDS = 100_000
_SETTLED = 1e-13
_ALL_KEPT = 100


@dataclass(frozen=True, eq=False)
class Rounds:
    """Each lender's interbank ``losses`` by the end of the rounds with these ``numbers``.

    Round 0 has none. The first hundred rounds are kept, then rounds 2% apart, and the last.
    """

    numbers: Indices
    losses: Floats
    converged: bool


def passed_on(book: Book, scenario: LossScenario, loss: Floats) -> Floats:
    """The share of what each lender owes other lenders that is lost, once it has lost ``loss``."""
    failed = loss >= book.capital
    share: Floats = failed.astype(float)
    if scenario.second_round == "debtrank":
        np.divide(loss, book.capital, out=share, where=~failed & (book.capital > 0))
    return scenario.interbank_loss_rate * share


def each_round(book: Book, scenario: LossScenario, loss: Floats, start: Floats) -> Iterator[Floats]:
    """The interbank losses after each round that changes them. They never fall.

    ``start`` is no loss, or where the rounds of a milder scenario ended.
    """
    if scenario.second_round == "none" or book.interbank is None:
        return
    before = start
    for _ in range(MAX_ROUNDS):
        after = book.interbank @ passed_on(book, scenario, loss + before)
        if (after - before <= _SETTLED * after).all():
            return
        yield after
        before = after


def interbank_rounds(book: Book, scenario: LossScenario, loss: Floats) -> Rounds:
    """Run the rounds from these first losses until nothing changes."""
    number, latest, due = 0, np.zeros(len(loss)), 1.0
    kept = {number: latest}
    for number, latest in enumerate(each_round(book, scenario, loss, kept[0]), 1):
        if number >= due:
            kept[number] = latest
            due = number * 1.02 if number >= _ALL_KEPT else number + 1
    kept[number] = latest
    numbers, losses = np.array(list(kept)), np.array(list(kept.values()))
    return Rounds(frozen(numbers), frozen(losses), number < MAX_ROUNDS)
