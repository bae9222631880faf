"""A shock as one value, and a shock or a loss scenario under a name."""

import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from core.errors import InputError
from core.loss_rate import LOSS_RATE, check_loss_rate
from core.stress.model import PAPER_MODEL, StressModel
from core.supervision.matching import Kind, renamed_rates
from core.supervision.scenario import LossScenario, named_shares

LONGEST_NAME = 80
LONGEST_NOTE = 2000

Party = Literal["lender", "borrower"]
Rename = Callable[[Party, list[str]], Iterable[str]]


@dataclass(frozen=True, init=False)
class Shock:
    """Who is put in distress, and how it spreads.

    Args:
        levels: Names that fail outright, or a mapping to levels of distress from 0 to 1.
        model: The stress model, by default the paper's.
        loss_rate: The share of affected credit that is lost, to set against capital.
        of: Whether the names are each a ``"lender"`` or a ``"borrower"``. Borrowers share one
            level, and their distress travels on the bipartite network.

    Raises:
        InputError: Nobody is shocked, or a level or rate is out of range.

    >>> import hypercredit
    >>> hypercredit.Shock(["B01", ("B02", 0.5)]).levels
    {'B01': 1.0, 'B02': 0.5}
    """

    levels: dict[str, float]
    model: StressModel
    loss_rate: float
    of: Party

    def __init__(
        self,
        levels: Iterable[str | tuple[str, float]] | Mapping[str, float],
        model: StressModel = PAPER_MODEL,
        *,
        loss_rate: float = LOSS_RATE,
        of: Party = "lender",
    ) -> None:
        model.check()
        check_loss_rate(loss_rate)
        if of not in ("lender", "borrower"):
            raise InputError('A shock is of "lender" or of "borrower", not of "{name}".', name=of)
        if not (given := dict(named_shares(levels, str))):
            raise InputError("The shock is empty. Give it a lender or a borrower.")
        if of == "borrower":
            if len(set(given.values())) > 1:
                raise InputError("The borrowers of a shock share one level. Give each the same.")
            model = replace(model, channel="bipartite")
        vars(self).update(levels=given, model=model, loss_rate=float(loss_rate), of=of)


@dataclass(frozen=True)
class NamedScenario:
    """A scenario that can be kept, and run again on any month.

    Args:
        name: One line of up to 80 characters.
        scenario: A :class:`Shock` or a :class:`LossScenario`.
        note: Why it was made, in up to 2,000 characters.

    Raises:
        InputError: The name or the scenario is empty, or a text is too long.

    >>> import hypercredit
    >>> hypercredit.NamedScenario(" Dry  year ", hypercredit.LossScenario(largest=1)).name
    'Dry year'
    """

    name: str
    scenario: Shock | LossScenario
    note: str = ""

    def __post_init__(self) -> None:
        name = " ".join(_plain(self.name).split())
        note = "\n".join(map(_plain, self.note.strip().splitlines()))
        if not any(unicodedata.category(sign)[0] in "LNS" for sign in name):
            raise InputError("The scenario has no name. Give it one.")
        if len(name) > LONGEST_NAME or len(note) > LONGEST_NOTE:
            raise InputError(
                "A scenario's name may have up to {name:,} characters, and its note up to "
                "{note:,}. Shorten the one that has more.",
                name=LONGEST_NAME,
                note=LONGEST_NOTE,
            )
        given: object = self.scenario
        if not isinstance(given, Shock | LossScenario):
            raise InputError("A named scenario holds a Shock or a LossScenario.")
        if isinstance(given, LossScenario) and given.is_empty:
            raise InputError("The scenario is empty. Choose who defaults first.")
        vars(self).update(name=name, note=note)


def parties(scenario: Shock | LossScenario, party: Party) -> list[str]:
    """The lenders, or the borrowers, that a scenario or its table of rates names."""
    if isinstance(scenario, Shock):
        return list(scenario.levels) if scenario.of == party else []
    own = dict(scenario.lenders if party == "lender" else scenario.borrowers)
    rows = scenario.rates.rows if scenario.rates else ()
    return [*own, *sorted({getattr(row, party) for row in rows} - {None, *own})]


def renamed(scenario: Shock | LossScenario, rename: Rename) -> Shock | LossScenario:
    """The same scenario, with each lender and borrower under the name that ``rename`` gives."""
    new: dict[Kind, dict[str, str]] = {}
    for party in ("lender", "borrower"):
        old = parties(scenario, party)
        new[party] = dict(zip(old, rename(party, old) if old else [], strict=True))
    if isinstance(scenario, Shock):
        levels = {new[scenario.of][one]: level for one, level in scenario.levels.items()}
        return replace(scenario, levels=levels)
    return replace(
        scenario,
        lenders=tuple((new["lender"][one], share) for one, share in scenario.lenders),
        borrowers=tuple((new["borrower"][one], share) for one, share in scenario.borrowers),
        rates=scenario.rates and renamed_rates(scenario.rates, new),
    )


def _plain(text: str) -> str:
    """Without what no document can hold: control characters, and halves of a character."""
    return "".join(
        " " if unicodedata.category(sign) in ("Cc", "Cs") or sign in "\ufffe\uffff" else sign
        for sign in text
    )
