"""Where power steps creep or numbers leave float64, an answer is right or says that it is not."""

import numpy as np
import pytest

from core.centrality.metrics import rank
from core.centrality.numerics import solver
from core.errors import MetricError
from tests.core.literal import Month, mp
from tests.core.tables import SPECTRAL, assert_literal, by_lender, groups, network_of


@pytest.fixture(autouse=True, params=[400, 0], ids=["as few lenders", "as many lenders"])
def either_way(request, monkeypatch):
    """Power steps alone, which many lenders try first, must never pass a creep for an answer."""
    monkeypatch.setattr(solver, "_MANY_NODES", request.param)


def two_communities(difference, link):
    shape = [{"0": 5, "1": 3, "2": 2}, {"0": 4, "1": 1}, {"1": 2, "2": 7}]
    debts = [
        {side + i: amount * weight for i, amount in owed.items()}
        for side, weight in (("A", 1), ("B", 1 + difference))
        for owed in shape
    ]
    return groups(*debts, {"A2": link, "B1": link})


def chain(amounts):
    return groups(*({f"L{n:03}": a, f"L{n + 1:03}": a} for n, a in enumerate(amounts)))


@pytest.mark.parametrize("metric", SPECTRAL)
@pytest.mark.parametrize(("difference", "link"), [(1e-2, 1e-9), (1e-3, 1e-3), (1e-6, 1e-4)])
def test_two_almost_separate_communities_of_nearly_equal_weight(metric, difference, link):
    loans = two_communities(difference, link)
    ranking = rank(network_of(loans), metric)
    assert_literal(loans, ranking)
    assert difference < 1e-3 or not ranking.warning


@pytest.mark.parametrize("metric", SPECTRAL)
def test_exact_twins_are_balanced_however_weak_their_link(metric):
    loans = [*two_communities(0, 1e-12)[:-1], ("B2", "f6", 1e-12)]
    ranking = rank(network_of(loans), metric)
    assert not ranking.warning
    assert_literal(loans, ranking)


def test_equal_syndicates_are_twins_by_their_credit_and_not_once_adjusted_for_their_shares():
    uneven = dict(zip("STUVWXYZ", [1, 1, 1, 1, 1, 1, 1, 9], strict=True))
    network = network_of(groups(dict.fromkeys("ABCDEFGH", 2), uneven, "HS"))
    traditional = rank(network, "HIP_HE_uplift_trad")
    assert traditional.scores == pytest.approx(np.full(16, 1 / 16), rel=1e-10)
    assert traditional.ranks.tolist() == [2] * 7 + [1, 1] + [2] * 7
    assert rank(network, "HIP_HE_uplift_adj").scores[:8].sum() > 0.99


def test_an_answer_short_of_the_tolerance_states_its_accuracy():
    ranking = rank(network_of(two_communities(1e-7, 1e-4)), "ONE_eigenvector")
    assert 1e-10 < ranking.error <= 1e-6
    assert f"right only to a relative {ranking.error:.0e}" in str(ranking.warning)


@pytest.mark.parametrize("metric", ["ONE_eigenvector", "HIP_TH_lin", "HIP_HE_upproj_adj"])
def test_a_balance_that_rounding_would_decide_is_refused(metric):
    with pytest.raises(MetricError, match="did not converge"):
        rank(network_of(two_communities(1e-14, 1e-9)), metric)


def test_a_solver_that_runs_out_of_steps_says_so(monkeypatch):
    monkeypatch.setattr(solver, "_NEWTON_STEPS", 1)
    monkeypatch.setattr(solver, "_MOST_PLAIN_STEPS", 1)
    with pytest.raises(MetricError, match="did not converge"):
        rank(network_of(chain([1] * 60)), "HIP_HE_uplift_trad")


@pytest.mark.parametrize("metric", SPECTRAL)
def test_amounts_that_span_twelve_orders_of_magnitude(metric):
    random = np.random.default_rng(12)
    sets = ["AB", "BCD", "DE", "ACEF", "F", "FG", "BG"]
    loans = groups(*({i: float(10 ** random.uniform(0, 12)) for i in one} for one in sets))
    ranking = rank(network_of(loans), metric)
    assert_literal(loans, ranking)
    assert not ranking.warning


