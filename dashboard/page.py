"""What a page function is given: the view, its analysis, and a place to leave its tables."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from core.analysis import Analysis
from core.centrality import DEFAULT_METRIC
from core.centrality.metrics import METRICS
from core.centrality.ranking import Ranking
from core.errors import InputError, Message, MetricError, message
from core.network.credit import CreditNetwork
from core.questions.dates import earlier_date
from core.stress.model import DebtRank, StressModel
from dashboard.language import _, name_list, translate
from dashboard.scenario import read_model
from dashboard.view import View

Node = Any
"""A Dash component, text, ``None``, or a list of those."""

MOST_LENDERS = 5000


@dataclass
class Page:
    """One rendering of one view.

    Work over many months stops after ``timeout`` seconds and sets ``unfinished``. The browser
    then asks again, and finds the months done so far in the cache. A download names its table as
    ``wanted``, so that slow work further down the tab is skipped.
    """

    view: View
    analysis: Analysis
    timeout: float = float("inf")
    unfinished: bool = False
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    wanted: str | None = None
    _spent: float = 0.0

    @property
    def title(self) -> str:
        """The data set's name."""
        register = self.analysis.register
        return _("Demo register") if register.synthetic else register.name

    @property
    def month(self) -> str:
        return self.view.choice("month", self.analysis.months, self.analysis.months[-1])

    @property
    def since(self) -> str | None:
        """What the user compares with: an earlier date, ``"year"``, or ``None`` for the last."""
        since = self.view.text("since")
        return since if self._earlier(self.analysis.months, since) else None

    @property
    def earlier_date(self) -> str | None:
        """The date from which changes in loans are measured, if there is one."""
        return earlier_date(self.analysis.months, self.month, self.since)

    @property
    def previous_month(self) -> str | None:
        """The month with a network from which changes are measured, if there is one."""
        months = self.analysis.populated_months()
        return self._earlier(months, self.since) or earlier_date(months, self.month)

    @property
    def one_order(self) -> bool:
        """Whether other dates are ranked at this month's projection order."""
        return self.view.choice("orders", ["one", "own"]) == "one"

    @property
    def whole_period(self) -> bool:
        """Whether to show the mean of all months in place of this one."""
        return self.view.choice("span", ["month", "period"]) == "period"

    @property
    def network(self) -> CreditNetwork:
        return self.analysis.network(self.month)

    @property
    def metric(self) -> str:
        """The metric that the user follows."""
        return self.view.choice("metric", METRICS, DEFAULT_METRIC)

    @property
    def k(self) -> int:
        """How many lenders make a metric's top: five, or all but one of a smaller network."""
        lenders = len(self.network.lenders)
        return self.view.whole("k", 1, lenders) or max(1, min(5, lenders - 1))

    @property
    def model(self) -> StressModel:
        """The stress model that the user chose."""
        return read_model(self.view, self.view.fraction("tau", 1.0))

    @property
    def paper_model(self) -> StressModel:
        """The paper's DebtRank at full transmission, on the network that the user chose."""
        return DebtRank(read_model(self.view, 1.0).channel)

    @property
    def depth(self) -> int:
        """How many lenders the overlap of two metrics compares."""
        return self.view.whole("depth", 1, MOST_LENDERS) or 20

    @property
    def chosen(self) -> list[str]:
        """The lenders that the user is following: the one looked up, and those shocked."""
        return list(dict.fromkeys(self.view.texts("lender") + self.view.texts("shock")))

    def ranking(self) -> Ranking:
        """The followed metric's ranking or, with the reason shown, the one by credit."""
        try:
            ranking = self.analysis.ranking(self.month, self.metric)
        except MetricError as error:
            self.view.report(
                message(
                    "The metric “{metric}” cannot be computed, so lenders are ranked by the "
                    "amount that they lend. {why}",
                    metric=METRICS[self.metric].label,
                    why=error.message,
                )
            )
            return self.analysis.ranking(self.month, "BIP_strength")
        if ranking.warning:
            self.view.report(ranking.warning)
        return ranking

    def rankings(self) -> dict[str, Ranking]:
        """The month's rankings. Any that is missing or inexact is explained on the page."""
        failures = self.analysis.failures(self.month)
        for why in failures.values():
            failed = [METRICS[name].label for name, other in failures.items() if other == why]
            names = name_list([f"“{translate(label)}”" for label in failed], len(failed))
            self.view.report(
                message(
                    "This view leaves out {metrics}, which could not be computed. {why}",
                    metrics=names,
                    why=why,
                )
            )
        rankings = self.analysis.rankings(self.month)
        for warning in filter(None, (ranking.warning for ranking in rankings.values())):
            self.view.report(warning)
        return rankings

    def file_name(self, exhibit: str) -> str:
        """What a saved chart or table is called, without its suffix."""
        label = "synthetic-" if self.analysis.register.synthetic else ""
        return f"{label}{exhibit}-{self.month}"

    def name(self, lender: str) -> str:
        return self.analysis.register.lender_name(lender)

    def names(self, lenders: Iterable[str]) -> list[str]:
        return [self.name(lender) for lender in lenders]

    def lender_href(self, lender: str) -> str:
        return self.view.href("/lender", lender=lender)

    def borrower_name(self, borrower: str) -> str:
        return self.analysis.register.borrower_name(borrower)

    def borrower_href(self, borrower: str) -> str:
        return self.view.href("/borrower", borrower=borrower)

    def sector_href(self, sector: str | None) -> str:
        return self.view.href("/exposures", tab="concentration", sector=sector)

    def work_through(self, work: Callable[[str], object]) -> float:
        """Call ``work``, which caches, for each month until the timeout. Give the share done."""
        months = self.analysis.populated_months()
        for done, month in enumerate(reversed(months)):
            if self._spent >= self.timeout:
                self.unfinished = True
                return done / len(months)
            started = time.monotonic()
            work(month)
            self._spent += time.monotonic() - started
        return 1.0

    def _earlier(self, months: Sequence[str], since: str | None) -> str | None:
        try:
            return earlier_date(months, self.month, since)
        except InputError as error:
            if months[0] < self.month:
                self.view.report(
                    message("{why} Changes are since the previous date.", why=error.message)
                )
            return None


@dataclass(frozen=True)
class Tab:
    """A part of a page with its own address, ``?tab=key``."""

    key: str
    label: Message
    render: Callable[[Page], Node]
