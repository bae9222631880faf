import pytest

from core.data.model.settings import Settings
from core.errors import InputError
from core.questions.merge import merger
from core.stress.debtrank import shock
from tests.registers import analysis_of, loans_of, random_loans


@pytest.mark.parametrize("settings", [None, Settings(min_debt=30, uplift_order=3)])
@pytest.mark.parametrize("seed", range(3))
def test_a_merger_equals_relabelling_the_input(seed, settings):
    months = [random_loans(seed), random_loans(seed + 10)]
    before = analysis_of(*months, settings=settings)
    found = merger(before, "2024-02", ["L04", "L01", "L02"], top=3)
    one = dict.fromkeys(found.lenders, found.lenders[0])
    after = analysis_of(*(loans.replace({"lender": one}) for loans in months), settings=settings)

    ranks = found.ranks.set_index(["metric", "lender"])
    for column, side in (("before", before), ("after", after)):
        for metric, ranking in side.rankings("2024-02").items():
            assert ranks[column][metric][list(ranking.lenders)].tolist() == ranking.ranks.tolist()
        totals = [impact.total for impact in side.impacts("2024-02", top=3).values()]
        assert found.tops[found.tops.when == column].total.tolist() == pytest.approx(totals)
    merged = shock(after.network("2024-02"), found.lenders[:1])
    assert found.failures.total.iloc[-1] == pytest.approx(merged.total)
    assert found.uplift_order == (before.uplift_order(), after.uplift_order())


def test_a_merger_that_leaves_no_shared_borrower_keeps_the_counts_and_says_why():
    found = merger(analysis_of(loans_of(f={"A": 1, "B": 2}, g="C")), "2024-01", "AB")
    assert found.lenders == ("B", "A")
    assert found.party_ranks().dropna().metric.tolist() == ["BIP_degree", "BIP_strength"]
    assert "No borrower has two lenders" in str(found.warnings[0])
    assert found.concentration == pytest.approx((6 / 16, 10 / 16))


@pytest.mark.parametrize(("lenders", "words"), [("AA", "two different"), ("AQ", 'no lender "Q"')])
def test_a_merger_needs_two_known_lenders(lenders, words):
    with pytest.raises(InputError, match=words):
        merger(analysis_of(loans_of(f="AB")), "2024-01", lenders)
