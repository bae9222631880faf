import pytest

from core.questions.changes import credit_changes
from tests.core.supervision.books import graded, random_book, rows, supervised
from tests.registers import loans_of


def test_each_borrower_is_new_lost_up_or_down_and_one_that_stood_still_is_not_listed():
    before = loans_of(lost={"A": 9}, up={"A": 1}, down={"A": 5, "B": 2}, same={"A": 3})
    after = loans_of(new={"B": 4}, up={"A": 1, "B": 6}, down={"A": 5}, same={"B": 3})
    moved = credit_changes(supervised(before, after))
    assert rows(moved.borrowers, "borrower", "event", "change") == [
        ("lost", "lost", -9),
        ("up", "rose", 6),
        ("new", "new", 4),
        ("down", "fell", -2),
    ]
    assert moved.downgrades is None


def test_the_parts_sum_to_the_change_in_all_credit():
    first, last = random_book(0), random_book(1)
    moved = credit_changes(supervised(first, random_book(2), last), since="2024-01")
    assert moved.totals.change.sum() == pytest.approx(last.amount.sum() - first.amount.sum())


def test_inflation_and_the_minimum_debt_move_no_credit():
    cpi = {"2024-01": 100, "2024-02": 110}
    months = loans_of(f={"A": 10}, g={"A": 70}), loans_of(f={"A": 20}, g={"A": 77})
    moved = credit_changes(supervised(*months, cpi=cpi, min_debt=15))
    assert rows(moved.borrowers, "borrower", "event", "change") == [("f", "rose", pytest.approx(9))]


def test_a_firm_is_being_left_when_two_lenders_that_still_lend_halve_or_end_their_loans():
    each = dict.fromkeys("ABC", 10)
    before = loans_of(left=each, kept=each, repaid=each, merged={"A": 10, "B": 10, "Z": 10})
    after = loans_of(left={"A": 5, "C": 10}, kept={"A": 6, "C": 1, "B": 9}, merged={"A": 10})
    assert rows(credit_changes(supervised(before, after)).leaving) == [("left", 3, 2, 15, 30, 15)]


def test_a_downgrade_is_a_worse_grade_on_the_same_loan():
    before = graded(f={"A": (1, 1), "B": (1, 3), "C": (1, None), "D": (1, 1)})
    after = graded(f={"A": (2, 4), "B": (1, 2), "C": (1, 5), "E": (1, 5)})
    assert rows(credit_changes(supervised(before, after)).downgrades) == [("A", "f", 2, 1, 4)]
