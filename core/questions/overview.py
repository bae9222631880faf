"""Overview: who matters, by each view that a supervisor takes, side by side and never blended."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.analysis import Analysis
from core.centrality.metrics import METRICS
from core.centrality.ranking import Ranking
from core.centrality.standings import missed_by_size
from core.errors import InputError, Message
from core.loss_rate import LOSS_RATE
from core.questions.changes import compared_month, order_shift, watch_list
from core.questions.exposures import concentration
from core.questions.failures import failures
from core.stress.bounds import total_ceiling
from core.supervision.book import lender_figures
from core.supervision.concentration import is_large
from core.supervision.loans import largest_first, picked

NAMED = 3
"""How many lenders or firms each view names."""

_FIGURES = {
    "event": "str",
    "direct": "float",
    "total": "float",
    "rank_by_credit": "Int64",
    "best_rank": "Int64",
    "metrics": "Int64",
    "thin": "Int64",
    "defaults_to_breach": "Int64",
    "credit": "float",
    "capital": "float",
    "required": "float",
    "amount": "float",
    "lenders": "Int64",
    "large": "Int64",
    "official_rank": "Int64",
    "failure_rank": "Int64",
}


@dataclass(frozen=True, eq=False)
class Overview:
    """Who matters in one month. Each table is in order, and its first three rows are *named*.

    Attributes:
        month: ``YYYY-MM``.
        since: The date that it is compared with, if there is an earlier one.
        top: How many lenders make a top.
        loss_rate: The share of a loan that is lost in a default.
        metrics: How many hypergraph metrics have a ranking in this month.
        harm: The ``top`` lenders, and at least three, by the ``total`` share of credit that their
            failure alone reaches under the paper's DebtRank. ``direct`` is their own share.
        central: The lenders in the top of a hypergraph metric and not of credit, those with most
            such ``metrics`` first: their ``rank_by_credit``, their ``best_rank``, and under how
            many of those metrics the lead is too ``thin`` to matter.
        fragile: The lenders that defaults can take below their requirement, by the fewest of
            their largest borrowers that would (``defaults_to_breach``), then by ``credit``, with
            their ``capital`` and what is ``required``. ``None`` without capital.
        links: The three firms that owe the largest ``amount`` to the lenders named so far, of
            those that owe two or more of these ``lenders``. At some the loan may be ``large``.
        changes: Each lender's first ``event`` of three: it ``fell_short`` of its requirement, it
            is newly named for its ``harm``, or it ``entered`` the top of some ``metrics``.
            ``None`` with no earlier date.
        growth: The change in all credit since then, as a share, over every loan.
        official: The lenders outside the official score's top that are in the top by harm
            (``failure_rank``) or of some hypergraph ``metrics``, in that order. A lender with no
            score, or one of 0, has no ``official_rank``. ``None`` where no score is loaded.
        limits: What kept any of this from being complete or exact.

    >>> import hypercredit
    >>> found = hypercredit.overview(hypercredit.Analysis(hypercredit.demo_register()))
    >>> found.to_frame().question.unique().tolist()
    ['harm', 'central', 'fragile', 'links', 'changes']
    """

    month: str
    since: str | None
    top: int
    loss_rate: float
    metrics: int
    harm: pd.DataFrame
    central: pd.DataFrame
    fragile: pd.DataFrame | None
    links: pd.DataFrame
    changes: pd.DataFrame | None
    growth: float | None
    official: pd.DataFrame | None
    limits: tuple[Message, ...]

    @property
    def named(self) -> tuple[str, ...]:
        """The lenders that ``harm``, ``central`` and ``fragile`` name."""
        return _named(self.harm, self.central, self.fragile)

    def to_frame(self) -> pd.DataFrame:
        """The named rows: a ``question``, a ``lender`` or ``borrower``, and that view's figures."""
        rows = [
            {"question": question, **row}
            for question in ("harm", "central", "fragile", "links", "changes", "official")
            if (table := getattr(self, question)) is not None
            for row in table.head(NAMED).to_dict("records")
        ]
        types = {"question": "str", "lender": "str", "borrower": "str", **_FIGURES}
        return pd.DataFrame(
            {name: pd.Series([row.get(name) for row in rows], dtype=types[name]) for name in types}
        )


