"""A stress model is one frozen value: its rule for a round, its parameters, and its cache key."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Literal, get_args

import numpy as np

from core.arrays import Floats
from core.errors import InputError, Message, listing, message
from core.stress.bounds import Bounds, DebtRankBounds
from core.stress.size_benchmark import even_spread, size_benchmark

Channel = Literal["hypergraph", "bipartite"]


@dataclass(frozen=True)
class StressModel(ABC):
    """Distress travels through the ``channel``, and ``transmission`` is the share passed on."""

    name: ClassVar[str]
    label: ClassVar[Message]

    channel: Channel = "hypergraph"
    transmission: float = 1.0

    @abstractmethod
    def step(self, intact: Floats, hit: Floats) -> Floats:
        """The distress that a round adds to each lender, from 0 to ``intact``, which is ``1 − h``.

        ``hit`` is ``τ M Δh``: what the last round's distress passes to each lender.
        """

    @property
    def bounds(self) -> Bounds | None:
        """What is proven about this rule. Without it, a search proves nothing it has not run."""
        return None

    def size_benchmark(self, direct: float) -> float:
        """The amplified impact of a shock of this size, spread evenly over all lenders."""
        return even_spread(
            direct,
            self.transmission,
            lambda intact, hit: float(self.step(*np.array([intact, hit]))),
        )

    def check(self) -> None:
        """Refuse parameters that mean nothing. A link may hold them, so a value can exist."""
        if self.channel not in get_args(Channel):
            raise InputError(
                'There is no network "{name}". Choose from: {choices}.',
                name=self.channel,
                choices=listing(get_args(Channel)),
            )
        if not 0 <= self.transmission <= 1:
            raise InputError(
                "The transmission rate is {value}. Give a number from 0 to 1.",
                value=self.transmission,
            )


@dataclass(frozen=True)
class DebtRank(StressModel):
    """The paper's stress model: a round adds ``(1 − h) · τ M Δh`` to the lenders' distress ``h``.

    Args:
        channel: ``"hypergraph"``, where borrowers with the same lenders pass distress on together,
            or ``"bipartite"``, where each does so alone.
        transmission: ``τ``, the share of distress passed on in each round, from 0 to 1.

    Raises:
        InputError: When the model is run, if either is out of range.

    >>> import hypercredit
    >>> network = hypercredit.Analysis(hypercredit.demo_register()).network("2024-10")
    >>> halved = hypercredit.DebtRank(transmission=0.5)
    >>> hypercredit.shock(network, ["B01"], model=halved).model
    DebtRank(channel='hypergraph', transmission=0.5)
    """

    name = "debtrank"
    label = message("DebtRank")

    def step(self, intact: Floats, hit: Floats) -> Floats:
        return intact * np.minimum(hit, 1)

    @property
    def bounds(self) -> Bounds | None:
        return DebtRankBounds(self.transmission) if self._has_the_papers_step else None

    def size_benchmark(self, direct: float) -> float:
        if not self._has_the_papers_step:
            return super().size_benchmark(direct)
        return size_benchmark(direct, self.transmission)

    @property
    def _has_the_papers_step(self) -> bool:
        """A subclass with another step must not inherit what was proven for this one."""
        return type(self).step is DebtRank.step


PAPER_MODEL = DebtRank()

MODELS: dict[str, type[StressModel]] = {model.name: model for model in (DebtRank,)}
"""A model here is offered by ``--model`` and on the Stress test page."""


def find_model(name: str, channel: Channel, transmission: float) -> StressModel:
    if name not in MODELS:
        raise InputError(
            'There is no stress model "{name}". Choose from: {choices}.',
            name=name,
            choices=listing(MODELS),
        )
    return MODELS[name](channel, transmission)


def given_model(
    model: StressModel | None, channel: Channel = "hypergraph", transmission: float = 1.0
) -> StressModel:
    """The ``model``, or the DebtRank that a function's shorthand keywords describe."""
    shorthand = DebtRank(channel, transmission)
    if model is not None and shorthand != PAPER_MODEL:
        raise InputError("Give the channel and the transmission rate in the model, not beside it.")
    return model or shorthand
