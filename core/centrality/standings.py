"""Rankings read together: who moved, and whom size alone would miss."""

from collections.abc import Mapping

import pandas as pd

from core.centrality.metrics import METRICS
from core.centrality.ranking import Ranking


def rank_changes(ranking: Ranking, before: Ranking | None) -> dict[str, int]:
    """Places gained by each lender that both months have."""
    earlier = dict(zip(before.lenders, before.ranks.tolist(), strict=True)) if before else {}
    now = zip(ranking.lenders, ranking.ranks.tolist(), strict=True)
    return {lender: earlier[lender] - rank for lender, rank in now if lender in earlier}


def missed_by_size(rankings: Mapping[str, Ranking], top: int) -> pd.DataFrame:
    """The lenders that a hypergraph metric puts in its top, and credit does not.

    Gives each one's ``rank_by_credit``, its ``best_rank`` and that ``best_metric``, and how many
    hypergraph ``metrics`` have it in their top.
    """
    size = rankings["BIP_strength"]
    places = pd.DataFrame(
        [
            (size.lenders[i], int(size.ranks[i]), int(ranking.ranks[i]), metric)
            for metric, ranking in rankings.items()
            if METRICS[metric].family.hypergraph
            for i in ranking.listed[:top]
            if size.ranks[i] > top and size.lenders[i] not in ranking.excluded
        ],
        columns=["lender", "rank_by_credit", "best_rank", "best_metric"],
    )
    places["metrics"] = places.groupby("lender")["lender"].transform("size")
    best_first = places.sort_values(["best_rank", "rank_by_credit"], ascending=[True, False])
    return best_first.drop_duplicates("lender", ignore_index=True)
