import math
from itertools import combinations, permutations

import numpy as np
import pytest
import xgi

from core.centrality.metrics import rank, rank_again
from core.centrality.metrics.uniform import UniformHypergraph
from core.centrality.numerics.component import main_component
from core.centrality.numerics.symmetric import without_each, without_pairs
from tests.core.literal import mp
from tests.core.tables import assert_literal, by_lender, groups, network_of
from tests.registers import random_network

UNEVEN = [
    {"A": 9, "B": 2},
    {"B": 4, "C": 7, "D": 1},
    {"A": 3, "C": 5, "D": 8, "E": 2},
    {"D": 6, "E": 1},
    {"D": 2, "E": 3},
    {"A": 1, "B": 2, "C": 3, "D": 4, "E": 5},
    {"A": 30},
]


def tensor_scores(debts, order, *, adjusted, project):
    """Fill the whole tensor of Contreras-Aso, Criado and Romance, and contract it until still."""
    lenders = sorted({lender for owed in debts for lender in owed})
    unit = np.median([amount for owed in debts for amount in owed.values()])
    star = len(lenders)
    tensor = np.zeros((star + 1,) * order)
    for edge in {frozenset(owed) for owed in debts if len(owed) > 1}:
        lent = {i: sum(owed[i] for owed in debts if set(owed) == edge) for i in edge}
        if len(edge) > order and not project:
            continue
        for part in combinations(edge, k := min(order, len(edge))):
            weight = math.prod(lent[i] / unit for i in part) if adjusted else sum(lent.values())
            weight *= math.factorial(order - k) * math.factorial(k) / math.factorial(order)
            for cell in set(permutations([*map(lenders.index, part), *[star] * (order - k)])):
                tensor[cell] += weight
    scores = np.ones(star + 1)
    for _ in range(1500):
        product = tensor
        for _ in range(order - 1):
            product = product @ scores
        scores = np.sqrt(scores * product ** (1 / (order - 1)))
        scores /= scores.sum()
    return scores[:star] / scores[:star].sum()


@pytest.mark.parametrize("order", [2, 3, 4, 5, 6])
@pytest.mark.parametrize("weights", ["trad", "adj"])
@pytest.mark.parametrize("method", ["uplift", "upproj"])
def test_scores_are_those_of_the_explicit_tensor(method, weights, order):
    debts = [*UNEVEN, {"B": 3, "C": 2}, {"C": 1, "D": 1}]
    expected = tensor_scores(debts, order, adjusted=weights == "adj", project=method == "upproj")
    ranking = rank(network_of(groups(*debts)), f"HIP_HE_{method}_{weights}", order=order)
    assert ranking.scores == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize(
    ("order", "expected"),
    [
        (2, [0.045150, 0.177650, 0.168501, 0.242674, 0.242674, 0.123351]),
        (3, [0.020961, 0.206924, 0.206843, 0.221565, 0.221565, 0.122142]),
        (4, [0.058847, 0.207390, 0.207053, 0.210487, 0.210487, 0.105737]),
        (5, [0.102939, 0.188628, 0.186765, 0.193525, 0.193525, 0.134618]),
    ],
)
def test_the_check_values_of_the_methods(order, expected):
    debts = [dict.fromkeys(edge, 12 / len(edge)) for edge in ("12", "2345", "456")]
    ranking = rank(network_of(groups(*debts)), "HIP_HE_upproj_trad", order=order)
    assert ranking.scores == pytest.approx(expected, abs=5.1e-7)
    assert ranking.ranks[3] == ranking.ranks[4] == 1


@pytest.mark.parametrize("metric", ["uplift_trad", "uplift_adj", "upproj_trad", "upproj_adj"])
@pytest.mark.parametrize("size", [3, 5])
def test_a_uniform_hypergraph_of_equal_loans_scores_as_in_xgi(metric, size):
    random = np.random.default_rng(size)
    edges = {"".join(sorted(random.choice(list("ABCDEFGHIJ"), size, False))) for _ in range(20)}
    hypergraph = xgi.Hypergraph([list(edge) for edge in sorted(edges)])
    expected = xgi.uniform_h_eigenvector_centrality(hypergraph, max_iter=999, tol=1e-14, seed=0)
    ranking = rank(network_of(groups(*sorted(edges))), f"HIP_HE_{metric}")
    assert ranking.order == size
    assert by_lender(ranking) == pytest.approx(expected, rel=1e-10)


