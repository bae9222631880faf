import pandas as pd
import pytest

from core.centrality.metrics import METRICS
from core.data.model.settings import Settings
from core.questions.verdict import compared_tops, judge, lead_by_top, verdict
from tests.registers import analysis_of, loans_of, random_loans


def impacts(*months):
    """Each month gives what the two adjusted metrics amplify, and a rival; the rest give 0.30."""
    rows = []
    for month, (uplift, projected, rival) in enumerate(months):
        special = {"HIP_HE_uplift_adj": uplift, "HIP_HE_upproj_adj": projected, "HIP_TH_max": rival}
        rows += [(month, metric, 0.3, special.get(metric, 0.3)) for metric in METRICS]
    return pd.DataFrame(rows, columns=["month", "metric", "direct", "amplified"])


@pytest.mark.parametrize(
    ("months", "outcome", "ahead", "level", "lead"),
    [
        ([(0.36, 0.34, 0.3), (0.33, 0.37, 0.37)], "holds", 1, 1, 0.05),
        ([(0.36, 0.34, 0.3), (0.35, 0.35, 0.36)], "partly", 1, 0, 0.05),
        ([(0.31, 0.31, 0.3)], "partly", 1, 0, 0.01),
        ([(0.3, 0.3, 0.3)], "fails", 0, 1, 0),
        ([(0.25, 0.29, 0.3)], "fails", 0, 0, -0.03),
    ],
)
def test_both_claims_must_hold(months, outcome, ahead, level, lead):
    found = judge(impacts(*months))
    assert (found.outcome, found.ahead, found.level) == (outcome, ahead, level)
    assert (found.lead, found.excess_lead) == pytest.approx((lead, lead))
    assert f"is {100 * abs(lead):.1f} points {'lower' if lead < 0 else 'higher'}" in str(
        found.detail
    )


def test_the_sentence_counts_months_and_ties():
    won, tied, lost = (0.36, 0.34, 0.3), (0.3, 0.3, 0.3), (0.2, 0.2, 0.3)
    assert "in 2 of 3 months, counting 1 with a tie." in str(
        judge(impacts(won, tied, lost)).sentence
    )
    assert "contagion in every month." in str(judge(impacts(won)).sentence)
    assert "contagion in no month." in str(judge(impacts(lost)).sentence)


def test_months_without_the_adjusted_metrics_are_not_counted():
    apart = loans_of(f="A", g="B")
    assert verdict(analysis_of(random_loans(0), apart), top=2).months == 1
    assert "cannot be tested" in str(verdict(analysis_of(apart)).sentence)


def test_the_sentence_names_its_top_and_the_credit_that_it_holds():
    analysis = analysis_of(loans := random_loans(0))
    held = loans.groupby("lender").amount.sum().nlargest(3).sum() / loans.amount.sum()
    sentence = str(verdict(analysis, top=3).sentence)
    assert sentence.startswith("For the top 3, the paper's result")
    assert sentence.endswith(f"the top 3 by size hold {held:.0%} of it.")


def test_a_month_whose_lenders_nearly_all_fail_is_left_out():
    few, many = random_loans(1, lenders=6), random_loans(0)
    settings = Settings(uplift_order=4)
    found = verdict(analysis_of(few, many, settings=settings))
    assert (found.months, found.left_out) == (1, ("2024-01",))
    assert found.lead == verdict(analysis_of(many, settings=settings)).lead
    assert "nearly every lender in 1 of 2 months" in str(found.sentence)
    assert verdict(analysis_of(few)).outcome == "untestable"


def test_a_metric_whose_scores_are_all_equal_is_named():
    everyone = loans_of(f={"A": 1, "B": 2, "C": 3, "D": 9}, g={"A": 5, "B": 1, "C": 4, "D": 2})
    found = verdict(analysis_of(everyone), top=1)
    assert "BIP_degree" in found.flat
    assert "BIP_strength" not in found.flat
    label = METRICS["BIP_degree"].label
    assert f"“{label}” gives all lenders the same score in every month" in str(found.sentence)


def test_the_lead_is_given_for_each_top_that_leaves_lenders_standing():
    analysis = analysis_of(random_loans(0))
    table = lead_by_top(analysis, compared_tops(analysis, 4))
    assert table.top.tolist() == [1, 2, 3, 4, 5, 7]
    assert table.lead[3] == verdict(analysis, top=4).lead
    assert table.credit_share.is_monotonic_increasing
