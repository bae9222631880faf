"""The hypergraph metrics against xgi's. Both sides start from a hypergraph already built."""

import math
import signal
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd
import xgi

from benchmarks.harness import Result, best_of, faster
from benchmarks.registers import paper_month
from core.arrays import Floats
from core.centrality.metrics import METRICS, rank
from core.centrality.numerics.component import main_component
from core.centrality.numerics.solver import TOLERANCE
from core.network.credit import CreditNetwork

Edges = Sequence[Sequence[int]]

_MINUTE = 60
_UNIFORM_SIZE = 5


def run() -> Iterator[Result]:
    members = main_component(CreditNetwork.from_links(paper_month()), smallest=2).amounts
    edges = [edge.tolist() for edge in np.split(members.indices, members.indptr[1:-1])]
    yield _uniform(np.bincount(members.indices), len(edges))
    yield from _node_and_edge(edges)

    np.random.default_rng(0).shuffle(edges)
    yield _within_a_minute(
        "Non-uniform H-eigenvector (xgi's is another uniformisation, to 1e-6; our slowest of four)",
        edges,
        partial(xgi.h_eigenvector_centrality, seed=0),
        [name for name, row in METRICS.items() if row.order],
    )
    yield _within_a_minute(
        "Line-graph centrality", edges, xgi.line_vector_centrality, ["HIP_vec_cent"]
    )


def _both(edges: Edges) -> tuple[CreditNetwork, xgi.Hypergraph]:
    """The connected part of these hyperedges, with loans of 1 and the lenders numbered alike."""

    def network_of(sets: Edges) -> CreditNetwork:
        rows = [(f"{lender:04}", f, 1) for f, edge in enumerate(sets) for lender in edge]
        return CreditNetwork.from_links(
            pd.DataFrame(rows, columns=["lender", "borrower", "amount"])
        )

    members = main_component(network_of(edges)).amounts
    connected = [edge.tolist() for edge in np.split(members.indices, members.indptr[1:-1])]
    network = network_of(connected)
    np.testing.assert_equal(len(network.hypergraph.sizes), len(connected))
    # Given lists, xgi's line-graph centrality ends in a KeyError.
    return network, xgi.Hypergraph(list(map(set, connected)))


def _uniform(reach: Floats, count: int) -> Result:
    random = np.random.default_rng(0)
    drawn = (
        random.choice(len(reach), _UNIFORM_SIZE, False, reach / reach.sum()) for _ in range(99_999)
    )
    edges: set[tuple[int, ...]] = set()
    while len(edges) < count:
        edges.add(tuple(sorted(next(drawn))))
    network, hypergraph = _both(sorted(edges))
    solve = partial(xgi.uniform_h_eigenvector_centrality, hypergraph, max_iter=10_000, seed=0)
    return _same_accuracy("Uniform H-eigenvector", network, "HIP_HE_uplift_trad", solve, 20)


def _node_and_edge(edges: Edges) -> Iterator[Result]:
    network, hypergraph = _both(edges)
    links, same = network.exposures.nnz, np.positive
    for metric, functions in {
        "HIP_TH_lin": (same, same, same, same),
        "HIP_TH_logexp": (same, np.sqrt, np.log, lambda x: np.exp(x / links)),
        "HIP_TH_max": (same, same, lambda x: x**10, lambda x: x**0.1),
    }.items():

        def solve(tol: float, functions: Sequence[object] = functions) -> dict[int, float]:
            return xgi.node_edge_centrality(hypergraph, *functions, max_iter=10_000, tol=tol)[0]

        yield _same_accuracy(f"Node and edge centrality, {metric}", network, metric, solve, 3)


def _same_accuracy(
    work: str,
    network: CreditNetwork,
    metric: str,
    solve: Callable[..., dict[int, float]],
    target: float,
) -> Result:
    """xgi gets the loosest tolerance at which its every score is within 1e-10 of ours."""
    ours, ranking = best_of(15, lambda: rank(network, metric))
    for tolerance in 10.0 ** -np.arange(9, 17):
        found = solve(tol=tolerance)
        scores = np.array([found[node] for node in range(len(found))])
        if np.abs(scores / ranking.scores - 1).max() <= TOLERANCE:
            theirs, _ = best_of(5, partial(solve, tol=tolerance))
            note = f", {len(network.borrowers):,} hyperedges"
            return faster(f"{work}: times faster than xgi", ours, theirs, target, note)
    raise ArithmeticError(f"xgi does not agree with {metric} at any tolerance.")


def _within_a_minute(
    work: str, edges: Edges, solve: Callable[[xgi.Hypergraph], object], metrics: Sequence[str]
) -> Result:
    """Take more and more of the month's hyperedges, until xgi needs nearly a minute."""
    finished, too_many, size = [(1, 1e-6)], math.inf, 40
    while size > 1.1 * finished[-1][0] and finished[-1][1] < 0.75 * _MINUTE:
        if seconds := _seconds_or_none(partial(solve, _both(edges[:size])[1])):
            finished.append((size, seconds))
        else:
            too_many = size
        (smaller, quicker), (last, seconds) = finished[-2:]
        power = max(1, math.log(seconds / quicker) / math.log(last / smaller))
        aim = last * min(4, (0.9 * _MINUTE / seconds) ** (1 / power))
        size = int(min(aim, math.sqrt(last * too_many), len(edges)))
    size, theirs = finished[-1]
    network, _ = _both(edges[:size])
    ours = max(best_of(9, partial(rank, network, metric))[0] for metric in metrics)
    note = f", {size:,} of the month's {len(edges):,} hyperedges"
    return faster(f"{work}: times faster than xgi", ours, theirs, 200, note)


def _seconds_or_none(work: Callable[[], object]) -> float | None:
    def give_up(*_: object) -> None:
        raise TimeoutError

    signal.signal(signal.SIGPROF, give_up)
    signal.setitimer(signal.ITIMER_PROF, _MINUTE)
    try:
        # xgi warns when it stops unconverged. Such a run counts as finished, in its favour.
        with warnings.catch_warnings(action="ignore"):
            return best_of(1, work)[0]
    except TimeoutError:
        return None
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
