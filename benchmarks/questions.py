"""The worst five against a month's rankings, and 200 resamples against one ranking."""

import multiprocessing
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from benchmarks.harness import Result, peak_mb
from benchmarks.registers import paper_month
from core.centrality.bootstrap.resampling import rank_intervals
from core.centrality.metrics import METRICS, rank
from core.network.credit import CreditNetwork
from core.stress.worst import Objective, worst_set

_COUNTS = ("BIP_degree", "BIP_strength")
_LIMIT_MB = 1000


def run() -> Iterator[Result]:
    # Each in a new process, so that its peak memory is its own.
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as pool:
        yield from pool.map(_worst_five, ["total", "amplified"])
        yield from pool.map(_resampling, METRICS)


def _worst_five(objective: Objective) -> Result:
    network = CreditNetwork.from_links(paper_month())

    def tops() -> list[tuple[str, ...]]:
        fresh = _unseen(network)
        return [rank(fresh, metric).top(5) for metric in METRICS]

    # The search starts from every metric's top, so its time includes the rankings.
    return _compare(
        f"The worst five by {objective} impact, over a month's eleven rankings",
        lambda: worst_set(_unseen(network), 5, objective, starts=tops()),
        tops,
        target=10,
    )


def _resampling(metric: str) -> Result:
    loans = paper_month()
    network = CreditNetwork.from_links(loans)
    # A count is only a sort once the network exists, so there both sides start from the table.
    start = (
        partial(CreditNetwork.from_links, loans) if metric in _COUNTS else partial(_unseen, network)
    )

    def resample() -> object:
        fresh = start()
        return rank_intervals(fresh, rank(fresh, metric), resamples=200)

    source = " (both from the table)" if metric in _COUNTS else ""
    work = f"200 resamples of {metric}, over that metric alone{source}"
    return _compare(work, resample, lambda: rank(start(), metric), target=120)


def _unseen(network: CreditNetwork) -> CreditNetwork:
    """The same exposures, with nothing worked out yet."""
    return CreditNetwork(network.lenders, network.borrowers, network.exposures)


def _compare(
    work: str, ours: Callable[[], object], base: Callable[[], object], *, target: float
) -> Result:
    """The best of each over alternating runs, so that a busy moment spoils neither side."""
    runs = [(_seconds(ours), min(_seconds(base) for _ in range(3))) for _ in range(3)]
    slow, quick = map(min, zip(*runs, strict=True))
    detail = f"{slow:.2f} s against {1000 * quick:.1f} ms"
    return Result(work, slow / quick, target, True, peak_mb(), _LIMIT_MB, detail)


def _seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started
