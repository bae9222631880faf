"""A released import path. The code is in ``core.questions.failures``."""

from core.questions.failures import defaults, failures

__all__ = ["defaults", "failures"]
