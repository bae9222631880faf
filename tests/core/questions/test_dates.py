import pytest

from core.errors import InputError
from core.questions.changes import watch_list
from core.questions.dates import earlier_date
from core.questions.explain import explain
from tests.core.supervision.books import supervised
from tests.registers import random_loans

QUARTERS = ["2023-03", "2023-06", "2023-09", "2024-03", "2024-06", "2024-12"]


@pytest.mark.parametrize(
    ("month", "since", "meant"),
    [
        ("2024-06", None, "2024-03"),
        ("2023-03", None, None),
        ("2024-06", "year", "2023-06"),
        ("2024-12", "year", "2023-09"),
        ("2024-06", "2023-03", "2023-03"),
    ],
)
def test_the_date_compared_with(month, since, meant):
    assert earlier_date(QUARTERS, month, since) == meant


@pytest.mark.parametrize("since", ["year", "2023-09", "2024-06", "2023-05", "June", ""])
def test_a_date_that_is_not_an_earlier_one_of_the_data_is_refused_with_those_that_are(since):
    with pytest.raises(InputError, match=r"Choose from: 2023-06, 2023-03\."):
        earlier_date(QUARTERS, "2023-09", since)


def test_at_one_order_changes_are_those_of_an_analysis_fixed_at_the_later_order():
    months = random_loans(1), random_loans(5), random_loans(0, lenders=14)
    free = supervised(*months)
    later = free.projection_order("2024-03")
    assert free.projection_order("2024-01") != later
    fixed, asked = supervised(*months, projection_order=later), {"since": "2024-01"}

    expected = watch_list(fixed, "2024-03", top=2, **asked).events
    assert watch_list(free, "2024-03", top=2, one_order=True, **asked).events.equals(expected)
    score = explain(fixed, "2024-03", "L01", **asked).before.score
    assert explain(free, "2024-03", "L01", one_order=True, **asked).before.score == score
    assert explain(free, "2024-03", "L01", **asked).before.score != pytest.approx(score)
