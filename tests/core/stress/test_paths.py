from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.errors import InputError, message
from core.network.credit import CreditNetwork
from core.questions.paths import early_total, paths, runs_away, transmission_curve
from core.stress.debtrank import shock, shock_borrowers
from core.stress.model import DebtRank, StressModel
from core.stress.paths import trace
from tests.core.stress.test_model import Linear
from tests.registers import analysis_of, loans_of, random_loans, random_network

MODELS = st.builds(
    lambda kind, channel, rate: kind(channel, rate),
    st.sampled_from([DebtRank, Linear]),
    st.sampled_from(["hypergraph", "bipartite"]),
    st.floats(0, 1),
)
LEVELS = st.dictionaries(st.integers(0, 8), st.floats(0.01, 1), min_size=1, max_size=4)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.integers(0, 1000), MODELS, LEVELS, st.booleans())
def test_the_parts_sum_to_the_amplified_impact(seed, model, levels, of_borrowers):
    network = random_network(seed)
    run, names = (shock_borrowers, network.borrowers) if of_borrowers else (shock, network.lenders)
    cascade = run(network, {names[at]: level for at, level in levels.items()}, model=model)
    found = trace(network, cascade)
    for table in (found.by_borrower(), found.by_lender(), found.by_link()):
        assert table.amplified.sum() == pytest.approx(cascade.amplified, abs=1e-12)
    gained = (cascade.history[-1] - cascade.history[0]) * network.credit / network.credit.sum()
    assert found.by_loan.sum(axis=0) == pytest.approx(gained, abs=1e-12)


@pytest.mark.parametrize("channel", ["hypergraph", "bipartite"])
def test_each_loan_carries_what_the_rounds_give_it_one_by_one(channel):
    # So faint a shock takes more rounds than are traced at once.
    network = random_network(4)
    cascade = shock(network, {"L08": 0.005}, channel=channel)
    assert cascade.rounds > 256
    lent = network.exposures.toarray()
    alike = ((lent > 0).T[:, None] == (lent > 0).T).all(axis=2)
    pooled = lent @ alike if channel == "hypergraph" else lent
    distress = fresh = cascade.history[0]
    expected = np.zeros_like(lent)
    for _ in range(cascade.rounds):
        carried = (1 - distress)[:, None] * lent * (fresh @ pooled / pooled.sum(axis=0))
        expected += carried / lent.sum()
        fresh = carried.sum(axis=1) / lent.sum(axis=1)
        distress = distress + fresh
    assert pytest.approx(expected, rel=1e-9) == trace(network, cascade).by_loan.toarray().T


def test_a_rounds_flows_are_what_each_lender_gains_in_it():
    network = random_network(2)
    found = trace(network, cascade := shock(network, ["L05"]))
    for row in (1, 2, 7):
        gained = (cascade.history[row] - cascade.history[row - 1]) * network.credit
        flows = found.round_flows(row, np.arange(9))
        assert flows.sum(axis=1) * network.credit.sum() == pytest.approx(gained)
    assert np.flatnonzero(found.round_flows(1, np.arange(9)).any(axis=0)).tolist() == [5]


def test_the_fewest_borrowers_that_carry_half():
    alike = analysis_of(loans_of(f="AB", g="AB", h="AB", i="AB", alone="C"))
    assert paths(alike, ["A"]).carrying() == 2
    assert paths(alike, ["A"]).by_borrower(3).borrower.tolist() == ["f", "g", "h"]
    nothing = paths(alike, ["C"])
    assert (nothing.carrying(), len(nothing.by_borrower()), len(nothing.by_link())) == (0, 0, 0)


def test_a_model_that_makes_distress_from_nothing_has_no_paths():
    @dataclass(frozen=True)
    class Panic(StressModel):
        name, label = "panic", message("Panic")

        def step(self, intact, hit):
            return intact / 2

    with pytest.raises(InputError, match="no loan has carried"):
        paths(analysis_of(loans_of(f="AB", g="C")), ["A"], model=Panic())


def test_lenders_and_borrowers_cannot_be_shocked_together():
    with pytest.raises(InputError, match="not both"):
        paths(analysis_of(random_loans(0)), ["L00"], borrowers=["f000"])


@pytest.mark.parametrize(("run", "name"), [(shock, "L03"), (shock_borrowers, "f002")])
def test_the_curve_is_the_same_shock_at_other_rates(run, name):
    network, levels = random_network(1), {name: 0.7}
    curve = transmission_curve(network, run(network, levels, transmission=0.33), levels)
    assert {0.33, 0.5, 1} < set(curve.transmission)
    totals = [run(network, levels, transmission=rate).total for rate in curve.transmission]
    assert curve.total.tolist() == pytest.approx(totals)


def test_only_a_tiny_lender_at_full_transmission_runs_away():
    network = CreditNetwork.from_frame(loans_of(f={"A": 5000, "B": 5000, "tiny": 1}))
    assert runs_away(tiny := shock(network, ["tiny"]))
    assert early_total(network, tiny) == pytest.approx(4 * tiny.direct, rel=1e-3)
    assert not runs_away(shock(network, ["tiny"], transmission=0.5))
    assert not runs_away(shock(network, ["A"]))


@pytest.mark.parametrize("channel", ["hypergraph", "bipartite"])
def test_sparse_rounds_give_what_dense_ones_do(channel, monkeypatch):
    def run():
        network = random_network(3, lenders=25, borrowers=30)
        return trace(network, shock(network, {"L01": 1, "L20": 0.5}, model=DebtRank(channel, 0.9)))

    dense = run()
    monkeypatch.setattr("core.stress.debtrank._SPARSE_FROM", 0)
    monkeypatch.setattr("core.stress.debtrank._SPARSE_SHARE", 1)
    found, some = run(), np.array([20, 1, 4])
    assert found.echo.size < dense.echo.size
    assert found.cascade.history == pytest.approx(dense.cascade.history, abs=1e-14)
    assert found.flows == pytest.approx(dense.flows, abs=1e-14)
    assert found.carried == pytest.approx(dense.carried, abs=1e-14)
    assert found.round_flows(2, some) == pytest.approx(dense.round_flows(2, some), abs=1e-14)
    assert found.by_link(3).lender.tolist() == dense.by_link().lender[:3].tolist()