@pytest.mark.parametrize("metric", ["ONE_eigenvector", "HIP_HE_upproj_adj"])
def test_scores_below_float64_are_zero_and_still_ranked(metric):
    loans = chain([1e20] + [1] * 10)
    ranking = rank(network_of(loans), metric)
    assert ranking.scores[-2:].tolist() == [0, 0]
    assert ranking.ranks[-2:].tolist() == [11, 12]
    assert not ranking.excluded
    assert_literal(loans, ranking)


@pytest.mark.parametrize("links", [100, 400])
def test_a_long_chain_scores_along_a_sine(links):
    network = network_of(chain([1] * links))
    edges = np.sin(np.pi * np.arange(links + 2) / (links + 1))
    for metric, expected in {
        "HIP_HE_uplift_trad": np.sin(np.pi * np.arange(1, links + 2) / (links + 2)),
        "ONE_eigenvector": edges[1:] + edges[:-1],
        "HIP_vec_cent": edges[1:] + edges[:-1],
    }.items():
        ranking = rank(network, metric)
        assert ranking.scores == pytest.approx(expected / expected.sum(), rel=1e-10, abs=0)
        assert ranking.error < 1e-8


def test_a_long_chain_of_wild_amounts_is_the_eigenvector_of_its_matrix():
    amounts = (10 ** np.random.default_rng(1).uniform(0, 12, 200)).tolist()
    ranking = rank(network_of(chain(amounts)), "HIP_HE_upproj_trad")
    # Inverse iteration on the tridiagonal matrix, from just above its largest eigenvalue.
    shift = mp.mpf(np.linalg.eigvalsh(np.diag(amounts, -1)).max()) * (1 + mp.mpf("1e-12"))
    pivots, x = [shift], [mp.one] * 201
    for a in amounts:
        pivots.append(shift - mp.mpf(a) ** 2 / pivots[-1])
    for _ in range(200):
        for n, a in enumerate(amounts):
            x[n + 1] += a * x[n] / pivots[n]
        x[-1] /= pivots[-1]
        for n in reversed(range(200)):
            x[n] = (x[n] + amounts[n] * x[n + 1]) / pivots[n]
    total = mp.fsum(x)
    expected = [float(value / total) for value in x]
    assert ranking.scores == pytest.approx(expected, rel=1e-10, abs=1e-310)
    assert ranking.listed[2:].tolist() == sorted(range(201), key=x.__getitem__, reverse=True)[2:]


@pytest.mark.parametrize("order", [2, 5, 50, 99, 100, 150])
def test_a_borrower_with_a_hundred_lenders_solves_the_defining_equation(order):
    random = np.random.default_rng(order)
    big = {f"L{n:02}": float(10 ** random.uniform(0, 6)) for n in range(100)}
    # Above order 2 a pair would need the auxiliary node's score, which a ranking does not give.
    loans = groups(big, *([{"L00": 7e5, "L99": 3e5}] if order == 2 else []))
    ranking = rank(network_of(loans), "HIP_HE_upproj_adj", order=order)
    assert not ranking.warning
    c = {lender: mp.mpf(score) for lender, score in by_lender(ranking).items()}
    eigenvalues = []
    for i in ["L00", "L13", "L50", "L99", ranking.top(100)[-1]]:
        total = 0
        for lent in Month(loans).H.values():
            if i in lent:
                degree = min(order, len(lent)) - 1
                sums = [mp.one] + [mp.zero] * degree
                for j in lent.keys() - {i}:
                    z = c[j] * lent[j]
                    sums = [a + z * b for a, b in zip(sums, [0, *sums], strict=False)]
                total += c[i] * lent[i] * sums[degree]
        eigenvalues.append(total / c[i] ** order)
    assert max(eigenvalues) / min(eigenvalues) - 1 < 1e-10 * order