def overview(
    analysis: Analysis,
    month: str | None = None,
    *,
    top: int | None = None,
    since: str | None = None,
    loss_rate: float = LOSS_RATE,
    one_order: bool = True,
) -> Overview:
    """Say who matters: by harm, by centrality and by capital, what links them, and what changed.

    Args:
        analysis: The register and its settings. The minimum debt applies to failures and ranks,
            and not to capital or to the firms.
        month: ``YYYY-MM``, by default the latest.
        top: How many lenders make a top. By default five, or all but one of a smaller network.
        since: An earlier ``YYYY-MM``, or ``"year"`` for a year earlier. By default the date before.
        loss_rate: The share of a loan that is lost in a default, from 0 to 1.
        one_order: Rank the earlier date at this month's projection order, and not at its own.

    Returns:
        An :class:`Overview`.

    Raises:
        InputError: A date is unknown, the threshold empties the month, or ``top`` or the loss rate
            is out of range.

    >>> import hypercredit, pandas as pd
    >>> loans = pd.DataFrame({"lender": list("AAB"), "borrower": list("fgf"), "amount": [30, 5, 8]})
    >>> capital = pd.DataFrame({"lender": ["A", "B"], "capital": [100, 3]})
    >>> register = hypercredit.open_register(loans.assign(month="2024-06"), lenders=capital)
    >>> found = hypercredit.overview(hypercredit.Analysis(register))
    >>> found.harm.lender[0], found.fragile.lender[0], found.links.borrower[0]
    ('A', 'B', 'f')
    """
    date = analysis.month(month)
    size = default_top(len(analysis.network(date).lenders)) if top is None else top
    if size < 1:
        raise InputError("A top of {count} holds no lender. Choose 1 or more.", count=size)
    earlier = compared_month(analysis, date, since)

    def answer() -> Overview:
        weak = fragile(analysis, date, loss_rate)
        harm, limit = harmful(analysis, date, size)
        hubs, rankings = central(analysis, date, size), analysis.rankings(date)
        changes = growth = None
        if earlier:
            changes = _changes(analysis, date, earlier, size, loss_rate, one_order)
            now, before = (analysis.book(one).credit.sum() for one in (date, earlier))
            growth = float(now / before - 1)
        limits = [limit, *(ranking.warning for ranking in rankings.values())]
        if not one_order:
            limits.append(order_shift(analysis, date, since=earlier))
        return Overview(
            month=date,
            since=earlier,
            top=size,
            loss_rate=loss_rate,
            metrics=len(group_rankings(analysis, date)),
            harm=harm,
            central=hubs[["lender", "rank_by_credit", "best_rank", "metrics", "thin"]],
            fragile=weak,
            links=_links(analysis, date, _named(harm, hubs, weak)),
            changes=changes,
            growth=growth,
            official=_official(analysis, date, size, harm),
            limits=tuple(filter(None, limits)),
        )

    return analysis.memoize(["overview", date, earlier, size, loss_rate, one_order], answer)


def default_top(lenders: int) -> int:
    """Five, or all but one of a smaller network."""
    return max(1, min(5, lenders - 1))


def harmful(analysis: Analysis, month: str, top: int) -> tuple[pd.DataFrame, Message | None]:
    """The table of harm, and its limit if it has one.

    The largest lenders are failed first. A smaller one is failed only if DebtRank's ceiling lets
    it reach the list, so the list is that of failing them all, at a small part of the work.
    """
    wanted, credit = max(top, NAMED), analysis.network(month).credit
    found = failures(analysis, month, most=2 * wanted)
    last = found.to_frame().total.head(wanted).iloc[-1]
    contenders = int((total_ceiling(credit / credit.sum()) > last).sum())
    if contenders > len(found.failed):
        found = failures(analysis, month, most=contenders)
    table = found.to_frame().head(wanted)
    return table[["lender", "direct", "total"]], (
        found.limit if len(found.failed) < contenders else None
    )


def central(analysis: Analysis, month: str, top: int) -> pd.DataFrame:
    """Whom size alone would miss, those on which most metrics agree first."""

    def find() -> pd.DataFrame:
        table = missed_by_size(analysis.rankings(month), top)
        thin = in_tops(analysis, month, top)[1]
        return largest_first(table.assign(thin=[thin[one] for one in table.lender]), "metrics")

    return analysis.memoize(["central for their size", month, top], find)


def fragile(analysis: Analysis, month: str, loss_rate: float) -> pd.DataFrame | None:
    """The lenders by the defaults that take them below their requirement, or ``None``."""
    lenders = concentration(analysis, month, loss_rate=loss_rate).lenders
    if lenders.large.isna().all():
        return None
    table = lenders[["lender", "defaults_to_breach", "credit"]].dropna()
    capital, _, required, _ = lender_figures(
        analysis.register, analysis.settings, month, table.lender.tolist()
    )
    table = table.assign(capital=capital, required=required)
    return table.sort_values("defaults_to_breach", kind="stable", ignore_index=True)


