"""The cost of one iteration, and how the work grows with the register.

``python -m benchmarks.scale FIRMS LENDERS`` times each part on a whole register of that size.
"""

import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.harness import Result, best_of, duration, in_new_process, peak_mb, slower
from benchmarks.registers import paper_month, paper_shaped, whole_register
from core.centrality.metrics import METRICS, rank
from core.centrality.metrics.h_eigenvector import h_eigenvector
from core.centrality.metrics.uniform import UniformHypergraph
from core.centrality.numerics.component import main_component
from core.network.credit import CreditNetwork
from core.network.topology import topology
from core.stress.debtrank import top_impacts
from core.stress.model import PAPER_MODEL

_PAPERS_ORDER = 19


def run() -> Iterator[Result]:
    yield from map(_uplift_iteration, [False, True])
    (one, firms), _ = in_new_process(_paper_shaped, 1)
    (ten, more), peak = in_new_process(_paper_shaped, 10)
    work = "Ten times the firms: network, topology, eleven metrics and impacts, over one time"
    result = slower(work, ten, one, 15, f", {more:,} firms against {firms:,}")
    yield replace(result, peak_mb=peak, limit_mb=2000)


def _uplift_iteration(adjusted: bool) -> Result:
    network = CreditNetwork.from_links(paper_month())
    component = main_component(network, smallest=2, largest=_PAPERS_ORDER)
    uniform = UniformHypergraph(component, _PAPERS_ORDER, adjusted=adjusted)
    step = partial(uniform.step, h_eigenvector(uniform).logs)
    incidence = component.amounts.sign()
    products = [
        partial(m.__matmul__, np.ones(m.shape[1])) for m in (incidence, incidence.T.tocsr())
    ]

    def each(work: Callable[[], object]) -> float:
        return best_of(30, lambda: [work() for _ in range(100)])[0] / 100

    work = f"One uplift iteration ({'adj' if adjusted else 'trad'}), over a SciPy sparse product"
    return slower(work, each(step), min(map(each, products)), 10)


def _paper_shaped(times: int) -> tuple[float, int]:
    loans = paper_shaped(times)
    return min(sum(_parts(loans).values()) for _ in range(3)), loans.borrower.nunique()


def _parts(loans: pd.DataFrame) -> dict[str, float]:
    """The seconds that each part of a month's analysis takes."""
    seconds, rankings = {}, {}
    seconds["network"], network = best_of(1, lambda: CreditNetwork.from_links(loans))
    seconds["hyperedges"], _ = best_of(1, lambda: network.hypergraph)
    seconds["topology"], _ = best_of(1, lambda: topology(network))
    for metric in METRICS:
        seconds[metric], rankings[metric] = best_of(1, partial(rank, network, metric))
    seconds["impacts"], _ = best_of(1, lambda: top_impacts(network, rankings, 5, PAPER_MODEL))
    return seconds


if __name__ == "__main__":
    parts = _parts(table := whole_register(*map(int, sys.argv[1:])))
    for part, seconds in (parts | {"all": sum(parts.values())}).items():
        print(f"{part:20} {duration(seconds)}")
    print(f"{len(table):,} links, peak {peak_mb():,.0f} MB")
