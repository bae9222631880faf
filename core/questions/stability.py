"""Stability: would a ranking hold with slightly different data, or other settings?"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from core.analysis import Analysis
from core.centrality.attribution import SPLIT_METRICS, score_shares
from core.centrality.bootstrap.resampling import RESAMPLES, Intervals, rank_intervals
from core.centrality.metrics import METRICS, rank
from core.centrality.ranking import Ranking
from core.errors import HypercreditError, Message, message
from core.network.credit import CreditNetwork
from core.progress import Progress, ignore, stage

_ORDERS_AROUND = 4
_THRESHOLD_FACTORS = (0, 0.25, 0.5, 1, 2, 4)
_DEBT_QUANTILES = (0.25, 0.5, 0.75, 0.9)
_DOMINANT = 0.5


@dataclass(frozen=True, eq=False)
class Variant:
    """The ``top`` at one ``value`` of a setting, of which ``kept`` are in the top now in use.

    ``ranks`` gives every lender's rank. Where there is no ranking, ``problem`` says why.
    """

    value: float
    current: bool
    top: tuple[str, ...]
    kept: int
    ranks: dict[str, int]
    problem: Message | None = None


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """The top under nearby orders, if the metric has one, and under other minimum debts."""

    orders: tuple[Variant, ...]
    thresholds: tuple[Variant, ...]


@dataclass(frozen=True, eq=False)
class Decider:
    """The hyperedge that weighs most for the first lender, and the top without its borrowers.

    ``share`` is its part in that lender's score if ``of_score``, or else in its credit.
    ``replaced`` counts the lenders that leave the top without it.
    """

    edge: int
    borrowers: tuple[str, ...]
    lenders: tuple[str, ...]
    share: float
    top_without: tuple[str, ...]
    replaced: int
    of_score: bool = False

    @property
    def decides(self) -> bool:
        """Whether it gives most of that weight, or a third of the top rests on it."""
        return self.share > _DOMINANT or 3 * self.replaced >= max(len(self.top_without), 1)

    def warning(self, borrower_name: Callable[[str], str]) -> Message | None:
        if not self.decides:
            return None
        rests = message(
            "This ranking rests on {what}, which makes up {share:.1%} of {whole}.",
            what=message("one firm, {borrower}", borrower=borrower_name(self.borrowers[0]))
            if len(self.borrowers) == 1
            else message(
                "one group of co-lenders, that of {borrower}",
                borrower=borrower_name(self.borrowers[0]),
            ),
            # Nearly all must not read as all.
            share=min(self.share, 0.999) if self.top_without else self.share,
            whole=message("the first lender's score")
            if self.of_score
            else message("the first lender's credit"),
        )
        if not self.replaced:
            without = message(
                "Without it, the same lenders would lead, but perhaps in another order."
            )
        elif self.replaced == 1:
            without = message("Without it, one of the leading lenders would change.")
        else:
            without = message(
                "Without it, {count} of the leading lenders would change.", count=self.replaced
            )
        return message("{finding} {caveat}", finding=rests, caveat=without)


def intervals(
    analysis: Analysis,
    month: str,
    metric: str,
    *,
    top: int = 5,
    resamples: int = RESAMPLES,
    seed: int = 0,
    progress: Progress = ignore,
) -> Intervals:
    """Each lender's rank interval and chance of being in the ``top``, by resampling borrowers."""
    return analysis.memoize(
        ["intervals", month, metric, top, resamples, seed],
        lambda: rank_intervals(
            analysis.network(month),
            analysis.ranking(month, metric),
            top=top,
            resamples=resamples,
            seed=seed,
            progress=progress,
        ),
    )


def sensitivity(
    analysis: Analysis, month: str, metric: str, *, top: int = 5, progress: Progress = ignore
) -> Sensitivity:
    """Change the order, then the minimum debt, one at a time. The other stays as it is now."""

    def vary() -> Sensitivity:
        network, base = analysis.network(month), analysis.ranking(month, metric)

        def at_order(order: float) -> Ranking:
            return rank(network, metric, order=int(order))

        def at_threshold(amount: float) -> Ranking:
            other = Analysis(analysis.register, replace(analysis.settings, min_debt=amount))
            return rank(other.network(month), metric, order=base.order)

        order, floor = base.order or 0, analysis.settings.min_debt or 0
        orders = _orders(network, order) if order else []
        return Sensitivity(
            _variants(base, top, orders, order, at_order, stage(progress, 0, 0.5)),
            _variants(
                base, top, _thresholds(network, floor), floor, at_threshold, stage(progress, 0.5, 1)
            ),
        )

    return analysis.memoize(["sensitivity", month, metric, top], vary)


def decider(analysis: Analysis, month: str, metric: str, *, top: int = 5) -> Decider:
    """Take the first lender's weightiest hyperedge away, and rank again."""

    def remove() -> Decider:
        network, base = analysis.network(month), analysis.ranking(month, metric)
        first = int(base.listed[0])
        if of_score := metric in SPLIT_METRICS:
            shares = score_shares(network, base)[[first]].toarray()[0]
        else:
            shares = network.hypergraph.amounts[:, [first]].toarray()[:, 0] / network.credit[first]
        edge = int(shares.argmax())
        borrowers, lenders = network.behind(edge)
        loans = network.to_frame()
        try:
            rest = CreditNetwork.from_links(loans[~loans.borrower.isin(borrowers)])
            without = rank(rest, metric, order=base.order).top(top)
        except HypercreditError:
            without = ()
        replaced = len(set(base.top(top)) - set(without))
        return Decider(
            edge, tuple(borrowers), tuple(lenders), float(shares[edge]), without, replaced, of_score
        )

    return analysis.memoize(["decider", month, metric, top], remove)


def variant_table(found: Sensitivity, metric: str) -> pd.DataFrame:
    """One row a variant and place: ``setting``, ``value``, ``current``, ``lender``, ``rank``."""
    settings = {f"{METRICS[metric].order}_order": found.orders, "min_debt": found.thresholds}
    rows = [
        (setting, one.value, one.current, lender, one.ranks[lender], one.kept)
        for setting, variants in settings.items()
        for one in variants
        for lender in one.top
    ]
    return pd.DataFrame(rows, columns=["setting", "value", "current", "lender", "rank", "kept"])


def _orders(network: CreditNetwork, order: int) -> list[int]:
    largest = max(order, int(network.hypergraph.sizes.max()))
    return list(range(max(2, order - _ORDERS_AROUND), min(order + _ORDERS_AROUND, largest) + 1))


def _thresholds(network: CreditNetwork, current: float) -> list[float]:
    if current:
        return [current * factor for factor in _THRESHOLD_FACTORS]
    cuts = {float(f"{debt:.2g}") for debt in np.quantile(network.debt, _DEBT_QUANTILES)}
    return [0.0, *sorted(cuts)]


def _variants(
    base: Ranking,
    top: int,
    values: Iterable[float],
    current: float,
    solve: Callable[[float], Ranking],
    progress: Progress,
) -> tuple[Variant, ...]:
    found, values, usual = [], list(values), set(base.top(top))
    for done, value in enumerate(values):
        progress(done / len(values))
        try:
            ranking = base if value == current else solve(value)
        except HypercreditError as error:
            found.append(Variant(value, False, (), 0, {}, error.message))
            continue
        ranks = dict(zip(ranking.lenders, ranking.ranks.tolist(), strict=True))
        kept = len(usual.intersection(ranking.top(top)))
        found.append(Variant(value, value == current, ranking.top(top), kept, ranks))
    return tuple(found)
