from itertools import combinations
from math import prod

import pytest

from core.centrality.attribution import SPLIT_METRICS
from core.data.model.settings import Settings
from core.errors import InputError
from core.questions.explain import explain
from tests.registers import analysis_of, loans_of, named_analysis, random_loans


@pytest.mark.parametrize("metric", SPLIT_METRICS)
def test_parts_sum_to_the_score_and_changes_to_its_change(metric):
    small = analysis_of(random_loans(0), random_loans(1))
    cases = [(small, "2024-02", lender) for lender in small.network("2024-02").lenders]
    for analysis, month, lender in [*cases, (named_analysis("demo"), "2025-12", "B12")]:
        found, ranking = explain(analysis, month, lender, metric), analysis.ranking(month, metric)
        score = ranking.scores[ranking.lenders.index(lender)]
        assert found.now.parts.contribution.sum() == pytest.approx(score, rel=1e-12, abs=0)
        assert found.changes.change.sum() == pytest.approx(score - found.before.score, abs=1e-14)


def test_a_part_is_the_hyperedges_term_of_the_eigenvector_equation():
    loans = loans_of(f={"A": 5, "B": 1, "C": 2}, g="ABDE", h={"A": 2, "C": 1, "E": 9})
    analysis = analysis_of(loans, settings=Settings(projection_order=3))
    ranking = analysis.ranking("2024-01", "HIP_HE_upproj_trad")
    c = dict(zip(ranking.lenders, ranking.scores, strict=True))
    terms = {
        "f": 8 * c["B"] * c["C"],
        "g": 4 * sum(prod(c[j] for j in pair) for pair in combinations("BDE", 2)),
        "h": 12 * c["C"] * c["E"],
    }
    parts = explain(analysis, "2024-01", "A", "HIP_HE_upproj_trad").now.parts
    owing = [analysis.network("2024-01").behind(edge)[0][0] for edge in parts.edge]
    assert parts.share.tolist() == pytest.approx([terms[f] / sum(terms.values()) for f in owing])
    assert parts.lent.tolist() == [{"f": 5, "g": 1, "h": 2}[f] for f in owing]


def test_hyperedges_are_recognised_by_their_lenders_across_months():
    analysis = analysis_of(loans_of(f="BC", g="BD"), loans_of(x="BC", h="AB", i={"A": 7, "B": 9}))
    found = explain(analysis, "2024-02", "B")
    status = found.changes.set_index("status").edge
    assert analysis.network("2024-02").behind(status["kept"])[0] == ["x"]
    assert analysis.network("2024-02").behind(status["new"]) == (["i", "h"], ["B", "A"])
    assert analysis.network("2024-01").behind(status["gone"])[0] == ["g"]
    assert explain(analysis, "2024-02", "A").before is None


def test_a_borrower_that_swaps_lenders_is_one_changed_hyperedge():
    analysis = analysis_of(loans_of(f="ABC", g="AB"), loans_of(f="ABDE", g="AB"))
    changes = explain(analysis, "2024-02", "A").changes.set_index("status")
    assert sorted(changes.index) == ["changed", "kept"]
    assert (changes.joined["changed"], changes.left["changed"]) == (2, 1)


def test_a_lender_outside_the_main_component_has_a_reason_and_no_parts():
    found = explain(analysis_of(loans_of(f="AB", g="C")), "2024-01", "C")
    assert found.now.parts.empty
    assert "shares no borrower" in str(found.now.excluded)


def test_only_h_eigenvectors_split():
    with pytest.raises(InputError, match="HIP_HE_uplift_trad"):
        explain(analysis_of(loans_of(f="AB")), "2024-01", "A", "BIP_degree")
