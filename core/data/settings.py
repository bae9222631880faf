"""A released import path. The code is in ``core.data.model.settings``."""

from core.data.model.settings import Settings

__all__ = ["Settings"]
