from collections import Counter
from fractions import Fraction

import pytest

from core.errors import InputError, MissingDataError
from core.questions.exposures import credit_quality, grade_migration, quality_history
from tests.core.supervision.books import graded, random_book, rows, supervised
from tests.registers import loans_of


def literally(loans):
    """Doubted credit and disagreements, loan by loan and in exact fractions."""
    every = rows(loans, "lender", "borrower", "amount", "grade")
    doubted, disputed = Counter(), set()
    for lender, firm, amount, grade in every:
        others = [(a, g) for i, f, a, g in every if f == firm and i != lender]
        debt = amount + sum(a for a, _ in others)
        others = [(a, g) for a, g in others if g]
        if (
            grade
            and grade < 3
            and 2 * sum(a for a, g in others if g >= 3) > sum(a for a, _ in others)
        ):
            doubted[lender] += amount
        worse = [(a, g) for a, g in others if grade and g >= grade + 2]
        share = Fraction(sum(a for a, _ in worse), debt)
        if len(worse) >= 2 and share >= Fraction(1, 5):
            most = max((sum(a for a, other in worse if other == g), g) for _, g in worse)[1]
            action = "reclassify" if share >= Fraction(2, 5) else "review"
            disputed.add((lender, firm, len(worse), action, most - 1))
    return doubted, disputed


@pytest.mark.parametrize("unit", [1, 0.1])
@pytest.mark.parametrize("seed", range(6))
def test_doubt_and_disagreement_follow_their_definitions(seed, unit):
    loans = random_book(seed)
    doubted, disputed = literally(loans)
    found = credit_quality(supervised(loans.assign(amount=loans.amount * unit)))
    columns = "lender", "borrower", "worse_lenders", "action", "suggested"
    assert set(rows(found.disagreements, *columns)) == disputed != set()
    assert dict(rows(found.lenders, "lender", "doubted")) == pytest.approx(
        {lender: doubted[lender] * unit for lender in loans.lender}
    )


def test_lenders_that_agree_leave_an_empty_list_and_an_ungraded_one_has_no_ratio():
    found = credit_quality(supervised(graded(f={"A": (3, 3), "B": (1, 3), "C": (1, None)})))
    assert found.disagreements.empty
    assert rows(found.lenders, "lender", "ratio") == [("A", 1), ("B", 1), ("C", None)]


def test_migration_counts_the_earlier_credit_of_loans_graded_at_both_dates():
    first = graded(f={"A": (10, 1), "B": (5, 1)}, g={"A": (7, None), "B": (2, 2)}, h={"A": (1, 1)})
    last = graded(e={"A": (9, 5)}, f={"A": (1, 3), "C": (5, 1)}, g={"A": (7, 1), "B": (4, 2)})
    analysis = supervised(first, last, last)
    assert rows(grade_migration(analysis, since="2024-01")) == [(1, 3, 10), (2, 2, 2)]
    assert all(old == new for old, new, _ in rows(grade_migration(analysis)))
    with pytest.raises(InputError, match="no date before 2024-01"):
        grade_migration(analysis, "2024-01")


def test_a_month_without_grades_says_how_to_load_them_and_is_a_gap_in_the_history():
    analysis = supervised(loans_of(f="A"), graded(f={"A": (1, 4)}))
    for question in (
        lambda: credit_quality(analysis, "2024-01"),
        lambda: grade_migration(analysis),
    ):
        with pytest.raises(MissingDataError, match=r"2024-01.*--grade-column"):
            question()
    assert rows(quality_history(analysis, "lender"), "month", "ratio") == [("2024-02", 1)]
