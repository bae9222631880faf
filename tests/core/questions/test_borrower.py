import pandas as pd
import pytest

from core.errors import InputError
from core.questions.borrower import borrower_history, borrower_profile, leading_borrowers
from core.questions.portfolio import common_exposures, credit_by_grade, largest_loans
from tests.core.supervision.books import graded, random_book, rows, supervised
from tests.registers import loans_of


def test_a_firms_lenders_side_by_side():
    before = graded(f={"A": (10, 1), "B": (4, 2)}, g={"C": (1, 1)})
    after = graded(f={"A": (30, 3), "C": (8, None)}, g={"B": (1, 1)})
    analysis = supervised(before, after, capital={"A": (100, 90), "B": (5, 0)})
    assert rows(borrower_profile(analysis, "f", loss_rate=0.5).lenders) == [
        ("A", 30, 3, 10, 1, "stayed", 0.3, True, 15, True, 5),
        ("C", 8, None, 0, None, "joined", None, None, 4, None, None),
        ("B", 0, None, 4, 2, "left", None, None, 0, None, None),
    ]
    first = borrower_profile(analysis, "f", "2024-01")
    assert rows(first.lenders, "before", "event") == [(None, None)] * 2


def test_a_member_leads_to_its_group():
    groups = pd.DataFrame({"borrower": ["f", "g"], "group": "G"})
    analysis = supervised(loans_of(f={"A": 1}, g={"A": 2, "B": 3}), borrowers=groups)
    found = borrower_profile(analysis, "f")
    assert (found.borrower, found.members) == ("G", {"g": 5, "f": 1})
    assert rows(borrower_history(analysis, "g"), "lender", "amount") == [("A", 3), ("B", 3)]


def test_every_firms_history_is_its_rows_of_the_register_whatever_its_code():
    odd = {"f000": "Ñandú", "f001": "中国石油", "f002": "\U0001f3ed", "f003": "\uff21", "f004": "a"}
    months = [random_book(seed).replace(odd) for seed in (0, 1)]
    analysis = supervised(*months)
    for firm in set(months[0].borrower):
        own = pd.concat(months).query("borrower == @firm")
        columns = "lender", "amount", "grade"
        assert rows(borrower_history(analysis, firm), *columns) == rows(own, *columns)
    with pytest.raises(InputError, match='no borrower "f"'):
        borrower_history(analysis, "f")


def test_a_small_firm_leads_for_the_capital_that_its_default_costs():
    loans = loans_of(giant={"A": 900}, big={"A": 800}, small={"B": 5}, shared={"B": 2, "C": 2})
    analysis = supervised(loans, capital={"A": (1e5, 0), "B": (10, 9), "C": (10, 0)})
    assert rows(leading_borrowers(analysis), "borrower", "reason") == [
        ("giant", "debt"),
        ("small", "shortfall"),
        ("shared", "large"),
        ("big", "debt"),
    ]
    assert rows(common_exposures(analysis, "2024-01", firms=1), "lender", "share_of_capital") == [
        ("B", 0.2),
        ("C", 0.2),
    ]


def test_a_lenders_loans_and_grades():
    analysis = supervised(graded(f={"A": (1, 4), "B": (4, 1)}, g={"A": (3, None)}))
    loans = largest_loans(analysis, "2024-01", "A")
    assert rows(loans, "borrower", "share", "other_lenders") == [("g", 0.75, 0), ("f", 0.25, 1)]
    assert rows(credit_by_grade(analysis, "2024-01", "A")) == [
        (1, 0, 0, 0.5),
        (4, 1, 0.25, 0.125),
        (None, 3, 0.75, 0.375),
    ]
