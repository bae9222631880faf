"""Changes between months: the watch list, and how long hyperedges last."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from core.analysis import Analysis
from core.centrality.ranking import Ranking
from core.errors import Message, message
from core.network.credit import CreditNetwork
from core.network.persistence import Persistence, persistence
from core.progress import Progress, ignore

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
    """

    previous: str | None
    events: pd.DataFrame

    def by_lender(self) -> pd.DataFrame:
        """Each lender's most notable event, with the number of ``metrics`` that show the same."""
        alike = self.events.groupby(["lender", "event"]).metric.transform("size")
        return self.events.assign(metrics=alike).drop_duplicates("lender", ignore_index=True)


def watch_list(analysis: Analysis, month: str, *, top: int = 5) -> WatchList:
    """Who entered or left any metric's ``top``, or moved three places or more near it."""
    now, previous = analysis.rankings(month), analysis.previous_month(month)
    before = analysis.rankings(previous) if previous else {}
    rows = [row for name in now if name in before for row in _events(before[name], now[name], top)]
    rows.sort(key=lambda row: ({"entered": 0, "left": 1}.get(row[2], 2), -abs(row[5] or 0)))
    events = pd.DataFrame(rows, columns=_COLUMNS).astype(dict.fromkeys(_COLUMNS[3:], "Int64"))
    return WatchList(previous, events)


def order_shift(
    analysis: Analysis, month: str, metric: str = "HIP_HE_upproj_adj"
) -> Message | None:
    """A warning if ``metric`` was solved at another order in the month before.

    Only the projection order can move, and both projected metrics share it.
    """
    previous = analysis.previous_month(month) or month
    before, now = analysis.order(previous, metric), analysis.order(month, metric)
    if not before or not now or before == now:
        return None
    return message(
        "The projection order went from {before} to {now}, which alone moves the ranks of "
        "the two projected metrics.",
        before=before,
        now=now,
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
