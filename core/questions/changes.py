"""Changes between months: the watch list, what moved the credit, and how long hyperedges last."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from core.analysis import Analysis
from core.centrality.metrics import rank
from core.centrality.ranking import Ranking
from core.errors import Message, MetricError, message
from core.network.credit import CreditNetwork
from core.network.persistence import Persistence, persistence
from core.progress import Progress, ignore
from core.questions.dates import earlier_date, required_earlier
from core.supervision.movement import Movement, measure_movement

DEPTH = 20
"""Further down, ranks swap on trifles. A move counts if it starts or ends within this depth."""

LEAST_MOVE = 3
_COLUMNS = ["lender", "metric", "event", "before", "after", "move"]


@dataclass(frozen=True, eq=False)
class WatchList:
    """What happened since the ``previous`` month, if there is one.

    ``events`` has ``lender``, ``metric``, ``event`` (``entered`` or ``left`` the top, ``rose`` or
    ``fell``), the ranks ``before`` and ``after``, and the places gained as ``move``. Entries come
    first, then exits, then the largest moves. A lender that is absent from a month has no rank.
    With ``one_order`` both months were ranked at the later one's projection order.
    """

    previous: str | None
    events: pd.DataFrame
    one_order: bool = False

    def by_lender(self) -> pd.DataFrame:
        """Each lender's most notable event, with the number of ``metrics`` that show the same."""
        alike = self.events.groupby(["lender", "event"]).metric.transform("size")
        return self.events.assign(metrics=alike).drop_duplicates("lender", ignore_index=True)


def watch_list(
    analysis: Analysis,
    month: str,
    *,
    top: int = 5,
    since: str | None = None,
    one_order: bool = False,
) -> WatchList:
    """Who entered or left any metric's ``top``, or moved three places or more near it.

    ``since`` is an earlier date, ``"year"``, or by default the date before. With ``one_order``
    that date is ranked at this month's projection order.
    """
    now, previous = analysis.rankings(month), compared_month(analysis, month, since)
    rows = []
    for metric, ranking in now.items():
        like = ranking if one_order else None
        if previous and (before := comparable_ranking(analysis, previous, metric, like)):
            rows += list(_events(before, ranking, top))
    rows.sort(key=lambda row: ({"entered": 0, "left": 1}.get(row[2], 2), -abs(row[5] or 0)))
    events = pd.DataFrame(rows, columns=_COLUMNS).astype(dict.fromkeys(_COLUMNS[3:], "Int64"))
    return WatchList(previous, events, one_order)


def compared_month(analysis: Analysis, month: str, since: str | None = None) -> str | None:
    """The month with a network that ``since`` stands for, if there is one before ``month``."""
    return earlier_date(analysis.populated_months(), month, since)


def comparable_ranking(
    analysis: Analysis, month: str, metric: str, like: Ranking | None = None
) -> Ranking | None:
    """The month's ranking, if it has one, solved at the order of ``like`` if that is given."""
    try:
        own = analysis.ranking(month, metric)
    except MetricError:
        return None
    if like is None or like.order == own.order:
        return own

    def solve() -> Ranking | None:
        try:
            return rank(analysis.network(month), metric, order=like.order)
        except MetricError:
            return None

    return analysis.memoize(["ranking at an order", month, metric, like.order], solve)


def order_shift(
    analysis: Analysis,
    month: str,
    metric: str = "HIP_HE_upproj_adj",
    *,
    since: str | None = None,
    one_order: bool = False,
) -> Message | None:
    """A warning if ``metric`` has another order of its own at the earlier date.

    Only the projection order can move, and both projected metrics share it.
    """
    previous = compared_month(analysis, month, since) or month
    before, now = analysis.order(previous, metric), analysis.order(month, metric)
    if not before or not now or before == now:
        return None
    if one_order:
        return message(
            "The subgroup size went from {before} to {now}. To compare like with like, both dates "
            "are ranked at a size of {now}.",
            before=before,
            now=now,
        )
    return message(
        "The subgroup size went from {before} to {now}. That alone moves the ranks under the two "
        "metrics of subgroups.",
        before=before,
        now=now,
    )


def credit_changes(
    analysis: Analysis, month: str | None = None, *, since: str | None = None
) -> Movement:
    """Find what moved the credit: new and lost borrowers, rises, falls, downgrades and exits.

    Args:
        analysis: The register and its settings. The minimum debt is not applied, so that a firm
            which crosses it is not taken for a new one.
        month: ``YYYY-MM``, by default the latest.
        since: An earlier ``YYYY-MM``, or ``"year"`` for a year earlier. By default the date before.

    Returns:
        A :class:`Movement`.

    Raises:
        InputError: A date is unknown, or there is no earlier one.

    >>> import hypercredit, pandas as pd
    >>> loans = pd.DataFrame({"month": ["2023-06", "2024-06"], "borrower": ["f", "g"]})
    >>> register = hypercredit.open_register(loans.assign(lender="A", amount=[10, 12]))
    >>> hypercredit.credit_changes(hypercredit.Analysis(register), since="year").borrowers
      borrower event  before  after  change
    0        g   new     0.0   12.0    12.0
    1        f  lost    10.0    0.0   -10.0
    """
    month = analysis.month(month)
    earlier = required_earlier(analysis.months, month, since)
    return analysis.memoize(
        ["movement", month, earlier],
        lambda: measure_movement(analysis.book(earlier), analysis.book(month)),
    )


def hyperedge_persistence(analysis: Analysis, *, progress: Progress = ignore) -> Persistence:
    """How hyperedges persist, appear and dissolve over all months."""

    def networks() -> Iterator[tuple[str, CreditNetwork]]:
        months = analysis.populated_months()
        for done, month in enumerate(months):
            progress(done / len(months))
            yield month, analysis.network(month)

    return analysis.memoize(["persistence"], lambda: persistence(networks()))


def _events(
    before: Ranking, after: Ranking, top: int
) -> Iterator[tuple[str, str, str, int | None, int | None, int | None]]:
    old, new = (dict(zip(r.lenders, r.ranks.tolist(), strict=True)) for r in (before, after))
    was_top, is_top = set(before.top(top)), set(after.top(top))
    depth = max(top, DEPTH)
    for lender in dict.fromkeys([*after.top(depth), *before.top(depth)]):
        move = old[lender] - new[lender] if lender in old and lender in new else None
        if (lender in was_top) != (lender in is_top):
            event = "entered" if lender in is_top else "left"
        elif move is None or abs(move) >= LEAST_MOVE:
            event = "rose" if (lender in new if move is None else move > 0) else "fell"
        else:
            continue
        yield lender, after.metric, event, old.get(lender), new.get(lender), move
