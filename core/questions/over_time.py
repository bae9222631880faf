"""A released import path. The code is in ``core.questions.changes``."""

from core.questions.changes import (
    DEPTH,
    LEAST_MOVE,
    WatchList,
    hyperedge_persistence,
    order_shift,
    watch_list,
)

__all__ = ["DEPTH", "LEAST_MOVE", "WatchList", "hyperedge_persistence", "order_shift", "watch_list"]
