from dataclasses import asdict
from itertools import combinations
from statistics import StatisticsError, correlation, fmean

import networkx as nx
import numpy as np
import pytest
from hypothesis import example, given

from core.errors import InputError
from core.network.credit import CreditNetwork
from core.network.projection import co_lenders, projection
from core.network.topology import lender_types, size_distribution, topology
from tests.core.tables import groups, network_of, tables
from tests.registers import loans_of, random_loans


def graph_of(loans):
    graph = nx.Graph()
    graph.add_weighted_edges_from(loans)
    return graph, sorted({lender for lender, _, _ in loans})


def pearson(pairs):
    try:
        return correlation([x for x, _ in pairs], [y for _, y in pairs])
    except StatisticsError:
        return None


@given(tables())
@example(groups("A"))
@example(groups("AB", "AB"))
@example(groups("AB", "BC", "CA", "Z"))
@example(list(random_loans(4, lenders=15, borrowers=90).itertuples(index=False)))
def test_the_statistics_are_those_of_networkx(loans):
    graph, lenders = graph_of(loans)
    borrowers = graph.nodes - set(lenders)
    projected = nx.bipartite.projected_graph(graph, lenders)
    strength, degree = graph.degree(weight="weight"), projected.degree
    sizes = sorted(graph.degree[f] for f in borrowers if graph.degree[f] > 1)
    expected = {
        "lenders": len(lenders),
        "borrowers": len(borrowers),
        "links": len(loans),
        "credit": graph.size("weight"),
        "lender_degree": fmean(graph.degree[i] for i in lenders),
        "borrower_degree": fmean(graph.degree[f] for f in borrowers),
        "bipartite_density": nx.bipartite.density(graph, lenders),
        "bipartite_clustering": fmean(nx.square_clustering(graph).values()),
        "bipartite_assortativity": pearson(
            [(graph.degree[i], graph.degree[f]) for i, f, _ in loans]
        ),
        "bipartite_assortativity_weighted": pearson(
            [(strength[i], strength[f]) for i, f, _ in loans]
        ),
        "projection_density": nx.density(projected) if len(lenders) > 1 else None,
        "projection_transitivity": nx.transitivity(projected),
        "projection_clustering": nx.average_clustering(projected),
        "projection_assortativity": nx.degree_assortativity_coefficient(projected)
        if len({count for _, count in degree if count}) > 1
        else None,
        "hyperedges": len({frozenset(graph[f]) for f in borrowers if graph.degree[f] > 1}),
        "hyperedge_mean_size": fmean(sizes) if sizes else None,
        "hyperedge_modal_size": max(sizes, key=sizes.count, default=None),
        "hyperedge_max_size": max(sizes, default=None),
    }
    assert asdict(topology(network_of(loans))) == pytest.approx(expected, abs=1e-11)


def test_strengths_equal_but_for_rounding_have_no_correlation():
    loans = groups({"A": 0.1}, {"A": 0.2}, {"B": 0.3})
    assert topology(network_of(loans)).bipartite_assortativity_weighted is None


@given(tables())
def test_the_three_weights_of_the_projection(loans):
    graph, lenders = graph_of(loans)
    network = network_of(loans)
    counted = nx.bipartite.weighted_projected_graph(graph, lenders)
    assert np.array_equal(projection(network, "borrowers"), nx.to_numpy_array(counted, lenders))
    assert np.array_equal(projection(network), nx.to_numpy_array(counted, lenders, weight=None))
    joint = projection(network, "exposure")
    assert not joint.diagonal().any()
    for (m, i), (n, j) in combinations(enumerate(lenders), 2):
        shared = nx.common_neighbors(graph, i, j)
        expected = sum(graph[i][f]["weight"] + graph[j][f]["weight"] for f in shared)
        assert joint[m, n] == joint[n, m] == expected


def test_an_unknown_weight_lists_the_three():
    with pytest.raises(InputError, match="binary, borrowers, exposure"):
        projection(network_of(groups("AB")), "jaccard")


def test_the_size_distribution_runs_from_two_with_no_gap():
    table = size_distribution(network_of(groups("A", "AB", "AB", "BC", "ABCD")))
    assert table.to_numpy().tolist() == [[2, 2, 3, 6], [3, 0, 0, 0], [4, 1, 1, 4]]
    assert size_distribution(network_of(groups("A"))).empty


def test_types_are_listed_by_share_of_credit_with_the_untyped_among_them():
    network = network_of(groups("AB", "A", {"C": 7}))
    table = lender_types(network, {"A": "bank", "B": "bank", "gone": "fund"})
    assert table.type.tolist() == ["", "bank"]
    assert table.iloc[:, 1:].to_numpy() == pytest.approx(np.array([[1, 0.7, 1], [2, 0.3, 1.5]]))


def test_co_lenders_are_the_others_that_share_a_borrower():
    network = CreditNetwork.from_links(loans_of(f="ABC", g="AB", h="CD", alone="E"))
    assert [co_lenders(network, lender) for lender in range(5)] == [2, 2, 3, 1, 0]
