from collections import Counter

import pandas as pd
import pytest

from core.analysis import Analysis
from core.data.source import open_register
from core.errors import InputError
from core.questions.changes import watch_list
from core.questions.overview import harmful, overview
from core.stress.debtrank import shock
from tests.registers import analysis_of, loans_of, monthly, random_loans

LOANS = loans_of(
    f={"A": 60, "B": 40},
    g={"A": 30, "C": 20, "D": 10},
    h={"B": 30},
    i={"C": 15, "E": 5},
    j={"D": 8},
)


def supervised(*months, **figures):
    lenders = pd.DataFrame(figures).rename_axis("lender").reset_index()
    return Analysis(open_register(monthly(*months), lenders=lenders))


def test_the_list_of_harm_is_that_of_failing_every_lender():
    # Seven lenders that share nobody are larger than eight that share one firm, and do less harm.
    apart = {f"own{n}": {f"Big{n}": 11 + n / 10} for n in range(7)}
    analysis = analysis_of(loans_of(**apart, shared={f"S{n}": 9 + n / 10 for n in range(8)}))
    network = analysis.network("2024-01")
    totals = Counter({one: shock(network, [one]).total for one in network.lenders})
    table, limit = harmful(analysis, "2024-01", 3)
    assert table.lender.tolist() == ["S7", "S6", "S5"]
    assert table.total.tolist() == pytest.approx([total for _, total in totals.most_common(3)])
    assert limit is None


def test_the_central_come_by_how_many_hypergraph_metrics_put_them_above_their_size():
    analysis = analysis_of(random_loans(0, lenders=12, spread=2.5))
    rankings = analysis.rankings("2024-01")
    tops = Counter(one for name in rankings if "HIP" in name for one in rankings[name].top(3))
    expected = {one: tops[one] for one in tops.keys() - set(rankings["BIP_strength"].top(3))}
    found = overview(analysis, top=3)
    assert len(set(expected.values())) > 1
    assert dict(zip(found.central.lender, found.central.metrics, strict=True)) == expected
    assert found.central.metrics.is_monotonic_decreasing
    assert found.metrics == 8


def test_the_fragile_come_by_the_defaults_that_they_can_bear_and_then_by_credit():
    # At a loss rate of a half, A has room for 30 and loses 30 and 15. B and C last one default.
    capital = {"A": 40, "B": 29, "C": 19, "D": 100, "E": 9}
    found = overview(supervised(LOANS, capital=capital, required=10), loss_rate=0.5)
    assert found.fragile[["lender", "defaults_to_breach"]].to_numpy().tolist() == [
        ["E", 0],
        ["B", 1],
        ["C", 1],
        ["A", 2],
    ]


def test_a_linking_firm_owes_two_of_the_named_lenders_and_only_their_loans_count():
    found = overview(supervised(LOANS, capital={"A": 400, "B": 1000, "C": 1000}), top=4)
    assert set(found.named) == {"A", "B", "C", "E"}
    assert found.links.to_numpy().tolist() == [["f", 100, 2, 1], ["g", 50, 2, 0], ["i", 20, 2, 0]]


def test_what_is_not_loaded_has_no_answer():
    found = overview(analysis_of(LOANS))
    assert (found.fragile, found.changes, found.growth, found.official) == (None,) * 4
    assert found.links.large.isna().all()


def test_the_changes_put_capital_before_harm_and_harm_before_rank():
    later = pd.concat([LOANS, loans_of(k={"D": 200})])
    lenders = pd.DataFrame(
        [
            *(("B", "2024-01", 20), ("B", "2024-02", 5)),
            ("C", "2024-01", 5),  # Short at both dates, which is no news.
            ("E", "2024-02", 5),  # Not known to have had enough.
        ],
        columns=["lender", "month", "capital"],
    ).assign(required=10)
    analysis = Analysis(open_register(monthly(LOANS, later), lenders=lenders))
    found = overview(analysis, top=1)
    assert found.changes[["lender", "event"]].to_numpy().tolist()[:2] == [
        ["B", "fell_short"],
        ["D", "harm"],
    ]
    assert (found.changes.event == "fell_short").sum() == 1
    assert found.growth == pytest.approx(200 / 218)


def test_the_entries_to_a_top_are_those_of_the_watch_list():
    analysis = analysis_of(random_loans(1), random_loans(2))
    watched = watch_list(analysis, "2024-02", one_order=True).by_lender().set_index("lender")
    entered = overview(analysis).changes.query("event == 'entered'")
    assert len(entered)
    assert entered.metrics.tolist() == watched.metrics[entered.lender].tolist()


@pytest.mark.parametrize(
    ("score", "missed"),
    [
        ({"A": 9, "B": 8, "C": 7, "D": 6, "E": 5}, {}),
        ({"A": 1, "B": 8, "C": 7, "D": 6, "E": 5}, {"A": 5}),
        ({"A": 0, "B": 1, "C": 1, "D": 1, "E": 1}, {"A": None}),
    ],
)
def test_the_official_score_misses_a_harmful_lender_that_it_ranks_low(score, missed):
    table = overview(supervised(LOANS, score=score), top=3).official.dropna(subset="failure_rank")
    assert {one["lender"]: one["official_rank"] for one in table.to_dict("records")} == missed


@pytest.mark.parametrize("wrong", [{"top": 0}, {"loss_rate": 2}, {"since": "2023-01"}])
def test_a_wrong_argument_is_refused(wrong):
    with pytest.raises(InputError):
        overview(analysis_of(LOANS, LOANS), **wrong)
