import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.centrality.metrics import rank
from core.errors import InputError
from core.stress import debtrank
from core.stress.debtrank import shock, shock_borrowers, top_impacts
from core.stress.model import DebtRank
from tests.core.literal import Month
from tests.core.tables import AMOUNTS, groups, network_of, tables
from tests.registers import random_network

CHANNELS = st.sampled_from(["hypergraph", "bipartite"])
RATES = st.sampled_from([1, 0.6, 0])
CHAIN = groups({"A": 3, "B": 1}, {"A": 1, "B": 4}, {"B": 2, "C": 2}, "Z")


@st.composite
def shocks(draw, amounts=AMOUNTS):
    loans = draw(tables(amounts))
    lenders = st.sampled_from(sorted({lender for lender, _, _ in loans}))
    return loans, draw(st.dictionaries(lenders, st.just(1) | st.floats(0.05, 1), min_size=1))


@given(shocks(st.integers(1, 9)), CHANNELS, RATES)
def test_a_cascade_is_the_rounds_of_the_definition(case, channel, rate):
    loans, levels = case
    found = shock(network_of(loans), levels, channel=channel, transmission=rate)
    direct, total, rounds, distress = Month(loans).debtrank(levels, channel, rate)
    assert (found.direct, found.total) == pytest.approx((float(direct), float(total)), rel=1e-12)
    assert found.distress == pytest.approx({i: float(h) for i, h in distress.items()}, abs=1e-12)
    assert (found.rounds, found.converged, found.warning) == (rounds, True, None)


@given(shocks(), CHANNELS, RATES)
def test_distress_stays_in_range_never_falls_and_adds_up(case, channel, rate):
    loans, levels = case
    network = network_of(loans)
    found = shock(network, levels, channel=channel, transmission=rate)
    assert found.history.min() >= 0
    assert found.history.max() <= 1
    assert np.diff(found.history, axis=0).min() >= 0
    assert found.history[0].tolist() == [levels.get(i, 0) for i in network.lenders]
    assert found.history[-1].tolist() == list(found.distress.values())
    assert 0 < found.direct <= found.total <= 1
    assert found.direct + found.amplified == pytest.approx(found.total, abs=1e-15)
    assert found.total == pytest.approx(np.average(found.history[-1], weights=network.credit))


@given(shocks(), st.sampled_from([1e-6, 1437.21]))
def test_names_row_order_and_currency_unit_leave_the_impact_alone(case, factor):
    loans, levels = case
    changed = [(i.swapcase() + "x", f, a * factor) for i, f, a in reversed(loans)]
    renamed = {i.swapcase() + "x": level for i, level in levels.items()}
    total = shock(network_of(loans), levels).total
    assert shock(network_of(changed), renamed).total == pytest.approx(total, rel=1e-8)


def test_the_channels_differ_only_where_borrowers_share_a_hyperedge():
    def totals(loans):
        return [shock(network_of(loans), "A", channel=c).total for c in ("hypergraph", "bipartite")]

    merged, apart = totals(CHAIN)
    assert merged > apart + 0.01
    merged, apart = totals(CHAIN[2:])
    assert merged == pytest.approx(apart)


def test_an_island_is_not_reached():
    assert shock(network_of(CHAIN), ["A"]).distress["Z"] == 0


def test_a_borrowers_first_hit_on_its_lenders_is_the_direct_impact():
    network = network_of(CHAIN)
    found = shock_borrowers(network, {"f0": 0.5})
    assert found.direct == pytest.approx(0.5 * 4 / 14)
    expected = Month(CHAIN).debtrank({"A": 0.5 * 3 / 4, "B": 0.5 * 1 / 7}, "bipartite")
    assert found.total == pytest.approx(float(expected[1]))
    assert shock_borrowers(network, ["f0"], transmission=0.5).direct == found.direct


def test_a_tiny_lender_takes_thousands_of_rounds_and_a_short_history():
    found = shock(network_of(groups({"A": 1, "B": 1e6})), ["A"])
    assert found.converged
    assert found.history_rounds[-1] == found.rounds > 5000
    assert found.history_rounds[:101].tolist() == list(range(101))
    assert len(found.history) < 400


def test_a_cascade_cut_off_by_the_cap_says_so(monkeypatch):
    monkeypatch.setattr(debtrank, "MAX_ROUNDS", 50)
    loans = groups({"A": 1, "B": 1e6})
    found = shock(network_of(loans), ["A"])
    assert (found.rounds, found.converged) == (50, False)
    assert found.total == pytest.approx(float(Month(loans).debtrank({"A": 1}, most=50)[1]))
    assert "still spreading after 50 rounds" in str(found.warning)


@pytest.mark.parametrize("top", [2, 99])
def test_each_metrics_top_does_what_it_would_do_alone(top):
    network = random_network(5)
    rankings = {name: rank(network, name) for name in ("BIP_degree", "HIP_HE_upproj_adj")}
    for name, impact in top_impacts(network, rankings, top, DebtRank("bipartite")).items():
        alone = shock(network, rankings[name].top(top), channel="bipartite")
        assert (impact.lenders, impact.rounds) == (alone.lenders, alone.rounds)
        assert (impact.direct, impact.total) == pytest.approx((alone.direct, alone.total))


@pytest.mark.parametrize(
    ("lenders", "options", "words"),
    [
        (["Q"], {}, 'no lender "Q".*Choose from: A, B, C, Z'),
        ([], {}, "shock is empty.*A, B, C, Z"),
        ({"A": 0}, {}, "shock is empty"),
        ({"A": 1.5}, {}, 'level for "A" is 1.5.*from 0'),
        ({"A": -0.1}, {}, 'level for "A" is -0.1'),
        ({"A": float("nan")}, {}, 'level for "A" is nan'),
        ({"A": "high"}, {}, 'level for "A" is high'),
        (["A"], {"transmission": 2}, "transmission rate is 2.*from 0 to 1"),
        (["A"], {"transmission": float("nan")}, "transmission rate is nan"),
        (["A"], {"channel": "interbank"}, "Choose from: hypergraph, bipartite"),
    ],
)
def test_a_bad_shock_names_its_fault_and_the_choices(lenders, options, words):
    with pytest.raises(InputError, match=words):
        shock(network_of(CHAIN), lenders, **options)


def test_an_unknown_borrower_is_answered_with_the_nearest_names():
    with pytest.raises(InputError, match=r'no borrower "f22".*Choose from: f2, '):
        shock_borrowers(network_of(CHAIN), ["f22"])
