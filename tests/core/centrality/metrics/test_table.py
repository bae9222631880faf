import random

import networkx as nx
import numpy as np
import pytest
import xgi
from hypothesis import given, settings
from hypothesis import strategies as st

from core.centrality.metrics import METRICS, rank
from core.errors import InputError, MetricError
from tests.core.literal import Month
from tests.core.tables import (
    NAMES,
    SPECTRAL,
    assert_literal,
    by_lender,
    groups,
    network_of,
    rank_or_none,
    tables,
)
from tests.registers import named_analysis, random_network

AWKWARD = {
    "one lender": groups("A", "A"),
    "no shared borrower": groups("A", "B", "B"),
    "one pair": groups({"A": 1, "B": 1000}),
    "one syndicate": groups({"A": 1, "B": 2, "C": 3, "D": 4}),
    "a ring, all tied": groups("AB", "BC", "CD", "DA"),
    "a star, on which power steps swing": groups("AB", "AC", "AD"),
    "islands of equal credit": groups("XY", "YZ", "AB", "BC"),
    "a lone giant beside a small pair": groups({"G": 1e9}, "AB"),
    "another main component for each family": groups(
        {"A": 100}, "AB", {"C": 9, "D": 9}, {"W": 8, "X": 8, "Y": 8, "Z": 8}
    ),
    "a bridge above the order": groups("AB", {"C": 2, "D": 2}, "ABCD"),
    "repeated and cancelled rows": [*groups("AB", "BC"), ("A", "f0", 4), ("C", "f1", -9)],
    "an even number of loans for the median": groups({"A": 1, "B": 2}, {"A": 9, "B": 20, "C": 1})
    + groups({"C": 50}),
}


def check_every_metric(loans, order):
    network, month = network_of(loans), Month(loans)
    for metric, row in METRICS.items():
        own = month.uplift_order() if row.order == "uplift" else month.modal_size()
        ranking = rank_or_none(network, metric, order)
        if ranking is None:
            assert month.ranking(metric, order or own or 2) is None
        else:
            assert ranking.order == ((order or own) if row.order else None)
            assert_literal(loans, ranking)


@pytest.mark.parametrize("order", [None, 2, 30])
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_tables_score_as_the_definitions_say(name, order):
    check_every_metric(AWKWARD[name], order)


@settings(max_examples=15)
@given(tables() | tables(st.just(1)), st.sampled_from([None, 2, 3, 19]))
def test_random_tables_score_as_the_definitions_say(loans, order):
    check_every_metric(loans, order)


def assert_same_rankings(loans, changed, rename=str, factor=1):
    one, other = network_of(loans), network_of(changed)
    for metric in METRICS:
        before, after = rank_or_none(one, metric), rank_or_none(other, metric)
        assert (before is None) == (after is None)
        if before:
            unit = factor if metric == "BIP_strength" else 1
            scores = {rename(i): score * unit for i, score in by_lender(before).items()}
            assert by_lender(after) == pytest.approx(scores, rel=1e-9, abs=0)
            ranks = {rename(i): place for i, place in by_lender(before, "ranks").items()}
            assert by_lender(after, "ranks") == ranks


@given(tables(), st.permutations(NAMES))
def test_relabelling_leaves_the_scores_alone(loans, names):
    # Only between islands of equal credit do identifiers decide.
    loans = [(i, f, amount + 0.5 ** (n / 3)) for n, (i, f, amount) in enumerate(loans)]
    rename = dict(zip(NAMES, names, strict=True)).get
    assert_same_rankings(loans, [(rename(i), f"{9 - int(f[1:])}", a) for i, f, a in loans], rename)


@given(tables(), st.integers(0, 99))
def test_row_order_leaves_the_scores_alone(loans, seed):
    assert_same_rankings(loans, random.Random(seed).sample(loans, len(loans)))


@given(tables(), st.sampled_from([1e-9, 0.001, 1 / 3, 1437.21, 1e15]))
def test_the_currency_unit_leaves_the_scores_alone(loans, factor):
    assert_same_rankings(loans, [(i, f, a * factor) for i, f, a in loans], factor=factor)


def test_the_eigenvector_is_that_of_networkx():
    network = random_network(0)
    weights = (network.exposures @ network.exposures.T).toarray()
    expected = nx.eigenvector_centrality_numpy(nx.from_numpy_array(weights), weight="weight")
    values = np.array(list(expected.values()))
    assert rank(network, "ONE_eigenvector").scores == pytest.approx(values / values.sum(), rel=1e-9)


