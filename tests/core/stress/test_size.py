from itertools import combinations

import numpy as np
import pytest

from core.errors import InputError
from core.network.credit import CreditNetwork
from core.stress.bounds import total_ceiling
from core.stress.debtrank import Contagion, shock, shock_borrowers
from core.stress.peers import size_check
from core.stress.size_benchmark import size_benchmark
from tests.registers import loans_of, random_network


@pytest.mark.parametrize("transmission", [1, 0.5, 0])
@pytest.mark.parametrize("level", [0.01, 0.3, 1])
def test_a_shock_spread_evenly_over_all_lenders_lies_on_the_curve(level, transmission):
    network = random_network(0)
    even = shock(network, dict.fromkeys(network.lenders, level), transmission=transmission)
    assert even.amplified == pytest.approx(size_benchmark(even.direct, transmission), abs=1e-10)


def test_the_curve_peaks_near_three_tenths_and_ends_at_zero():
    direct = np.linspace(0, 1, 100) ** 2
    amplified = np.array([size_benchmark(share) for share in direct])
    assert 0.25 < direct[amplified.argmax()] < 0.33
    assert amplified[0] == amplified[-1] == 0


@pytest.mark.parametrize("direct", [-0.1, 1.1, float("nan")])
def test_a_share_outside_zero_to_one_is_refused(direct):
    with pytest.raises(InputError):
        size_benchmark(direct)


@pytest.mark.parametrize("seed", range(5))
def test_no_shock_passes_the_ceiling(seed):
    levels = np.random.default_rng(seed).random((100, 9)) ** 6
    ends = Contagion(random_network(seed, spread=2)).spread(levels)
    assert (ends.total <= total_ceiling(ends.direct)).all()


def test_peers_are_other_sets_of_as_many_lenders_and_about_the_same_share():
    network = random_network(1, lenders=19, borrowers=80)
    own = shock(network, ["L02", "L05", "L08"])
    rivals = [shock(network, three) for three in combinations(network.lenders, 3)]
    excesses = np.array(
        [
            one.amplified - size_benchmark(one.direct)
            for one in rivals
            if abs(one.direct / own.direct - 1) <= 0.05 and one.lenders != own.lenders
        ]
    )
    check = size_check(network, own)
    assert check.same_count
    assert np.abs(check.peers[:, None] - excesses).min(axis=1).max() < 1e-9
    assert check.percentile == pytest.approx((excesses < check.excess).mean(), abs=0.08)


def test_a_lender_that_shares_no_borrower_is_below_every_peer():
    shared = {f"f{n}": [f"L{n}", f"L{(n + 1) % 30}", f"L{(n + 7) % 30}"] for n in range(30)}
    network = CreditNetwork.from_frame(loans_of(own={"Alone": 9}, **shared))
    check = size_check(network, shock(network, ["Alone"]))
    assert not check.same_count
    assert check.percentile == 0
    assert check.excess == -check.benchmark


def test_interchangeable_lenders_sit_at_the_middle():
    network = CreditNetwork.from_frame(loans_of(f=[f"L{n}" for n in range(12)]))
    assert size_check(network, shock(network, {"L1": 0.5, "L2": 0.5})).percentile == 0.5


def test_the_seed_fixes_the_peers_of_lenders_and_of_borrowers():
    network = random_network(4, lenders=30, borrowers=200)
    for cascade in (
        shock(network, network.lenders[3:8]),
        shock_borrowers(network, network.borrowers[:9], transmission=0.9),
    ):
        first, again, other = (size_check(network, cascade, seed=seed) for seed in (1, 1, 2))
        assert first.peers.tolist() == again.peers.tolist() != other.peers.tolist()


def test_without_enough_peers_there_is_a_reason_and_no_percentile():
    network = CreditNetwork.from_frame(loans_of(f="AB", g="BC"))
    check = size_check(network, shock(network, ["B"]))
    assert check.percentile is None
    assert "too few random shocks" in str(check.limit)
    nothing = size_check(network, shock_borrowers(network, ["f"], transmission=0))
    assert "too small" in str(nothing.limit)
