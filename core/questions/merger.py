"""A released import path. The code is in ``core.questions.merge``."""

from core.questions.merge import Merger, merged_register, merger

__all__ = ["Merger", "merged_register", "merger"]
