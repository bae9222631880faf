from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from core.analysis import Analysis
from core.centrality.metrics import METRICS, rank
from core.data.model.settings import Settings
from core.errors import EmptyMonthError, InputError, MetricError
from core.memo import InMemory
from tests.registers import analysis_of, loans_of, random_loans

PAIRS = loans_of(f="AB", g="BC", h="CD")
LARGE = loans_of(f="ABCD", g="ABC", h="BCD")
CPI = {"2024-01": 50.0, "2024-02": 100.0, "2024-06": 200.0}


def test_the_uplift_order_covers_every_month_and_the_projection_order_is_each_months_own():
    analysis = analysis_of(PAIRS, LARGE, loans_of(f="A"))
    assert analysis.ranking("2024-01", "HIP_HE_uplift_adj").order == 4
    assert [analysis.projection_order(month) for month in analysis.months] == [2, 3, None]
    assert analysis.order("2024-01", "HIP_vec_cent") is None


def test_orders_set_by_the_user_are_used_and_stated():
    analysis = analysis_of(LARGE, settings=Settings(uplift_order=np.int64(7), projection_order=2))
    found = analysis.rankings("2024-01")
    assert (found["HIP_HE_uplift_trad"].order, found["HIP_HE_upproj_trad"].order) == (7, 2)
    alone = rank(analysis.network("2024-01"), "HIP_HE_uplift_trad", order=7)
    assert found["HIP_HE_uplift_trad"].scores.tolist() == alone.scores.tolist()


@pytest.mark.parametrize(
    ("base", "debts"),
    [
        (None, [[60, 200], [100]]),
        ("2024-01", [[100], None]),
        ("2024-06", [[100, 120, 400], [60, 200]]),
    ],
)
def test_the_threshold_and_the_amounts_are_in_the_base_months_prices(base, debts):
    loans = loans_of(f={"A": 20, "B": 5}, g={"A": 30}, h={"B": 100})
    analysis = analysis_of(loans, loans, settings=Settings(min_debt=50, cpi=CPI, base_month=base))
    for month, expected in zip(analysis.months, debts, strict=True):
        if expected is None:
            assert month not in analysis.populated_months()
            continue
        assert analysis.network(month).debt.tolist() == expected
        nominal = sum(expected) * CPI[month] / CPI[base or "2024-02"]
        assert analysis.coverage(month) == pytest.approx(nominal / 155)
        assert analysis.topology(month).credit == sum(expected)


@pytest.mark.parametrize(
    "settings", [{"cpi": {"2024-02": 1}}, {"cpi": CPI, "base_month": "2023-01"}]
)
def test_a_month_with_no_index_is_an_error(settings):
    with pytest.raises(InputError, match=r"no positive value for 202[34]-01"):
        analysis_of(PAIRS, PAIRS, settings=Settings(**settings)).network("2024-01")


def test_a_month_that_the_threshold_empties_is_left_out_of_the_period():
    analysis = analysis_of(PAIRS, LARGE, settings=Settings(min_debt=2))
    assert list(analysis.by_month(analysis.topology)) == ["2024-02"]
    assert np.array_equal(analysis.agreement().overlap, analysis.agreement("2024-02").overlap)
    with pytest.raises(EmptyMonthError, match="2024-01: No borrower owes more"):
        analysis.rankings("2024-01")
    with pytest.raises(EmptyMonthError, match="Choose a minimum below"):
        analysis_of(PAIRS, LARGE, settings=Settings(min_debt=9)).agreement()


def test_a_metric_that_cannot_be_computed_leaves_the_others():
    analysis = analysis_of(LARGE, settings=Settings(uplift_order=2))
    uplift = {"HIP_HE_uplift_trad", "HIP_HE_uplift_adj"}
    assert set(analysis.failures("2024-01")) == uplift
    assert (
        set(analysis.rankings("2024-01"))
        == set(analysis.impacts("2024-01"))
        == METRICS.keys() - uplift
    )
    with pytest.raises(MetricError, match="leaves no hyperedge"):
        analysis.ranking("2024-01", "HIP_HE_uplift_adj")


def test_a_month_with_no_shared_borrower_has_degree_and_strength():
    analysis = analysis_of(loans_of(f="A", g="B", h="B"))
    assert analysis.agreement().metrics == ("BIP_degree", "BIP_strength")
    assert len(analysis.failures("2024-01")) == 9


@pytest.mark.parametrize(
    "question", ["month", "network", "topology", "coverage", "rankings", "agreement", "impacts"]
)
def test_an_unknown_month_lists_the_known_ones(question):
    with pytest.raises(InputError, match=r'no month "2030-01".*2024-01, 2024-02'):
        getattr(analysis_of(PAIRS, PAIRS), question)("2030-01")


def test_months_solved_side_by_side_equal_those_solved_alone_and_are_read_once():
    register = analysis_of(*map(random_loans, range(6))).register
    reads = Counter()

    def exposures(month):
        reads[month] += 1
        return register.exposures(month)

    together, alone = Analysis(replace(register, exposures=exposures)), Analysis(register)
    for month, rankings in together.by_month(together.rankings).items():
        for metric in METRICS:
            assert rankings[metric].scores.tolist() == alone.ranking(month, metric).scores.tolist()
    assert reads == dict.fromkeys(register.months, 1)


def test_a_shared_memo_keeps_results_apart_by_data_and_by_settings():
    memo, register = InMemory(), analysis_of(LARGE).register

    def top(register, **settings):
        return Analysis(register, Settings(**settings), memo=memo).ranking("2024-01", "BIP_degree")

    assert top(register) is top(register)
    assert top(register).scores.tolist() == [2, 3, 3, 2]
    assert top(register, min_debt=3).scores.tolist() == [1, 1, 1, 1]
    assert top(analysis_of(PAIRS).register).scores.tolist() == [1, 2, 2, 1]
