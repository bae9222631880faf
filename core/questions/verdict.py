"""Does the paper's result hold on these data, and is it just size?"""

from dataclasses import dataclass
from functools import partial
from typing import Literal

import pandas as pd

from core.analysis import Analysis
from core.centrality.paper import ADJUSTED, PAPER_METRICS, TRADITIONAL
from core.errors import Message, message
from core.parallel import parallel_map
from core.progress import Progress, ignore
from core.stress.model import PAPER_MODEL, Channel, StressModel, given_model

LEAST_LEAD = 0.04
"""The paper's lead is "about 5 points". Anything from 4 up is taken to match it."""

_TIE = 1e-9
_MONTHS_AT_ONCE = 4


@dataclass(frozen=True, eq=False)
class Verdict:
    """The paper's two claims, checked on the ``months`` that have both kinds of metric.

    An adjusted metric amplifies more than all other kinds in ``ahead`` months, and as much as the
    best of them in ``level``. ``lead`` is the mean amplified impact of the adjusted metrics less
    that of the traditional ones, and ``excess_lead`` the same after the size benchmark. ``table``
    has every month and metric.
    """

    table: pd.DataFrame
    months: int
    ahead: int
    level: int
    lead: float | None
    excess_lead: float | None

    @property
    def outcome(self) -> Literal["holds", "partly", "fails", "untestable"]:
        if self.lead is None:
            return "untestable"
        first = self.ahead > 0 and self.ahead + self.level == self.months
        claims = first + (self.lead >= LEAST_LEAD)
        return ("fails", "partly", "holds")[claims]

    @property
    def sentence(self) -> Message:
        if self.lead is None or self.excess_lead is None:
            return message(
                "The paper's result cannot be tested on these data: no month has both an adjusted "
                "and a traditional ranking."
            )
        opening = {
            "holds": message("The paper's result holds on these data"),
            "partly": message("The paper's result holds only in part on these data"),
            "fails": message("The paper's result does not hold on these data"),
        }[self.outcome]
        first = message(
            "in {count} of {months} months", count=self.ahead + self.level, months=self.months
        )
        if self.ahead + self.level in (0, self.months):
            first = message("in every month") if self.ahead + self.level else message("in no month")
        if self.level:
            first = message("{months} (ties included: {ties})", months=first, ties=self.level)
        return message(
            "{opening}: an adjusted metric amplifies most {first}. On average the adjusted metrics "
            "differ from the traditional three by {lead:+z.1f} points (the paper: about +5), or by "
            "{excess:+z.1f} once the size of the shock is allowed for.",
            opening=opening,
            first=first,
            lead=100 * self.lead,
            excess=100 * self.excess_lead,
        )


def verdict(
    analysis: Analysis,
    *,
    top: int = 5,
    channel: Channel = "hypergraph",
    model: StressModel | None = None,
    progress: Progress = ignore,
) -> Verdict:
    """Fail each metric's ``top`` in every month, and see who amplifies most."""
    model = given_model(model, channel)

    def check() -> Verdict:
        rows, months = [], analysis.populated_months()
        impacts = partial(analysis.impacts, top=top, model=model)
        for done in range(0, len(months), _MONTHS_AT_ONCE):
            progress(done / len(months))
            some = months[done : done + _MONTHS_AT_ONCE]
            for month, found in zip(some, parallel_map(impacts, some), strict=True):
                rows += [(month, name, i.direct, i.amplified, i.total) for name, i in found.items()]
        table = pd.DataFrame(rows, columns=["month", "metric", "direct", "amplified", "total"])
        return judge(table, model)

    return analysis.memoize(["verdict", top, model], check)


def judge(impacts: pd.DataFrame, model: StressModel = PAPER_MODEL) -> Verdict:
    """Judge a table of ``month``, ``metric``, ``direct`` and ``amplified``.

    Only the paper's metrics take part, so that adding one cannot change the verdict.
    """
    table = impacts.assign(size_benchmark=impacts.direct.map(model.size_benchmark))
    table["excess"] = table.amplified - table.size_benchmark
    adjusted, traditional = (
        table[table.metric.isin(kind)].groupby("month")[["amplified", "excess"]]
        for kind in (ADJUSTED, TRADITIONAL)
    )
    leads = (adjusted.mean() - traditional.mean()).dropna()
    if leads.empty:
        return Verdict(table, 0, 0, 0, None, None)
    others = table.metric.isin(PAPER_METRICS) & ~table.metric.isin(ADJUSTED)
    rivals = table[others].groupby("month").amplified.max()
    margin = (adjusted.max().amplified - rivals)[leads.index]
    return Verdict(
        table,
        months=len(leads),
        ahead=int((margin > _TIE).sum()),
        level=int((margin.abs() <= _TIE).sum()),
        lead=float(leads.amplified.mean()),
        excess_lead=float(leads.excess.mean()),
    )
