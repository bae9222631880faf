import pandas as pd
import pytest

from core.data.model.settings import Settings
from core.questions.stability import decider, sensitivity
from tests.registers import analysis_of, loans_of, random_loans

METRIC = "HIP_HE_uplift_adj"


@pytest.mark.parametrize("min_debt", [None, 20])
def test_each_variant_is_the_top_under_that_setting(min_debt):
    loans = random_loans(4, lenders=12)

    def top(order, min_debt):
        settings = Settings(uplift_order=order, min_debt=min_debt)
        return analysis_of(loans, settings=settings).ranking("2024-01", METRIC).top(3)

    analysis = analysis_of(loans, settings=Settings(uplift_order=4, min_debt=min_debt))
    found = sensitivity(analysis, "2024-01", METRIC, top=3)
    assert [one.value for one in found.orders if one.current] == [4]
    assert len({one.top for one in found.orders}) > 1
    for one in found.orders:
        assert one.top == top(one.value, min_debt)
        assert one.kept == len({*one.top} & {*top(4, min_debt)})
    for one in found.thresholds:
        assert one.problem or one.top == top(4, one.value)


def test_a_setting_with_no_ranking_says_why_and_a_count_has_no_order():
    analysis = analysis_of(loans_of(f="ABC", g="BCD"))
    assert "leaves no hyperedge" in str(sensitivity(analysis, "2024-01", METRIC).orders[0].problem)
    assert sensitivity(analysis, "2024-01", "BIP_degree").orders == ()


def test_a_dominant_syndicate_is_named():
    syndicate = loans_of(giant=dict.fromkeys(["L05", "L06", "L07", "L08"], 1e5))
    analysis = analysis_of(pd.concat([random_loans(0), syndicate]))
    for metric in (METRIC, "BIP_strength"):
        found = decider(analysis, "2024-01", metric, top=3)
        assert found.borrowers == ("giant",)
        assert found.replaced >= 2
        assert "one firm, GIANT" in str(found.warning(str.upper))


def test_a_broadly_based_ranking_gets_no_warning_and_a_lone_hyperedge_does():
    broad = {f"f{n}": {"A": 9, "B": 5, f"L{n}": 1} for n in range(12)}
    assert decider(analysis_of(loans_of(**broad)), "2024-01", METRIC, top=2).warning(str) is None
    assert decider(analysis_of(loans_of(f="AB")), "2024-01", METRIC, top=1).top_without == ()
