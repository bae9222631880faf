"""A register under one set of settings: every result, by month, computed once."""

import hashlib
import json
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import cached_property
from itertools import compress
from typing import TypeVar

from core.centrality.agreement import Agreement, agreement
from core.centrality.metrics import METRICS, find_metric, rank
from core.centrality.ranking import Ranking
from core.data.model.register import Register
from core.data.model.settings import Settings
from core.errors import EmptyMonthError, InputError, Message, MetricError
from core.keys import key_text
from core.memo import InMemory, Memo
from core.network.credit import CreditNetwork
from core.network.orders import covering_order, modal_size
from core.network.threshold import above_threshold, coverage
from core.network.topology import Topology, topology
from core.parallel import parallel_map
from core.stress.debtrank import Impact, top_impacts
from core.stress.model import Channel, StressModel, given_model
from core.supervision.book import Book, build_book

T = TypeVar("T")

# What a loan takes in a network or a book, with all that they work out and keep.
_BYTES_PER_LOAN = 90


def network_memo(megabytes: float = 350) -> Memo:
    """Room for months' networks and books, which several analyses may share.

    The default holds some 140 networks of the paper's size, or 11 of a whole register. There is
    always room for the networks and books of two months, which one page may need together.
    """

    def weigh(kept: tuple[CreditNetwork, float] | Book) -> int:
        held = kept if isinstance(kept, Book) else kept[0]
        return _BYTES_PER_LOAN * int(held.exposures.nnz)

    return InMemory(megabytes * 2**20, weigh, fewest=4)


