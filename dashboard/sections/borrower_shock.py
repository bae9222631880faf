"""Being renamed."""

from dashboard.sections.slow_shock import when_defaulted as when_spread

__all__ = ["when_spread"]
