"""The months and rankings that a command covers, with a warning for each that is missing."""

from collections.abc import Sequence
from itertools import product
from typing import TYPE_CHECKING

from core.errors import MetricError, listing
from core.parallel import parallel_map
from hypercredit.cli.terminal import warn

if TYPE_CHECKING:
    from core.analysis import Analysis
    from core.centrality.ranking import Ranking


def chosen_months(analysis: "Analysis", month: str | None) -> Sequence[str]:
    """The month asked for or, without one, every month that has a network."""
    if month is not None:
        return [analysis.month(month)]
    months = analysis.populated_months()
    if empty := [one for one in analysis.months if one not in months]:
        warn(f"No borrower exceeds the minimum debt in {listing(empty)}: left out.")
    return months


def chosen_rankings(
    analysis: "Analysis", months: Sequence[str], metrics: Sequence[str] | None = None
) -> dict[str, list["Ranking"]]:
    """Each month's rankings. A metric that fails is a warning, unless nothing is left to show."""
    from core.centrality.metrics import METRICS, find_metric

    names = [find_metric(name).name for name in dict.fromkeys(metrics or METRICS)]

    def outcome(wanted: tuple[str, str]) -> "Ranking | str":
        try:
            return analysis.ranking(*wanted)
        except MetricError as error:
            return str(error)

    # Worked out first, or one thread would go through every month while the others wait.
    for name in names:
        analysis.order(months[0], name)
    wanted = list(product(months, names))
    found: dict[str, list[Ranking]] = {month: [] for month in months}
    failed: dict[tuple[str, str], list[str]] = {}
    for (month, name), result in zip(wanted, parallel_map(outcome, wanted), strict=True):
        if isinstance(result, str):
            failed.setdefault((month, result), []).append(name)
        else:
            found[month].append(result)
    problems = [f"{month}, {', '.join(which)}: {why}" for (month, why), which in failed.items()]
    if not any(found.values()):
        raise MetricError("{why}", why=problems[-1])
    problems += [f"{month}: {r.warning}" for month in months for r in found[month] if r.warning]
    for problem in problems:
        warn(problem)
    return found