def test_one_huge_syndicate_leaves_equal_scores_and_still_a_true_order():
    syndicate = dict.fromkeys("ABCDEFGH", 1e9)
    loans = groups(syndicate, {"C": 9, "X": 9}, {"G": 5, "X": 5}, {"E": 2, "Y": 2}, *["XY"] * 9)
    network = network_of(loans)
    ranking = rank(network, "HIP_HE_uplift_adj")
    assert np.ptp(ranking.scores[:8]) < 1e-15
    assert ranking.top(3) == ("C", "G", "E")
    assert_literal(loans, ranking)
    assert set(ranking.thin_leads) == set(syndicate)
    (edge,) = set(ranking.thin_leads.values())
    assert [network.lenders[i] for i in network.hypergraph.members(edge)] == list(syndicate)


def test_lenders_in_the_same_hyperedges_tie_and_hold_no_thin_lead():
    ranking = rank(network_of(groups({"A": 1, "B": 50, "C": 2}, "CD")), "HIP_HE_uplift_adj")
    ranks = by_lender(ranking, "ranks")
    assert ranks["A"] == ranks["B"]
    assert ranking.top(4).index("B") == ranking.top(4).index("A") - 1
    assert not ranking.thin_leads


@pytest.mark.parametrize("adjusted", [False, True])
@pytest.mark.parametrize("order", [2, 3, 9])
def test_the_jacobian_is_the_derivative_of_the_step(order, adjusted):
    component = main_component(random_network(1, lenders=12), smallest=2)
    uniform = UniformHypergraph(component, order, adjusted=adjusted)
    logs = np.random.default_rng(0).normal(size=uniform.nodes)
    nudges = 1e-5 * np.eye(uniform.nodes)
    slopes = np.array([uniform.step(logs + n) - uniform.step(logs - n) for n in nudges]).T / 2e-5
    off = nudges == 0
    assert uniform.jacobian(logs)[off] == pytest.approx(slopes[off], abs=1e-8)


@pytest.mark.parametrize("adjusted", [False, True])
@pytest.mark.parametrize("order", [3, 5])
@pytest.mark.parametrize("span", [1, 30, 100, 900])
def test_a_step_is_the_same_without_logarithms_or_else_uses_them(span, order, adjusted):
    component = main_component(random_network(1, lenders=12), smallest=2)
    uniform = UniformHypergraph(component, order, adjusted=adjusted)
    logs = np.random.default_rng(0).uniform(-span, span, uniform.nodes)
    assert uniform.sums_plainly
    plain = uniform.step(logs)
    uniform.sums_plainly = False
    assert plain == pytest.approx(uniform.step(logs), rel=0, abs=1e-14 * (10 + span))


@pytest.mark.parametrize("span", [1, 40, 900])
@pytest.mark.parametrize("degree", [0, 1, 3, 6])
def test_symmetric_polynomials_are_sums_over_subsets_at_any_magnitude(degree, span):
    logs = np.random.default_rng(degree).uniform(-span, span, 8)
    padded = np.append(logs, -np.inf)[:, None]
    each, pairs = without_each(padded, degree)[:, 0], without_pairs(padded, degree)[..., 0]
    for places in [(0,), (3,), (7,), (0, 1), (0, 7), (5, 2), (7, 6)]:
        subsets = combinations(map(mp.exp, np.delete(logs, places).tolist()), degree)
        expected = float(mp.log(mp.fsum(map(mp.fprod, subsets))))
        found = (each if len(places) == 1 else pairs)[places]
        assert found == pytest.approx(expected, rel=1e-13, abs=1e-13 * span)


@pytest.mark.parametrize("metric", ["HIP_HE_uplift_adj", "HIP_HE_upproj_trad", "HIP_vec_cent"])
def test_a_rough_ranking_is_close_and_keeps_the_order(metric):
    network = random_network(3, lenders=25, borrowers=900)
    exact = rank(network, metric, order=4)
    rough = rank_again(network, exact)
    assert rough.scores == pytest.approx(exact.scores, rel=1e-5)
    assert (rough.order, rough.ranks.tolist()) == (exact.order, exact.ranks.tolist())
    assert rough.error > exact.error
