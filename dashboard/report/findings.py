"""Everything that a briefing reports, worked out before a word of it is written."""

from dataclasses import dataclass, replace

from core.analysis import Analysis
from core.centrality.attribution import SPLIT_METRICS
from core.centrality.bootstrap.resampling import (
    FEWEST_RESAMPLES,
    RESAMPLES,
    Intervals,
    most_resamples,
)
from core.centrality.ranking import Ranking
from core.errors import InputError, Message, MetricError, listing, message
from core.progress import Progress, ignore, stage
from core.questions.capital import month_capital
from core.questions.changes import WatchList, watch_list
from core.questions.explain import Explanation, explain
from core.questions.failures import defaults, failures
from core.questions.stability import Decider, Sensitivity, decider, intervals, sensitivity
from core.questions.verdict import Verdict, verdict
from core.questions.worst import Reach, reach
from core.stress.capital import CapitalLosses, capital_losses
from core.stress.debtrank import Cascade
from core.stress.failures import Defaults, Failures
from core.stress.peers import SizeCheck
from dashboard.page import Page
from dashboard.scenario import Scenario, pinned_scenarios
from dashboard.sections.capital import loss_rate
from dashboard.sections.size import checked

_RESAMPLED_LINKS = 8_000_000


@dataclass(frozen=True)
class Case:
    """A scenario and what it does. There are no ``losses`` without capital figures."""

    scenario: Scenario
    cascade: Cascade
    size: SizeCheck
    losses: CapitalLosses | None


@dataclass(frozen=True)
class Findings:
    """``top`` is the failure of the followed metric's top ``k``, and ``cases`` are the user's."""

    analysis: Analysis
    month: str
    k: int
    seed: int
    loss_rate: float
    ranking: Ranking
    rankings: dict[str, Ranking]
    verdict: Verdict
    intervals: Intervals | None
    sensitivity: Sensitivity
    decider: Decider
    explanation: Explanation | None
    worst: tuple[Reach, Reach]
    top: Case
    cases: list[Case]
    failures: Failures
    defaults: Defaults
    watch: WatchList
    one_order: bool
    problems: list[Message]


def find(page: Page, progress: Progress = ignore) -> Findings:
    """Answer every question for the page's month, with its pinned scenarios and the one in hand."""
    analysis, month, k, view = page.analysis, page.month, page.k, page.view
    seed, rate = view.whole("seed", 0, 10**9) or 0, loss_rate(view)

    capital = month_capital(analysis, month)
    since, one_order = page.previous_month, page.one_order

    def run(scenario: Scenario) -> Case:
        cascade = scenario.run(analysis, month)
        losses = capital_losses(page.network, cascade, capital, rate) if capital else None
        return Case(scenario, cascade, checked(analysis, month, cascade, seed), losses)

    cases = []
    for scenario in {
        s.pin(): s for s in [*pinned_scenarios(view), Scenario.from_view(view)]
    }.values():
        if absent := [one for one in scenario.levels if one not in page.network.lenders]:
            names = listing(page.names(absent), 5)
            view.report(message("Left out, as no lender of this month: {names}.", names=names))
        try:
            if levels := scenario.present(analysis, month):
                cases.append(run(replace(scenario, levels=levels)))
        except InputError as error:
            view.report(message("A scenario was left out. {why}", why=error.message))

    judged = verdict(analysis, top=k, progress=stage(progress, 0, 0.4))
    ranking, rankings = page.ranking(), page.rankings()
    # A whole register would keep a committee waiting for minutes. The briefing states the count.
    affordable = max(FEWEST_RESAMPLES, _RESAMPLED_LINKS // page.network.exposures.nnz)
    metric, count = ranking.metric, min(RESAMPLES, most_resamples(page.network), affordable)
    drawing = stage(progress, 0.4, 0.7)
    try:
        drawn = intervals(
            analysis, month, metric, top=k, resamples=count, seed=seed, progress=drawing
        )
    except MetricError as error:
        drawn = None
        view.report(error.message)
    split, first = metric in SPLIT_METRICS, ranking.top(1)[0]
    return Findings(
        analysis,
        month,
        k,
        seed,
        rate,
        ranking,
        rankings,
        judged,
        drawn,
        sensitivity(analysis, month, metric, top=k, progress=stage(progress, 0.7, 0.75)),
        decider(analysis, month, metric, top=k),
        explain(analysis, month, first, metric, since=since, one_order=one_order)
        if split
        else None,
        (
            reach(analysis, month, k, "total", progress=stage(progress, 0.75, 0.8)),
            reach(analysis, month, k, "amplified", progress=stage(progress, 0.8, 0.85)),
        ),
        run(Scenario(dict.fromkeys(ranking.top(k), 1.0))),
        cases,
        failures(analysis, month, progress=stage(progress, 0.85, 0.97)),
        defaults(analysis, month, progress=stage(progress, 0.97, 1)),
        watch_list(analysis, month, top=k, since=since, one_order=one_order),
        one_order,
        view.problems,
    )
