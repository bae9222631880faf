from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pytest

from core.errors import InputError, message
from core.questions.failures import defaults, failures
from core.questions.worst import worst
from core.stress.debtrank import shock, shock_borrowers
from core.stress.model import DebtRank, StressModel
from core.stress.worst import worst_set
from tests.registers import analysis_of, random_loans, random_network


@dataclass(frozen=True)
class Linear(StressModel):
    """Passes on all it receives, so it breaks every ceiling that holds for DebtRank."""

    name = "linear"
    label = message("Linear")

    def step(self, intact, hit):
        return np.minimum(intact, hit)


class Heir(DebtRank):
    step = Linear.step


MODELS = [Linear(transmission=0.8), Heir(transmission=0.8)]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("objective", ["total", "amplified"])
def test_the_worst_set_of_another_model_is_that_of_trying_every_set(model, objective):
    network = random_network(3, lenders=12, borrowers=60, spread=1.5)
    sets = combinations(network.lenders, 2)
    best = max(getattr(shock(network, one, model=model), objective) for one in sets)
    found = worst_set(network, 2, objective, model=model)
    assert found.value == pytest.approx(best, abs=1e-12)
    assert found.exhaustive


@pytest.mark.parametrize("model", MODELS)
def test_a_model_without_bounds_never_proves_what_it_has_not_run(model, monkeypatch):
    monkeypatch.setattr("core.stress.worst._MOST_SETS", 2000)
    network = random_network(3, lenders=34, borrowers=150)
    assert str(worst_set(network, 3, model=DebtRank()).label) == "proven worst"
    assert str(worst_set(network, 3, model=model).label) == "best found"


def test_the_worst_defaults_of_another_model_are_those_of_trying_every_borrower():
    analysis, model = analysis_of(random_loans(1)), Linear(transmission=0.9)
    network = analysis.network(month := analysis.months[0])
    totals = [shock_borrowers(network, [one], model=model).total for one in network.borrowers]
    found = defaults(analysis, month, 3, model=model)
    assert found.table.total.tolist() == pytest.approx(sorted(totals, reverse=True)[:3])


@pytest.mark.parametrize("model", MODELS)
def test_the_size_benchmark_follows_the_models_own_step(model):
    assert model.size_benchmark(0.1) == pytest.approx(0.1 * 0.8 / (1 - 0.8))


def test_each_model_has_its_own_place_in_the_cache_and_the_keywords_share_one():
    analysis = analysis_of(random_loans(0))
    month = analysis.months[0]
    for question in (failures, lambda *where, **how: worst(*where, 2, **how)):
        by_keyword = question(analysis, month, transmission=0.8)
        assert question(analysis, month, model=DebtRank(transmission=0.8)) is by_keyword
        assert question(analysis, month, model=Linear(transmission=0.8)) is not by_keyword


def test_a_rate_beside_a_model_is_refused():
    with pytest.raises(InputError, match="in the model, not beside it"):
        shock(random_network(0), ["L00"], model=DebtRank(), transmission=0.5)
