"""The worst set of lenders, and how much of its harm each metric's top reaches."""

from dataclasses import dataclass

import pandas as pd

from core.analysis import Analysis
from core.progress import Progress, ignore
from core.stress.model import Channel, StressModel, given_model
from core.stress.worst import Objective, WorstSet, check_search, worst_set


@dataclass(frozen=True, eq=False)
class Reach:
    """The ``worst`` set, and a ``table`` of each metric's ``impact`` and its ``reach``.

    The reach is that impact over the worst set's, and 1 where no set does any harm.
    """

    worst: WorstSet
    table: pd.DataFrame


def worst(
    analysis: Analysis,
    month: str,
    size: int = 5,
    objective: Objective = "total",
    *,
    channel: Channel = "hypergraph",
    transmission: float = 1.0,
    exhaustive: bool = False,
    model: StressModel | None = None,
    progress: Progress = ignore,
) -> WorstSet:
    """Search a month for its worst set. It is never milder than any metric's top ``size``."""
    model = given_model(model, channel, transmission)

    def search() -> WorstSet:
        network = analysis.network(month)
        check_search(network, size, objective)
        return worst_set(
            network,
            size,
            objective,
            starts=[ranking.top(size) for ranking in analysis.rankings(month).values()],
            model=model,
            exhaustive=exhaustive,
            progress=progress,
        )

    key = ["worst", month, size, objective, model, exhaustive]
    return analysis.memoize(key, search)


def reach(
    analysis: Analysis,
    month: str,
    size: int = 5,
    objective: Objective = "total",
    *,
    channel: Channel = "hypergraph",
    model: StressModel | None = None,
    progress: Progress = ignore,
) -> Reach:
    """How much of the worst set's impact each metric's top ``size`` reaches."""
    model = given_model(model, channel)
    found = worst(analysis, month, size, objective, model=model, progress=progress)
    impacts = analysis.impacts(month, top=size, model=model)
    values = [getattr(impact, objective) for impact in impacts.values()]
    table = pd.DataFrame(
        {
            "metric": list(impacts),
            "impact": values,
            "reach": [min(value / found.value, 1) if found.value else 1.0 for value in values],
            "shared": [len({*one.lenders} & {*found.cascade.lenders}) for one in impacts.values()],
        }
    )
    return Reach(found, table)
