"""How far two metrics agree (Forte's Figures 7 and 8)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.arrays import Floats, Indices
from core.centrality.metrics import METRICS
from core.centrality.ranking import Ranking

_ROWS_AT_ONCE = 200


@dataclass(frozen=True, eq=False)
class Agreement:
    """Metrics × metrics: Kendall's tau-b, and the share of the top lenders in common.

    A cell is the mean over the months in which it is defined, and NaN if there is none: a metric
    may be missing, and tau is undefined for one that ties every lender.
    """

    metrics: tuple[str, ...]
    kendall: Floats
    overlap: Floats

    def to_frame(self) -> pd.DataFrame:
        """``metric_a``, ``metric_b``, ``kendall`` and ``overlap`` for every ordered pair."""
        pairs = pd.MultiIndex.from_product([self.metrics] * 2, names=["metric_a", "metric_b"])
        values = {"kendall": self.kendall.ravel(), "overlap": self.overlap.ravel()}
        return pd.DataFrame(values, index=pairs).reset_index()


def agreement(months: Iterable[Mapping[str, Ranking]], *, top: int = 20) -> Agreement:
    """Compare the rankings of each month, and average over the months."""
    names = list(METRICS)
    sums, counts = np.zeros((2, 2, len(names), len(names)))
    for rankings in months:
        present = [names.index(name) for name in rankings]
        values = np.full(sums.shape, np.nan)
        cells = np.ix_(present, present)
        values[0][cells] = _kendall(np.array([ranking.ranks for ranking in rankings.values()]))
        tops = [set(ranking.top(top)) for ranking in rankings.values()]
        values[1][cells] = [[len(one & other) / len(one) for other in tops] for one in tops]
        sums += np.nan_to_num(values)
        counts += ~np.isnan(values)
    means = sums / np.where(counts, counts, np.nan)
    seen = np.flatnonzero(counts[1].diagonal())
    cells = np.ix_(seen, seen)
    return Agreement(tuple(names[i] for i in seen), means[0][cells], means[1][cells])


def _kendall(ranks: Indices) -> Floats:
    """Tau-b between all rows: the cosine of their vectors of pairwise signs."""
    products = np.zeros((len(ranks), len(ranks)))
    for first in range(0, ranks.shape[1], _ROWS_AT_ONCE):
        leads = ranks[:, first : first + _ROWS_AT_ONCE, None] - ranks[:, None, :]
        signs = np.sign(leads).reshape(len(ranks), -1).astype(float)
        products += signs @ signs.T
    untied = np.where(products.diagonal(), products.diagonal(), np.nan)
    tau: Floats = products / np.sqrt(np.outer(untied, untied))
    return tau
