"""Does the paper's result hold on these data, and is it just size?"""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import partial, reduce
from typing import Literal

import pandas as pd

from core.analysis import Analysis
from core.centrality.metrics import METRICS
from core.centrality.paper import ADJUSTED, PAPER_METRICS, TRADITIONAL
from core.centrality.ranking import Ranking
from core.errors import Message, message
from core.parallel import parallel_map
from core.progress import Progress, ignore, stage
from core.stress.model import PAPER_MODEL, Channel, StressModel, given_model

LEAST_LEAD = 0.04
"""The paper's lead is "about 5 points". Anything from 4 up is taken to match it."""

NEARLY_ALL = 0.8
"""A top of this share of the lenders is much the same set under every metric."""

_TOPS = (1, 2, 3, 5, 7, 10, 15, 20, 30)
_TIE = 1e-9
_MONTHS_AT_ONCE = 4


@dataclass(frozen=True, eq=False)
class Verdict:
    """The paper's two claims, checked on the ``months`` that have both kinds of metric.

    An adjusted metric amplifies more than all other kinds in ``ahead`` months, and as much as the
    best of them in ``level``. ``lead`` is the mean amplified impact of the adjusted metrics less
    that of the traditional ones, and ``excess_lead`` the same after the size benchmark. ``table``
    has every month and metric, also the months ``left_out`` because the ``top`` is nearly all of
    their lenders. ``held`` is the mean share of credit of that many largest lenders.
    ``flat`` counts, for a metric, the months in which all its scores are equal.
    """

    table: pd.DataFrame
    months: int
    ahead: int
    level: int
    lead: float | None
    excess_lead: float | None
    top: int = 5
    held: float | None = None
    left_out: tuple[str, ...] = ()
    flat: dict[str, int] = field(default_factory=dict)

    @property
    def outcome(self) -> Literal["holds", "partly", "fails", "untestable"]:
        if self.lead is None:
            return "untestable"
        first = self.ahead > 0 and self.ahead + self.level == self.months
        claims = first + (self.lead >= LEAST_LEAD)
        return ("fails", "partly", "holds")[claims]

    @property
    def sentence(self) -> Message:
        """The finding and its detail."""
        return _in_turn([self.finding, *filter(None, [self.detail])])

    @property
    def finding(self) -> Message:
        """Whether the paper's result holds, in one sentence."""
        if self.lead is None:
            if self.left_out:
                return message(
                    "For the top {top}, the paper's result cannot be tested on these data.",
                    top=self.top,
                )
            return message(
                "The paper's result cannot be tested on these data: no month has both an adjusted "
                "and a traditional ranking."
            )
        opening = {
            "holds": message("the paper's result holds on these data"),
            "partly": message("the paper's result holds only in part on these data"),
            "fails": message("the paper's result does not hold on these data"),
        }[self.outcome]
        first = _in_months(self.ahead + self.level, self.months)
        if self.level:
            first = message("{months}, counting {ties} with a tie", months=first, ties=self.level)
        return message(
            "For the top {top}, {opening}: an adjusted metric finds the most contagion {first}.",
            top=self.top,
            opening=opening,
            first=first,
        )

    @property
    def detail(self) -> Message | None:
        """How large the lead is, and whatever limits the finding."""
        parts = [*self._leads(), *self._caveats()]
        return _in_turn(parts) if parts else None

    def _leads(self) -> Iterable[Message]:
        if self.lead is not None and self.excess_lead is not None:
            yield message(
                "On average, contagion under the adjusted metrics is {lead} than under the "
                "traditional ones, where the paper has about 5 points higher. Allowing for the "
                "size of the shock, it is {excess}. The lead depends on how much credit the "
                "failed lenders hold: here the top {top} by size hold {held:.0%} of it.",
                lead=_points(self.lead),
                excess=_points(self.excess_lead),
                top=self.top,
                held=self.held,
            )

    def _caveats(self) -> Iterable[Message]:
        months = self.table.month.nunique()
        if self.left_out:
            yield message(
                "The top {top} is nearly every lender {when}, and the test leaves such months "
                "out. Choose fewer lenders to count them.",
                top=self.top,
                when=_in_months(len(self.left_out), months),
            )
        for name, count in self.flat.items():
            yield message(
                "The metric “{metric}” gives all lenders the same score {when}, so a tie-break "
                "chooses among them.",
                metric=METRICS[name].label,
                when=_in_months(count, months - len(self.left_out)),
            )


