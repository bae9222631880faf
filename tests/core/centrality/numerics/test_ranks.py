import numpy as np
import pytest
from scipy import sparse, stats

from core.centrality.agreement import agreement
from core.centrality.metrics import METRICS, rank
from core.centrality.numerics.logspace import log_image, log_product
from core.centrality.numerics.ranks import exact_ranks, ranks_of
from tests.core.tables import groups, network_of
from tests.registers import random_network


def rankings_of(network, metrics=METRICS):
    return {metric: rank(network, metric) for metric in metrics}


def test_scores_tie_within_a_billionth_and_a_rank_counts_those_ahead():
    scores = np.array([1, 1 + 7e-10, 1 + 14e-10, 0.5, 1e-200, 1.1e-200])
    assert ranks_of(np.log(scores)).tolist() == [2, 1, 1, 4, 6, 5]


def test_tied_lenders_are_listed_by_credit_then_by_code_point():
    ranking = rank(
        network_of(groups({"a": 1, "É": 1, "Z": 1, "9": 1, "10": 1, "z": 2})), "BIP_degree"
    )
    assert ranking.to_frame().lender.tolist() == ["z", "10", "9", "Z", "a", "É"]
    assert set(ranking.ranks) == {1}


def test_credit_that_differs_only_by_rounding_does_not_order_a_tie():
    loans = groups({"A": 0.15, "B": 0.1}, {"A": 0.15, "B": 0.2})
    assert rank(network_of(loans), "BIP_degree").top(2) == ("A", "B")


def test_a_lead_is_found_thousands_of_orders_of_magnitude_below_the_shared_term():
    holds = sparse.csr_array([[1, 0, 0, 0], [1, 1, 0, 0], [1, 0, 1, 0], [1, 0, 1, 1]])
    ranks, deciding = exact_ranks(np.zeros(4), holds, np.array([0, -3000.0, -2999.9, -9000]))
    assert ranks.tolist() == [4, 3, 2, 1]
    assert deciding.tolist() == [0, 0, 0, 0]


@pytest.mark.parametrize("span", [1, 700, 5000])
def test_products_in_logarithms_keep_every_row(span):
    random = np.random.default_rng(span)
    matrix = sparse.random_array((60, 60), density=0.03, rng=random) + sparse.eye_array(60)
    logs = random.uniform(-span, 0, 60)
    with np.errstate(divide="ignore"):
        expected = np.logaddexp.reduce(np.log(matrix.toarray()) + logs, axis=1)
    assert log_product(matrix.tocsr(), logs) == pytest.approx(expected, rel=1e-13, abs=1e-13)
    assert log_image(matrix.dot, logs) == pytest.approx(expected, rel=1e-13, abs=1e-13)


@pytest.mark.parametrize("lenders", [9, 230])
def test_kendall_is_scipys_tau_b_and_overlap_counts_shared_members(lenders):
    rankings = rankings_of(random_network(2, lenders=lenders, borrowers=25))
    assert len(set(rankings["BIP_degree"].ranks)) < lenders
    for row in agreement([rankings]).to_frame().itertuples():
        one, other = rankings[row.metric_a], rankings[row.metric_b]
        assert row.kendall == pytest.approx(stats.kendalltau(one.ranks, other.ranks).statistic)
        assert row.overlap == len(set(one.top(20)) & set(other.top(20))) / min(20, lenders)


def test_the_mean_is_over_the_months_in_which_a_pair_is_defined():
    pair = ["BIP_degree", "BIP_strength"]
    alike = rankings_of(network_of(groups("A", "AB")), [*pair, "HIP_TH_lin"])
    opposed = rankings_of(network_of(groups("A", "A", {"B": 9})), pair)
    all_tied = rankings_of(network_of(groups("A", {"B": 9})), pair)
    found = agreement([alike, alike, opposed, all_tied], top=1)
    assert found.metrics == (*pair, "HIP_TH_lin")
    assert found.kendall[0].tolist() == pytest.approx([1, 1 / 3, 1])
    assert found.overlap[0].tolist() == pytest.approx([1, 3 / 4, 1])
    assert np.isnan(agreement([all_tied]).kendall[0, 1])
