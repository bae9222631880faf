import io

import numpy as np
import pandas as pd
import pytest

from core.data.model.settings import Settings
from core.data.source import open_register
from core.errors import InputError, MissingDataError
from core.supervision.book import build_book, member_debts


def frame(text):
    return pd.read_csv(io.StringIO(text.replace(" ", "\n")))


LOANS = frame(
    "month,lender,borrower,amount,grade,sector "
    "2024-02,A,f,10,1,Oil 2024-02,A,g,30,4,Gas 2024-02,B,g,5,,Gas 2024-02,M,g,7,2,Gas "
    "2024-02,B,h,1,, 2024-03,A,f,20,1,Oil"
)
TABLES = {
    "lenders": frame(
        "lender,month,group,capital,rwa,required,score "
        "A,2024-01,,4,50,,7 A,2024-02,,6,,, A,2024-03,,9,90,, "
        "B,,,3,20,, M,2024-02,B,2,100,1.5, C,2024-03,,8,,,"
    ),
    "borrowers": frame("borrower,group f,G g,G"),
    "interbank": frame(
        "month,lender,borrower,amount 2024-02,C,A,2 2024-02,A,M,3 2024-02,A,B,1 2024-02,B,M,9"
    ),
}


def book(month="2024-02", tables=TABLES, loans=LOANS, **settings):
    return build_book(open_register(loans, **tables), Settings(**settings), month)


def test_a_book_has_every_loan_under_its_groups_with_the_worst_grade_and_the_main_sector():
    found = book(min_debt=1000)
    assert (found.lenders, found.borrowers) == (("A", "B", "C"), ("G", "h"))
    assert found.exposures.toarray().tolist() == [[40, 0], [12, 1], [0, 0]]
    np.testing.assert_array_equal(found.grades, [4, 2, np.nan])
    assert (found.sector(0), found.sector(1)) == ("Gas", None)
    assert (found.credit.tolist(), found.loan_lenders.tolist()) == ([40, 13, 0], [0, 1, 1])


def test_claims_follow_the_groups_and_those_within_one_are_dropped():
    assert book().interbank.toarray().tolist() == [[0, 4, 0], [0, 0, 0], [2, 0, 0]]
    assert book("2024-03").interbank is None


def test_each_figure_is_the_latest_by_then_and_a_group_sums_its_members_requirements():
    found = book(required_ratio=0.1)
    np.testing.assert_array_equal(found.capital, [6, 5, np.nan])
    np.testing.assert_array_equal(found.rwa, [50, 120, np.nan])
    assert found.required.tolist() == [5, 2 + 1.5, 0]


def test_a_dated_figure_is_put_in_base_prices_by_its_own_month_and_an_undated_one_is_not():
    found = book(cpi={"2024-01": 25, "2024-02": 50, "2024-03": 100})
    assert (found.capital[0], found.rwa[0], found.score[0]) == (6 * 2, 50 * 4, 7)
    assert found.capital[1] == 3 + 2 * 2
    assert (found.credit[0], found.interbank[2, 0]) == (80, 4)
    with pytest.raises(InputError, match="no positive value for 2024-01"):
        book(cpi={"2024-02": 50, "2024-03": 100})


def test_a_groups_members_are_listed_by_their_debt():
    register = open_register(LOANS, **TABLES)
    assert list(member_debts(register, Settings(), "2024-02", "G").items()) == [
        ("g", 42),
        ("f", 10),
    ]
    assert member_debts(register, Settings(), "2024-03", "G") == {"f": 20, "g": 0}
    assert member_debts(register, Settings(), "2024-02", "h") == {}


@pytest.mark.parametrize(
    ("part", "option"),
    [
        ("capital", "--lenders"),
        ("grades", "--grade-column"),
        ("sectors", "--borrowers"),
        ("interbank", "--interbank"),
    ],
)
def test_a_missing_part_says_how_to_load_it(part, option):
    assert getattr(book(), f"need_{part}")() is not None
    bare = book(tables={}, loans=LOANS.drop(columns=["grade", "sector"]))
    with pytest.raises(MissingDataError, match=option):
        getattr(bare, f"need_{part}")()


def test_an_unknown_code_is_answered_with_the_nearest():
    with pytest.raises(InputError, match="Choose from: h"):
        book().borrower_position("hh")
