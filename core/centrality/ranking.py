"""One metric's verdict on one month's lenders."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.arrays import Floats, Indices, frozen
from core.centrality.numerics.ranks import ranks_of
from core.centrality.numerics.solver import TOLERANCE
from core.centrality.scores import Scores
from core.errors import InputError, Message, message
from core.network.credit import CreditNetwork


@dataclass(frozen=True, eq=False)
class Ranking:
    """Scores and ranks, aligned with ``lenders``, and how they were reached.

    ``listed`` holds the lenders' positions from first to last: by rank, then credit, then
    identifier. ``order`` is the uplift or projection order, where one applies. ``error`` is the
    estimated relative error of the worst score, and ``spread`` bounds that of the eigenvalue.
    ``excluded`` says why each lender outside the main component scores 0. ``thin_leads`` maps each
    lender whose score ties with that of another rank to the hyperedge that hides the difference.
    ``edge_scores`` are the hyperedges' own centralities, where the metric has them.
    """

    metric: str
    lenders: tuple[str, ...]
    scores: Floats
    ranks: Indices
    listed: Indices
    order: int | None
    iterations: int
    error: float
    spread: float
    excluded: dict[str, Message]
    thin_leads: dict[str, int]
    edge_scores: Floats | None

    def top(self, count: int) -> tuple[str, ...]:
        """The first ``count`` lenders, or all if there are fewer."""
        if count < 1:
            raise InputError("A top of {count} holds no lender. Choose 1 or more.", count=count)
        return tuple(self.lenders[i] for i in self.listed[:count])

    def to_frame(self) -> pd.DataFrame:
        """``lender``, ``score`` and ``rank``, from first to last."""
        return pd.DataFrame(
            {
                "lender": self.top(len(self.lenders)),
                "score": self.scores[self.listed],
                "rank": self.ranks[self.listed],
            }
        )

    @property
    def warning(self) -> Message | None:
        """Set when rounding kept the scores from their usual accuracy."""
        if self.error <= TOLERANCE:
            return None
        return message(
            "{metric} is right only to a relative {error:.0e}, because parts of the network are "
            "barely linked. Lenders with closer scores may be in the wrong order.",
            metric=self.metric,
            error=self.error,
        )


def ranked(network: CreditNetwork, metric: str, scores: Scores, order: int | None) -> Ranking:
    """Put the lenders of ``network`` in the order of their scores."""
    ranks = ranks_of(scores.logs) if scores.ranks is None else scores.ranks
    # Equal credit can differ by rounding, which must not decide the order.
    by_credit = ranks_of(np.log(network.credit / network.credit.max()), tie=1e-13)
    deciding = [] if scores.deciding_edges is None else scores.deciding_edges.tolist()
    return Ranking(
        metric=metric,
        lenders=network.lenders,
        scores=frozen(scores.values),
        ranks=frozen(ranks),
        listed=frozen(np.lexsort((by_credit, ranks))),
        order=order,
        iterations=scores.iterations,
        error=scores.error,
        spread=scores.spread,
        excluded=scores.excluded,
        thin_leads={network.lenders[i]: edge for i, edge in enumerate(deciding) if edge >= 0},
        edge_scores=scores.edge_scores,
    )
