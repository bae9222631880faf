from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from core.errors import InputError
from core.network.credit import CreditNetwork
from core.questions.worst import reach, worst
from core.stress.debtrank import Contagion, shock
from core.stress.model import DebtRank
from core.stress.screening import Screen
from core.stress.worst import sets_within, worst_set
from tests.registers import analysis_of, loans_of, named_analysis, random_loans, random_network

OBJECTIVES = ["total", "amplified"]


def brute_force(network, size, among=None, **how):
    sets = np.array(
        list(combinations(range(len(network.lenders)) if among is None else among, size))
    )
    levels = np.zeros((len(sets), len(network.lenders)))
    np.put_along_axis(levels, sets, 1, axis=1)
    ends = Contagion(network, DebtRank(**how)).spread(levels)
    return {"total": ends.total.max(), "amplified": (ends.total - ends.direct).max()}


@pytest.mark.parametrize("seed", range(8))
def test_on_small_networks_the_worst_set_is_that_of_brute_force(seed):
    network = random_network(seed, lenders=10, borrowers=12 + 6 * seed, spread=1.5)
    how = {
        "transmission": [1, 1, 0.6, 0][seed % 4],
        "channel": ["hypergraph", "bipartite"][seed // 4],
    }
    for size in (1, 2, 4, 10):
        for objective, best in brute_force(network, size, **how).items():
            found = worst_set(network, size, objective, model=DebtRank(**how))
            assert found.exhaustive
            assert len(found.cascade.lenders) == size
            assert found.value == pytest.approx(best, abs=1e-12)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_proof_by_bounds_agrees_with_trying_every_set(objective):
    network = random_network(3, lenders=34, borrowers=150)
    found = worst_set(network, 4, objective, exhaustive=True)
    assert found.exhaustive
    assert found.value == pytest.approx(brute_force(network, 4)[objective], abs=1e-12)


@pytest.mark.parametrize("transmission", [1, 0.8, 0.2])
@pytest.mark.parametrize("amplified", [False, True])
def test_no_ceiling_rules_out_a_set_that_beats_the_best(amplified, transmission):
    islands = pd.concat([random_loans(1, spread=2), loans_of(x={"X": 900, "Y": 5}, z={"Z": 400})])
    model = DebtRank(transmission=transmission)
    contagion = Contagion(CreditNetwork.from_frame(islands), model)
    for members in combinations(range(12), 2):
        ends = contagion.spread(np.bincount(members, minlength=12)[None, :].astype(float))
        value = (ends.total - amplified * ends.direct)[0]
        screen = Screen(contagion.passing, contagion.shares, model, amplified=amplified)
        screen.best = value - 1e-10
        low, high = screen.window()
        assert low <= ends.direct[0] <= high
        screen.offer(np.array([members]), lambda done: None)
        assert screen.leaders(1).tolist() == [list(members)]


def test_sets_within_a_window_are_all_listed_or_refused():
    shares = np.sort(np.random.default_rng(0).dirichlet(np.ones(12)))[::-1]
    expected = [list(s) for s in combinations(range(12), 4) if 0.3 <= shares[list(s)].sum() <= 0.4]
    assert sets_within(shares, 4, 0.3, 0.4, most=500).tolist() == expected
    assert sets_within(shares, 4, 0.3, 0.4, most=len(expected) - 1) is None


@pytest.mark.parametrize(
    ("name", "month"),
    [
        ("demo", "2025-12"),
        ("eba-exposures", "2019-12"),
        *(("fossil-financing", f"{year}-12") for year in (2016, 2019, 2022)),
    ],
)
def test_no_metric_and_no_five_of_the_twenty_largest_do_more_harm(name, month):
    analysis = named_analysis(name)
    network = analysis.network(month)
    for objective, best in brute_force(network, 5, np.argsort(-network.credit)[:20]).items():
        found = worst(analysis, month, 5, objective)
        tops = [getattr(impact, objective) for impact in analysis.impacts(month).values()]
        assert found.value >= max(best, *tops) - 1e-12
        assert found.cascade.total == pytest.approx(shock(network, found.cascade.lenders).total)


def test_an_unproven_set_is_labelled_best_found_and_a_proof_too_large_is_refused():
    network = named_analysis("demo").network("2023-08")
    assert str(worst_set(network, 5, "amplified").label) == "best found"
    assert str(worst_set(network, 2, "amplified").label) == "proven worst"
    with pytest.raises(InputError, match="more than 5,000,000 sets"):
        worst_set(network, 8, "amplified", exhaustive=True)


def test_reach_is_each_metrics_share_of_the_worst():
    analysis = analysis_of(random_loans(2))
    found = reach(analysis, "2024-01", 2, "amplified")
    row = found.table.set_index("metric").loc["BIP_degree"]
    top = shock(analysis.network("2024-01"), analysis.ranking("2024-01", "BIP_degree").top(2))
    assert row.reach == pytest.approx(top.amplified / found.worst.value)
    alone = analysis_of(loans_of(f="A", g="B"))
    assert reach(alone, "2024-01", 1, "amplified").table.reach.tolist() == [1, 1]


@pytest.mark.parametrize(
    ("size", "objective", "words"),
    [(0, "total", "from 1 to 9"), (10, "total", "from 1 to 9"), (2, "most", "total, amplified")],
)
def test_impossible_searches_name_the_choices(size, objective, words):
    with pytest.raises(InputError, match=words):
        worst_set(random_network(0), size, objective)


def test_a_search_too_large_to_finish_is_refused_at_once():
    with pytest.raises(InputError, match="at most 100"):
        worst_set(random_network(0, lenders=1000, borrowers=20), 500)


def test_progress_rises_to_one_and_can_cancel():
    network, seen = random_network(3, lenders=34, borrowers=150), []
    worst_set(network, 5, progress=seen.append)
    assert seen == sorted(seen)
    assert seen[-1] == 1

    def cancel(done):
        if done > 0.2:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        worst_set(network, 5, progress=cancel)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_sparse_search_that_adds_only_large_lenders_still_proves_the_worst(
    objective, monkeypatch
):
    best = brute_force(random_network(2, lenders=26), 2)[objective]
    monkeypatch.setattr("core.stress.debtrank._SPARSE_FROM", 0)
    monkeypatch.setattr("core.stress.debtrank._SPARSE_SHARE", 1)
    monkeypatch.setattr("core.stress.worst._STAGE_WORK", 0)
    found = worst_set(random_network(2, lenders=26), 2, objective, exhaustive=True)
    assert found.exhaustive
    assert found.value == pytest.approx(best, abs=1e-9)