def official_ranks(analysis: Analysis, month: str) -> dict[str, int]:
    """The rank by official score, highest first, of each lender of the network that has one."""
    lenders = analysis.network(month).lenders
    scores = lender_figures(analysis.register, analysis.settings, month, lenders)[3]
    known = pd.Series(scores, lenders)[scores != 0].dropna()
    ranks = known.rank(method="min", ascending=False)
    return {str(lender): int(rank) for lender, rank in ranks.items()}


def group_rankings(analysis: Analysis, month: str) -> list[Ranking]:
    """The month's rankings by the hypergraph metrics."""
    rankings = analysis.rankings(month)
    return [rankings[metric] for metric in rankings if METRICS[metric].family.hypergraph]


def in_tops(analysis: Analysis, month: str, top: int) -> tuple[Counter[str], Counter[str]]:
    """In how many hypergraph metrics' tops each lender is, and in how many by a thin lead."""
    places = [
        (lender, lender in ranking.thin_leads)
        for ranking in group_rankings(analysis, month)
        for lender in ranking.top(top)
        if lender not in ranking.excluded
    ]
    return Counter(one for one, _ in places), Counter(one for one, thin in places if thin)


def _named(*views: pd.DataFrame | None) -> tuple[str, ...]:
    tables = [view for view in views if view is not None]
    return tuple(dict.fromkeys(lender for table in tables for lender in table.lender[:NAMED]))


def _links(analysis: Analysis, month: str, lenders: tuple[str, ...]) -> pd.DataFrame:
    book = analysis.book(month)
    rows = [book.lender_position(lender) for lender in lenders]
    loans = book.exposures[rows]
    firms, capital = loans.indices, book.capital[rows].repeat(np.diff(loans.indptr))
    counts, owed = np.bincount(firms), np.bincount(firms, loans.data)
    shared = np.flatnonzero(counts > 1)
    first = shared[np.argsort(-owed[shared], kind="stable")[:NAMED]]
    large = np.bincount(firms, is_large(loans.data, capital))[first].astype(int)
    unknown = np.full(len(first), np.isnan(capital).all())
    return pd.DataFrame(
        {
            "borrower": picked(book.borrowers, first),
            "amount": owed[first],
            "lenders": counts[first],
            "large": pd.arrays.IntegerArray(large, unknown),
        }
    )


def _changes(
    analysis: Analysis, month: str, since: str, top: int, loss_rate: float, one_order: bool
) -> pd.DataFrame:
    def short(date: str) -> dict[str, bool]:
        table = concentration(analysis, date, loss_rate=loss_rate).lenders.dropna(subset="large")
        return dict(zip(table.lender, table.defaults_to_breach.eq(0).fillna(False), strict=True))

    met = {lender for lender, below in short(since).items() if not below}
    rows: list[dict[str, object]] = [
        {"lender": lender, "event": "fell_short"}
        for lender, below in short(month).items()
        if below and lender in met
    ]
    now, before = (harmful(analysis, one, top)[0].lender[:NAMED].tolist() for one in (month, since))
    rows += [{"lender": lender, "event": "harm"} for lender in now if lender not in before]
    events = watch_list(analysis, month, top=top, since=since, one_order=one_order).events
    entered, rankings = events[events.event == "entered"], analysis.rankings(month)
    thin = Counter(
        lender
        for lender, metric in zip(entered.lender, entered.metric, strict=True)
        if lender in rankings[metric].thin_leads
    )
    rows += [
        {"lender": lender, "event": "entered", "metrics": count, "thin": thin[lender]}
        for lender, count in Counter(entered.lender).most_common()
    ]
    table = pd.DataFrame(rows, columns=["lender", "event", "metrics", "thin"])
    return table.drop_duplicates("lender", ignore_index=True).astype(
        {"metrics": "Int64", "thin": "Int64"}
    )


def _official(analysis: Analysis, month: str, top: int, harm: pd.DataFrame) -> pd.DataFrame | None:
    ranks = official_ranks(analysis, month)
    if not ranks:
        return None
    by_harm = {lender: rank for rank, lender in enumerate(harm.lender[:top], start=1)}
    tops, thin = in_tops(analysis, month, top)
    rows = [
        (lender, ranks.get(lender), by_harm.get(lender), tops[lender], thin[lender])
        for lender in {**by_harm, **dict(tops.most_common())}
        if ranks.get(lender, top + 1) > top
    ]
    whole = ["official_rank", "failure_rank", "metrics", "thin"]
    return pd.DataFrame(rows, columns=["lender", *whole]).astype(dict.fromkeys(whole, "Int64"))