class Analysis:
    """A register under one set of settings. Each result is computed once, when first asked for.

    Args:
        register: From :func:`open_register` or :func:`demo_register`.
        settings: The threshold, prices and orders. By default those stored with the register.
        memo: Keeps the results. By default they stay in memory.
        networks: Keeps the months' networks and books. Analyses that share one share its bound.
            By default each has 350 MB of its own.

    Attributes:
        months: Every month of the register, as ``YYYY-MM``, earliest first. Methods take one.

    Raises:
        InputError: From a method, for an unknown month or metric, or a month that the threshold
            empties.
        MetricError: From :meth:`ranking`, if the metric has no trustworthy value in that month.

    >>> import hypercredit
    >>> analysis = hypercredit.Analysis(hypercredit.demo_register())
    >>> len(analysis.months), len(analysis.ranking("2024-10", "BIP_strength").top(5))
    (29, 5)
    """

    def __init__(
        self,
        register: Register,
        settings: Settings | None = None,
        *,
        memo: Memo | None = None,
        networks: Memo | None = None,
    ) -> None:
        self.register = register
        self.settings = settings or register.settings
        self._memo = memo or InMemory()
        self._networks = networks or network_memo()

    @property
    def months(self) -> tuple[str, ...]:
        return self.register.months

    def month(self, month: str | None = None) -> str:
        """Check that the register has ``month``; without one, give the latest."""
        if month is None:
            return self.months[-1]
        if month not in self.months:
            raise InputError(
                'There is no month "{name}" in the data. Choose from: {choices}.',
                name=month,
                choices=", ".join(self.months),
            )
        return month

    def populated_months(self) -> tuple[str, ...]:
        """The months in which some borrower passes the threshold. If there is none, say why."""
        if not self.settings.min_debt:
            return self.months
        months = self.memoize(["months"], self._populated)
        if not months:
            self.network(self.months[-1])
        return months

    def previous_month(self, month: str) -> str | None:
        """The last month before this one that has a network."""
        return max((one for one in self.populated_months() if one < month), default=None)

    def by_month(self, work: Callable[[str], T]) -> dict[str, T]:
        """Do ``work``, such as :meth:`rankings`, for every populated month, on several cores."""
        months = self.populated_months()
        return dict(zip(months, parallel_map(work, months), strict=True))

    def memoize(self, key: Sequence[object], compute: Callable[[], T]) -> T:
        """Keep a result under this data, these settings and ``key``, of plain or frozen values."""
        text = key_text([self._identity, *key])
        return self._memo(hashlib.sha256(text.encode()).hexdigest(), compute)

    remember = memoize  # Its released name.

    def network(self, month: str) -> CreditNetwork:
        """The month's network above the threshold, in base-month prices."""
        return self._cut(month)[0]

    def book(self, month: str) -> Book:
        """Every loan of the month, before the threshold, with grades, capital and claims."""
        month = self.month(month)
        key = f"book {month} {self._identity}"
        return self._networks(key, lambda: build_book(self.register, self.settings, month))

    def coverage(self, month: str) -> float:
        """The share of the month's credit that the threshold keeps."""
        return self.memoize(["coverage", month], lambda: self._cut(month)[1])

    def topology(self, month: str) -> Topology:
        return self.memoize(["topology", month], lambda: topology(self.network(month)))

    def uplift_order(self) -> int | None:
        """The order set by the user, or else the smallest that covers 80% of every month."""
        return self.settings.uplift_order or self.memoize(["uplift order"], self._covering_order)

    def projection_order(self, month: str) -> int | None:
        """The order set by the user, or else the month's modal size."""
        return self.settings.projection_order or modal_size(self.network(month))

    def order(self, month: str, metric: str) -> int | None:
        """The order at which a metric is solved, if it has one."""
        kind = find_metric(metric).order
        if kind == "uplift":
            return self.uplift_order()
        return self.projection_order(month) if kind else None

    def ranking(self, month: str, metric: str) -> Ranking:
        """One metric's ranking. Raises :class:`MetricError` where it has none."""
        outcome = self._outcome(month, find_metric(metric).name)
        if isinstance(outcome, Message):
            raise MetricError(outcome)
        return outcome

    def rankings(self, month: str) -> dict[str, Ranking]:
        """The ranking of every metric that has one. :meth:`failures` explains the others."""
        outcomes = {metric: self._outcome(month, metric) for metric in METRICS}
        return {name: found for name, found in outcomes.items() if isinstance(found, Ranking)}

    def failures(self, month: str) -> dict[str, Message]:
        """Why each metric missing from :meth:`rankings` could not be computed."""
        outcomes = {metric: self._outcome(month, metric) for metric in METRICS}
        return {name: found for name, found in outcomes.items() if isinstance(found, Message)}

    def agreement(self, month: str | None = None, *, top: int = 20) -> Agreement:
        """How far the metrics agree in one month or, without one, on average over all."""

        def compare() -> Agreement:
            if month is None:
                return agreement(self.by_month(self.rankings).values(), top=top)
            return agreement([self.rankings(month)], top=top)

        return self.memoize(["agreement", month, top], compare)

    def impacts(
        self,
        month: str,
        *,
        top: int = 5,
        channel: Channel = "hypergraph",
        model: StressModel | None = None,
    ) -> dict[str, Impact]:
        """What the failure of each metric's ``top`` lenders would do (Figure 9)."""
        model = given_model(model, channel)
        return self.memoize(
            ["impacts", month, top, model],
            lambda: top_impacts(self.network(month), self.rankings(month), top, model),
        )

    @cached_property
    def _identity(self) -> str:
        settings = asdict(self.settings)
        text = json.dumps([self.register.checksum, settings], sort_keys=True, default=float)
        return hashlib.sha256(text.encode()).hexdigest()

    def _cut(self, month: str) -> tuple[CreditNetwork, float]:
        month = self.month(month)
        key = f"network {month} {self._identity}"
        return self._networks(key, lambda: self._apply_threshold(month))

    def _apply_threshold(self, month: str) -> tuple[CreditNetwork, float]:
        whole = CreditNetwork.from_links(self.register.exposures(month))
        prices = self.settings.price_level(month, latest=self.months[-1])
        try:
            kept = above_threshold(whole, self.settings.min_debt or 0, prices)
        except EmptyMonthError as error:
            raise EmptyMonthError("{month}: {why}", month=month, why=error.message) from error
        return kept, coverage(whole, kept, prices)

    def _covering_order(self) -> int | None:
        orders = self.by_month(lambda month: covering_order(self.network(month)))
        return max(filter(None, orders.values()), default=None)

    def _populated(self) -> tuple[str, ...]:
        return tuple(compress(self.months, parallel_map(self._is_populated, self.months)))

    def _is_populated(self, month: str) -> bool:
        try:
            self.network(month)
        except EmptyMonthError:
            return False
        return True

    def _outcome(self, month: str, metric: str) -> Ranking | Message:
        def solve() -> Ranking | Message:
            try:
                return rank(self.network(month), metric, order=self.order(month, metric))
            except MetricError as error:
                return error.message

        return self.memoize(["ranking", month, metric], solve)
