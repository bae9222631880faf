import numpy as np
import pytest
import xgi
from scipy import sparse

from core.centrality.metrics import rank, vectorial
from core.centrality.numerics import line_graph
from core.centrality.numerics.component import main_component
from core.centrality.numerics.line_graph import LineGraph
from core.centrality.numerics.solver import leading_eigenvector
from core.errors import MetricError
from tests.core.tables import groups, network_of


def random_groups(seed, lenders, count, largest, skew=1.0, prefix="L"):
    random = np.random.default_rng(seed)
    odds = np.arange(1, lenders + 1) ** -float(skew)
    sizes = random.integers(2, largest + 1, count)
    drawn = (random.choice(lenders, size, False, odds / odds.sum()) for size in sizes)
    return [[f"{prefix}{i:03}" for i in group] for group in drawn]


def tail(start, end, length):
    names = [start, *(f"T{n:03}" for n in range(length)), end]
    return [names[n : n + 2] for n in range(length + 1)]


def members_of(sets):
    return main_component(network_of(groups(*sets)), smallest=2).amounts.sign()


def test_scores_and_their_split_by_size_are_those_of_xgi():
    edges = [[0, 1], [1, 2, 3], [0, 2, 4, 5], [3, 4], [1, 4, 5], [5, 6]]
    found = xgi.line_vector_centrality(xgi.Hypergraph(edges))
    expected = np.array([found[node] for node in range(7)])
    network = network_of(groups(*edges))
    ranking = rank(network, "HIP_vec_cent")
    by_size = vectorial.vectorial_by_size(network, ranking.edge_scores)
    assert by_size[:, 2:] == pytest.approx(expected / expected.sum(), abs=1e-5)
    assert by_size.sum(axis=1) == pytest.approx(ranking.scores)


@pytest.mark.parametrize(
    ("lenders", "count", "largest", "skew"),
    [(2, 1, 2, 0), (6, 40, 6, 0), (40, 700, 25, 1), (200, 900, 3, 0), (60, 500, 12, 0)],
)
@pytest.mark.parametrize("mostly", [-1, 1], ids=["mixed pairs by sets", "mixed pairs listed"])
def test_the_product_is_that_of_the_whole_line_graph(
    lenders, count, largest, skew, mostly, monkeypatch
):
    monkeypatch.setattr(line_graph, "_MOSTLY", mostly)
    monkeypatch.setattr(line_graph, "_ENTRIES_AT_ONCE", 50)
    members = members_of(random_groups(0, lenders, count, largest, skew))
    scores = 10 ** np.random.default_rng(1).uniform(-30, 0, members.shape[0])
    expected = (members @ members.T).sign() @ scores
    assert LineGraph(members).times(scores) == pytest.approx(expected, rel=1e-12, abs=0)


SHAPES = {
    "dense": random_groups(0, 30, 500, 8),
    "sparse": random_groups(0, 150, 500, 3, skew=0),
    "two communities": [
        *random_groups(1, 20, 260, 4),
        *random_groups(2, 20, 260, 4, prefix="M"),
        ["L019", "M019"],
    ],
    "a tail below float64": random_groups(0, 12, 500, 6) + tail("L000", "Z", 150),
}


@pytest.mark.parametrize("name", SHAPES)
def test_the_method_for_large_networks_agrees_with_newton_on_the_whole_graph(name, monkeypatch):
    monkeypatch.setattr(vectorial, "_HELD_IF_NARROW", 0)
    members = members_of(SHAPES[name])
    assert members.shape[0] > vectorial._HELD_WHOLE
    found = vectorial.line_graph_eigenvector(members, 1e-11)
    expected = leading_eigenvector(sparse.csr_array(members @ members.T).sign())
    assert found.logs == pytest.approx(expected.logs, rel=0, abs=1e-10)
    assert found.error <= 1e-10


def test_twins_joined_by_a_long_tail_score_alike_or_if_too_large_are_refused(monkeypatch):
    twins = random_groups(1, 20, 200, 4) + random_groups(1, 20, 200, 4, prefix="M")
    network = network_of(groups(*twins, *tail("L000", "M000", 12)))
    scores = rank(network, "HIP_vec_cent").scores
    assert scores[:20] == pytest.approx(scores[20:40], rel=1e-12)
    monkeypatch.setattr(vectorial, "_HELD_IF_NARROW", 0)
    with pytest.raises(MetricError, match="did not converge"):
        rank(network, "HIP_vec_cent")


def test_a_line_graph_too_large_for_memory_is_refused_with_a_remedy(monkeypatch):
    monkeypatch.setattr(line_graph, "_MOST_ENTRIES", 1000)
    with pytest.raises(MetricError, match=r"too large to hold\. Set a higher minimum debt"):
        rank(network_of(groups(*random_groups(0, 60, 500, 12, skew=0))), "HIP_vec_cent")
