"""The months and rankings that a command covers, with a warning for each that is missing."""

from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import TYPE_CHECKING

from core.errors import Message, MetricError, listing
from core.parallel import forked_map, parallel_map
from hypercredit.cli.terminal import warn

if TYPE_CHECKING:
    from core.analysis import Analysis
    from core.centrality.ranking import Ranking

# Threads share a larger month well, and each process would need the memory for one of its own.
_MOST_LOANS_FORKED = 100_000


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
    _solve(analysis, months, names)
    found: dict[str, list[Ranking]] = {month: [] for month in months}
    failed: dict[tuple[str, str], list[str]] = {}
    for month, name in product(months, names):
        try:
            found[month].append(analysis.ranking(month, name))
        except MetricError as error:
            failed.setdefault((month, str(error)), []).append(name)
    problems = [f"{month}, {', '.join(which)}: {why}" for (month, why), which in failed.items()]
    if not any(found.values()):
        raise MetricError("{why}", why=problems[-1])
    problems += [f"{month}: {r.warning}" for month in months for r in found[month] if r.warning]
    for problem in problems:
        warn(problem)
    return found


def _solve(analysis: "Analysis", months: Sequence[str], metrics: Sequence[str]) -> None:
    """Work out the rankings on several cores, and leave them in the analysis."""

    def outcome(month: str, metric: str) -> "Ranking | Message":
        try:
            return analysis.ranking(month, metric)
        except MetricError as error:
            return error.message

    # Worked out first, or each worker would go through every month.
    for metric in metrics:
        analysis.order(months[0], metric)
    if len(months) < 3 or analysis.network(months[-1]).exposures.nnz > _MOST_LOANS_FORKED:
        parallel_map(lambda wanted: outcome(*wanted), product(months, metrics))
        return
    found = forked_map(lambda month: {one: outcome(month, one) for one in metrics}, months)
    for month, outcomes in zip(months, found, strict=True):
        for metric in metrics:
            analysis.memoize(["ranking", month, metric], partial(outcomes.get, metric))
