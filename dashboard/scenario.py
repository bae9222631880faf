"""A stress scenario, as it is written in a URL."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import cast, get_args
from urllib.parse import urlencode

from core.analysis import Analysis
from core.errors import InputError
from core.progress import Progress, ignore
from core.stress.debtrank import Cascade, shock
from core.stress.model import MODELS, PAPER_MODEL, Channel, StressModel
from dashboard.language import name_list, percent, shorten
from dashboard.view import View, to_float

MOST_PINS = 4


@dataclass(frozen=True)
class Scenario:
    """``shock=ID`` for each lender, ``level=0.5:ID`` where it is not 1, and the model.

    The model is written as ``model``, ``channel`` and ``tau``.
    """

    levels: dict[str, float]
    model: StressModel = PAPER_MODEL

    @classmethod
    def from_view(cls, view: View) -> "Scenario":
        """Read without judging the numbers: :meth:`run` says what is wrong with them."""
        given = {pair.partition(":")[2]: pair.partition(":")[0] for pair in view.texts("level")}
        return cls(
            {lender: to_float(given.get(lender, "1")) for lender in view.texts("shock")},
            read_model(view, to_float(view.text("tau") or "1")),
        )

    def parameters(self) -> dict[str, list[str]]:
        """For :meth:`View.href`. What is at its default is left out."""
        model = self.model
        return {
            "shock": list(self.levels),
            "level": [f"{level!r}:{lender}" for lender, level in self.levels.items() if level != 1],
            "model": [] if model.name == PAPER_MODEL.name else [model.name],
            "channel": [] if model.channel == "hypergraph" else [model.channel],
            "tau": [] if model.transmission == 1 else [repr(model.transmission)],
        }

    def pin(self) -> str:
        """The value of a ``pin`` parameter."""
        return urlencode(self.parameters(), doseq=True)

    def in_words(self, name: Callable[[str], str], most: int) -> str:
        """The lenders, with the level of any that does not fail outright."""
        lenders = [
            shorten(name(lender), 42)
            if level == 1
            else f"{shorten(name(lender), 35)} ({percent(level, 0)})"
            for lender, level in self.levels.items()
        ]
        return name_list(lenders, most)

    def present(self, analysis: Analysis, month: str) -> dict[str, float]:
        """The levels of the lenders that the month has."""
        lenders = set(analysis.network(month).lenders)
        return {lender: level for lender, level in self.levels.items() if lender in lenders}

    def run(self, analysis: Analysis, month: str, progress: Progress = ignore) -> Cascade:
        """Shock the lenders that the month has. Raises ``InputError`` if there is none."""
        levels = self.present(analysis, month)
        if any(map(math.isnan, [*levels.values(), self.model.transmission])):
            raise InputError(
                "A share hit or the pass-through is not a number. Give one from 0 to 1."
            )
        network = analysis.network(month)
        return analysis.memoize(
            ["shock", month, list(levels.items()), self.model],
            lambda: shock(network, levels, model=self.model, progress=progress),
        )


def read_model(view: View, transmission: float) -> StressModel:
    channel = cast(Channel, view.choice("channel", get_args(Channel)))
    return MODELS[view.choice("model", MODELS)](channel, transmission)


def pinned_scenarios(view: View) -> list[Scenario]:
    return [Scenario.from_view(View(f"/?{pin}")) for pin in view.texts("pin")[-MOST_PINS:]]
