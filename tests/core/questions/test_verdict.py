import pandas as pd
import pytest

from core.centrality.metrics import METRICS
from core.questions.verdict import judge, verdict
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
    assert f"by {100 * lead:+.1f} points" in str(found.sentence)


def test_the_sentence_counts_months_and_ties():
    won, tied, lost = (0.36, 0.34, 0.3), (0.3, 0.3, 0.3), (0.2, 0.2, 0.3)
    assert "most in 2 of 3 months (ties included: 1)." in str(
        judge(impacts(won, tied, lost)).sentence
    )
    assert "most in every month." in str(judge(impacts(won)).sentence)
    assert "most in no month." in str(judge(impacts(lost)).sentence)


def test_months_without_the_adjusted_metrics_are_not_counted():
    apart = loans_of(f="A", g="B")
    assert verdict(analysis_of(random_loans(0), apart), top=2).months == 1
    assert "cannot be tested" in str(verdict(analysis_of(apart)).sentence)
