"""What a briefing is about, and the results that its parts share, each worked out on demand."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.analysis import Analysis
from core.centrality.bootstrap.resampling import (
    FEWEST_RESAMPLES,
    RESAMPLES,
    Intervals,
    most_resamples,
)
from core.centrality.ranking import Ranking
from core.errors import InputError, MetricError
from core.progress import Progress, ignore
from core.questions.dates import YEAR, earlier_date
from core.questions.exposures import known_quality
from core.questions.overview import Overview
from core.questions.scenarios import ScenarioOutcome
from core.questions.stability import intervals
from core.scenarios.named import NamedScenario, Shock
from core.supervision.quality import Quality
from core.supervision.scenario import LossScenario
from dashboard.language import _, name_list
from dashboard.page import Page
from dashboard.sections.capital import loss_rate
from dashboard.sections.overview_table import page_overview
from dashboard.sections.scenarios import Chosen, described
from dashboard.sections.shock_losses import capital_after

_RESAMPLED_LINKS = 8_000_000


@dataclass(frozen=True)
class Case:
    """A scenario and what it does.

    ``capital`` is the loss scenario that says who needs capital. For a shock it is that of the
    defaults alone, as on the Stress test page, and there is none without capital figures.
    """

    chosen: Chosen
    outcome: ScenarioOutcome
    capital: ScenarioOutcome | None


@dataclass
class Findings:
    """The page's month, with the ``chosen`` scenarios and the ``chapters`` that are wanted.

    ``progress`` is that of the chapter in hand.
    """

    page: Page
    chosen: Sequence[Chosen]
    chapters: Sequence[str]
    progress: Progress = ignore

    def __post_init__(self) -> None:
        page = self.page
        self.analysis: Analysis = page.analysis
        self.month, self.k = page.month, page.k
        self.seed, self.loss_rate = page.view.whole("seed", 0, 10**9) or 0, loss_rate(page.view)

    def names(self, lenders: Sequence[str], most: int = 5) -> str:
        return name_list(self.page.names(lenders), most)

    @cached_property
    def overview(self) -> Overview:
        return page_overview(self.page)

    @cached_property
    def named(self) -> list[str]:
        """The lenders in the first page's table."""
        return list(self.overview.to_frame().lender.dropna().unique())

    @cached_property
    def ranking(self) -> Ranking:
        return self.page.ranking()

    @cached_property
    def quality(self) -> Quality | None:
        return known_quality(self.analysis, self.month)

    @cached_property
    def has_capital(self) -> bool:
        return not np.isnan(self.analysis.book(self.month).capital).all()

    @cached_property
    def year_before(self) -> str | None:
        try:
            return earlier_date(self.analysis.populated_months(), self.month, YEAR)
        except InputError:
            return None

    @cached_property
    def earlier(self) -> list[str]:
        """The last date, the one that the user compares with, and a year ago: the latest first."""
        last = self.analysis.previous_month(self.month)
        dates = {last, self.page.previous_month, self.year_before}
        return sorted(filter(None, dates), reverse=True)

    @cached_property
    def cases(self) -> list[Case]:
        """With no scenario chosen there is a ready one, if there is capital to set it against."""
        chosen = self.chosen
        if not chosen and self.has_capital:
            ready = LossScenario(largest=3, loss_rate=self.loss_rate)
            label = _("Each lender's three largest borrowers default")
            chosen = [described(self.page, NamedScenario(label, ready))]
        return [self.case(one) for one in chosen]

    def case(self, chosen: Chosen) -> Case:
        found = chosen.run(self.page)
        if not isinstance(found.rest, Shock):
            return Case(chosen, found, found if found.result else None)
        return Case(chosen, found, capital_after(self.page, found))

    @property
    def resamples(self) -> int:
        """A whole register would keep a committee waiting for minutes, so it gets fewer."""
        network = self.page.network
        affordable = max(FEWEST_RESAMPLES, _RESAMPLED_LINKS // network.exposures.nnz)
        return min(RESAMPLES, most_resamples(network), affordable)

    def intervals(self, progress: Progress = ignore) -> Intervals | None:
        try:
            return intervals(
                self.analysis,
                self.month,
                self.ranking.metric,
                top=self.k,
                resamples=self.resamples,
                seed=self.seed,
                progress=progress,
            )
        except MetricError as error:
            self.page.view.report(error.message)
            return None
