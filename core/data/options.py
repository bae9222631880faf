"""A released import path. The code is in ``core.data.model.options``."""

from core.data.model.options import ReadOptions

__all__ = ["ReadOptions"]
