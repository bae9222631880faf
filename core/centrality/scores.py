"""What the function of a metric returns."""

from dataclasses import dataclass, field

import numpy as np

from core.arrays import Floats, Indices
from core.centrality.numerics.component import Component
from core.centrality.numerics.logspace import log_sum
from core.centrality.numerics.solver import Solution
from core.errors import Message


@dataclass(frozen=True)
class Scores:
    """One score a lender, with its logarithm, which still orders scores too small for float64.

    ``ranks`` and ``deciding_edges`` are given only by a metric that ranks more finely than its
    scores can. :class:`~core.centrality.ranking.Ranking` describes the other fields.
    """

    values: Floats
    logs: Floats
    iterations: int = 0
    error: float = 0.0
    spread: float = 0.0
    excluded: dict[str, Message] = field(default_factory=dict)
    edge_scores: Floats | None = None
    ranks: Indices | None = None
    deciding_edges: Indices | None = None


def counted(values: Floats) -> Scores:
    """Scores from 0 up that need no solver."""
    with np.errstate(divide="ignore"):
        return Scores(values, np.log(values))


def solved(
    component: Component, solution: Solution, logs: Floats, edge_logs: Floats | None = None
) -> Scores:
    """Scores summing to 1, from log scores of a component's lenders and of its hyperedges."""
    logs = component.lender_logs(logs - log_sum(logs))
    return Scores(
        np.exp(logs),
        logs,
        solution.iterations,
        solution.error,
        solution.spread,
        component.excluded,
        None if edge_logs is None else component.edge_scores(edge_logs),
    )