def _in_turn(sentences: Iterable[Message]) -> Message:
    return reduce(
        lambda one, other: message("{finding} {caveat}", finding=one, caveat=other), sentences
    )


def _in_months(count: int, months: int) -> Message:
    if count in (0, months):
        return message("in every month") if count else message("in no month")
    return message("in {count} of {months} months", count=count, months=months)


def _points(lead: float) -> Message:
    if lead < 0:
        return message("{points:.1f} points lower", points=-100 * lead)
    return message("{points:.1f} points higher", points=100 * lead)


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
        crowded = [month for month in months if top >= NEARLY_ALL * _lenders(analysis, month)]
        flat = Counter(
            name
            for month in months
            if month not in crowded
            for name, ranking in analysis.rankings(month).items()
            if name in PAPER_METRICS and _is_flat(ranking)
        )
        return replace(judge(table, model, top=top, left_out=crowded), flat=dict(flat))

    return analysis.memoize(["verdict", top, model], check)


def compared_tops(analysis: Analysis, top: int = 5) -> list[int]:
    """A ladder of sizes for the top, as far as some month has lenders enough, and ``top``."""
    most = max(_lenders(analysis, month) for month in analysis.populated_months())
    return sorted(one for one in {*_TOPS, top} if one < NEARLY_ALL * most)


def lead_by_top(
    analysis: Analysis,
    tops: Collection[int],
    *,
    model: StressModel = PAPER_MODEL,
    progress: Progress = ignore,
) -> pd.DataFrame:
    """The verdict for each size of ``top`` that can be tested, with the ``credit_share`` held."""
    rows = []
    for done, top in enumerate(tops):
        one = verdict(
            analysis, top=top, model=model, progress=stage(progress, 0, 1, done, len(tops))
        )
        if one.lead is not None:
            first = one.ahead + one.level
            rows.append((top, one.held, one.lead, one.excess_lead, first, one.months, one.outcome))
    columns = ["top", "credit_share", "lead", "excess_lead", "months_first", "months", "outcome"]
    return pd.DataFrame(rows, columns=columns)


def _lenders(analysis: Analysis, month: str) -> int:
    return len(analysis.ranking(month, "BIP_strength").lenders)


def _is_flat(ranking: Ranking) -> bool:
    return bool(ranking.scores.min() >= (1 - _TIE) * ranking.scores.max())


def judge(
    impacts: pd.DataFrame,
    model: StressModel = PAPER_MODEL,
    *,
    top: int = 5,
    left_out: Collection[str] = (),
) -> Verdict:
    """Judge a table of ``month``, ``metric``, ``direct`` and ``amplified``.

    Only the paper's metrics take part, so that adding one cannot change the verdict.
    """
    table = impacts.assign(size_benchmark=impacts.direct.map(model.size_benchmark))
    table["excess"] = table.amplified - table.size_benchmark
    counted = table[~table.month.isin(left_out)]
    adjusted, traditional = (
        counted[counted.metric.isin(kind)].groupby("month")[["amplified", "excess"]]
        for kind in (ADJUSTED, TRADITIONAL)
    )
    leads = (adjusted.mean() - traditional.mean()).dropna()
    if leads.empty:
        return Verdict(table, 0, 0, 0, None, None, top, left_out=tuple(left_out))
    others = table.metric.isin(PAPER_METRICS) & ~table.metric.isin(ADJUSTED)
    rivals = table[others].groupby("month").amplified.max()
    largest = table[table.metric == "BIP_strength"]
    margin = (adjusted.max().amplified - rivals)[leads.index]
    return Verdict(
        table,
        months=len(leads),
        ahead=int((margin > _TIE).sum()),
        level=int((margin.abs() <= _TIE).sum()),
        lead=float(leads.amplified.mean()),
        excess_lead=float(leads.excess.mean()),
        top=top,
        held=float(largest.direct[largest.month.isin(leads.index)].mean()),
        left_out=tuple(left_out),
    )
