"""A month's metrics, its topology, and `hypercredit rank` on 29 months, against networkx."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import correlation, fmean
from tempfile import TemporaryDirectory

import networkx as nx
import numpy as np
import pandas as pd

from benchmarks.harness import Result, best_of, command, faster, in_new_process, slower
from benchmarks.registers import paper_month
from core.centrality.metrics import METRICS, rank
from core.data.demo.generator import demo_register
from core.network.credit import CreditNetwork
from core.network.topology import topology


def run() -> Iterator[Result]:
    loans = paper_month()
    graph, lenders = _graph(loans)
    squares, clustering = best_of(2, lambda: fmean(nx.square_clustering(graph).values()))

    seconds, peak = in_new_process(_eleven_metrics)
    work = "Eleven metrics of a month, from its table: times faster than square_clustering"
    yield replace(faster(work, seconds, squares, 15), peak_mb=peak, limit_mb=500)

    seconds, peak = _rank_command()
    work = "hypercredit rank on a CSV of 29 months, whole process, over square_clustering"
    yield replace(slower(work, seconds, squares, 0.5), peak_mb=peak)

    rest, expected = best_of(2, lambda: _other_statistics(graph, lenders))
    seconds, found = best_of(7, lambda: topology(CreditNetwork.from_links(loans)))
    for name, value in (expected | {"bipartite_clustering": clustering}).items():
        np.testing.assert_allclose(getattr(found, name), value, rtol=1e-9, err_msg=name)
    work = "All topology statistics, from the table: times faster than networkx"
    yield faster(work, seconds, squares + rest, 100)


def _graph(loans: pd.DataFrame) -> tuple[nx.Graph, range]:
    """Nodes are integers, on which networkx is quickest."""
    links = CreditNetwork.from_links(loans).exposures.tocoo()
    graph, borrowers = nx.Graph(), links.shape[0] + links.col
    graph.add_weighted_edges_from(
        zip(links.row.tolist(), borrowers.tolist(), links.data.tolist(), strict=True)
    )
    return graph, range(links.shape[0])


def _eleven_metrics() -> float:
    loans = paper_month()

    def eleven() -> object:
        network = CreditNetwork.from_links(loans)
        return [rank(network, metric) for metric in METRICS]

    return best_of(5, eleven)[0]


def _rank_command() -> tuple[float, float]:
    """The time on the clock, since the command uses every core, and the peak memory."""
    demo = demo_register()
    months = pd.concat(demo.exposures(month).assign(month=month) for month in demo.months)
    with TemporaryDirectory() as folder:
        months.to_csv(file := Path(folder, "loans.csv"), index=False, float_format="%.0f")
        ran = command("rank", "--data", file, runs=3)
    rows = len(METRICS) * months.groupby("month").lender.nunique().sum()
    np.testing.assert_equal(ran.printed.count(b"\n"), 1 + rows)
    return ran.seconds, ran.peak_mb


def _other_statistics(graph: nx.Graph, lenders: range) -> dict[str, float]:
    links = [(lender, borrower) for lender in lenders for borrower in graph[lender]]
    projected = nx.bipartite.projected_graph(graph, lenders)

    def assortativity(weight: str | None) -> float:
        degree = dict(graph.degree(weight=weight))
        return correlation([degree[i] for i, _ in links], [degree[f] for _, f in links])

    return {
        "bipartite_density": nx.bipartite.density(graph, lenders),
        "bipartite_assortativity": assortativity(None),
        "bipartite_assortativity_weighted": assortativity("weight"),
        "projection_density": nx.density(projected),
        "projection_transitivity": nx.transitivity(projected),
        "projection_clustering": nx.average_clustering(projected),
        "projection_assortativity": nx.degree_assortativity_coefficient(projected),
    }