EDGES = [[0, 1], [1, 2, 3], [0, 2, 4, 5], [3, 4], [1, 4, 5], [5, 6]]
LINKS = sum(map(len, EDGES))


@pytest.mark.parametrize(
    ("metric", "g", "phi", "psi"),
    [
        ("HIP_TH_lin", np.positive, np.positive, np.positive),
        ("HIP_TH_logexp", np.sqrt, np.log, lambda x: np.exp(x / LINKS)),
        ("HIP_TH_max", np.positive, lambda x: x**10, lambda x: x**0.1),
    ],
)
def test_node_and_edge_scores_of_equal_loans_are_those_of_xgi(metric, g, phi, psi):
    nodes, edges = xgi.node_edge_centrality(
        xgi.Hypergraph(EDGES), np.positive, g, phi, psi, max_iter=9999, tol=1e-14
    )
    network = network_of(groups(*EDGES))
    ranking = rank(network, metric)
    assert ranking.scores == pytest.approx([nodes[i] for i in range(7)], rel=1e-10)
    own = ranking.edge_scores[network.hypergraph.edge_of]
    assert own == pytest.approx([edges[e] for e in range(len(EDGES))], rel=1e-10)


def test_each_lender_left_out_is_named_with_its_reason():
    network = network_of(groups({"A": 9, "B": 9}, "CD", "S", "ABX"))
    ranking = rank(network, "HIP_HE_uplift_trad", order=2)
    assert {lender: str(why) for lender, why in ranking.excluded.items()} == {
        "C": "is in a separate group of 2 lenders",
        "D": "is in a separate group of 2 lenders",
        "S": "shares no borrower with another lender",
        "X": "is only in hyperedges above the uplift order, 2",
    }
    assert by_lender(ranking) == {"A": 0.5, "B": 0.5, "C": 0, "D": 0, "S": 0, "X": 0}
    assert ranking.ranks.tolist() == [1, 1, 3, 3, 3, 3]


def test_the_main_component_is_chosen_in_the_hyperedges_that_the_metric_uses():
    network = network_of(AWKWARD["another main component for each family"])
    metrics = ["ONE_eigenvector", "HIP_vec_cent", "HIP_HE_uplift_trad"]
    assert [rank(network, metric, order=2).top(1) for metric in metrics] == [("A",), ("W",), ("C",)]


def test_rounding_does_not_choose_between_islands_of_equal_credit():
    network = network_of(groups({"A": 0.15, "B": 0.15}, {"X": 0.1, "Y": 0.2}))
    assert set(rank(network, "HIP_vec_cent").excluded) == {"X", "Y"}


@pytest.mark.parametrize("name", ["demo", "fossil-financing", "eba-exposures"])
def test_ordinary_months_are_solved_with_no_warning(name):
    analysis = named_analysis(name)
    for month in analysis.months[::7]:
        assert not analysis.failures(month)
        assert max(ranking.error for ranking in analysis.rankings(month).values()) <= 1e-10


@pytest.mark.parametrize("metric", SPECTRAL)
def test_a_month_with_no_shared_borrower_says_which_metrics_apply(metric):
    with pytest.raises(MetricError, match=r"No borrower has two lenders.*amount lent"):
        rank(network_of(groups("A", "B")), metric)


def test_an_unknown_metric_lists_the_known_ones():
    with pytest.raises(InputError, match=r'no metric "pagerank".*BIP_degree.*HIP_HE_upproj_adj'):
        rank(network_of(groups("AB")), "pagerank")


@pytest.mark.parametrize("order", [1, 0, -3, 2.5, 1001, "3", True])
def test_an_impossible_order_gives_the_range(order):
    with pytest.raises(InputError, match="whole number from 2 to 1000"):
        rank(network_of(groups("AB")), "HIP_HE_upproj_adj", order=order)


def test_an_order_that_leaves_no_hyperedge_names_the_smallest_that_does():
    with pytest.raises(MetricError, match=r"order of 3 leaves no hyperedge.*order of 4 or more"):
        rank(network_of(groups("A", "ABCD")), "HIP_HE_uplift_adj", order=3)


def test_an_empty_top_is_refused():
    with pytest.raises(InputError, match="Choose 1 or more"):
        rank(network_of(groups("AB")), "BIP_degree").top(0)
