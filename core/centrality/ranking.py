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
    """One metric's scores and ranks, and how they were reached.

    Attributes:
        metric: Its name in ``METRICS``.
        lenders: The identifiers, with which ``scores`` and ``ranks`` are aligned.
        scores: A count, an amount in the data's unit, or shares that sum to 1.
        ranks: 1 plus the number of lenders ahead.
        listed: The lenders' positions from first to last: by rank, then credit, then identifier.
        order: The uplift or projection order, where one applies.
        iterations: How many steps the solver took.
        error: The estimated relative error of the worst score.
        spread: A bound on the relative error of the eigenvalue.
        excluded: Why each lender outside the main component scores 0.
        thin_leads: For each lender whose score ties with that of another rank, the hyperedge that
            hides the difference.
        edge_scores: The hyperedges' own centralities, where the metric has them.

    >>> import hypercredit, pandas as pd
    >>> loans = pd.DataFrame({"lender": list("ABBC"), "borrower": list("ffgg"), "amount": 2})
    >>> network = hypercredit.CreditNetwork.from_frame(loans)
    >>> ranking = hypercredit.rank(network, "BIP_strength")
    >>> ranking.top(2), ranking.ranks.tolist()
    (('B', 'A'), [2, 1, 2])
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
        return tuple([self.lenders[i] for i in self.listed[:count].tolist()])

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
