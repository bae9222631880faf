"""The table of metrics, and one module a family."""

from core.centrality.metrics.table import METRICS, Metric, find_metric, rank, rank_again

__all__ = ["METRICS", "Metric", "find_metric", "rank", "rank_again"]
