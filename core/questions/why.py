"""A released import path. The code is in ``core.questions.explain``."""

from core.questions.explain import Explanation, Split, explain

__all__ = ["Explanation", "Split", "explain"]
