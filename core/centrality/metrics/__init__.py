"""The table of metrics, and one module a family."""

from core.centrality.metrics.table import (
    METRICS,
    Family,
    Metric,
    families,
    find_metric,
    rank,
    rank_again,
)

__all__ = ["METRICS", "Family", "Metric", "families", "find_metric", "rank", "rank_again"]
