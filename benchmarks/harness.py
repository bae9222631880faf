"""What every benchmark reports."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Result:
    """A ratio measured side by side, its target, and the peak memory where one is set."""

    work: str
    ratio: float
    target: float
    at_most: bool
    peak_mb: float | None = None
    limit_mb: float | None = None
    detail: str = ""
