import pandas as pd
import pytest

from core.errors import InputError
from core.questions.exposures import concentration
from core.questions.losses import losses
from core.supervision.scenario import LossScenario
from tests.core.supervision.books import random_book, rows, supervised
from tests.registers import loans_of


@pytest.mark.parametrize("unit", [1, 0.1, 0.07, 3e9])
def test_exactly_a_tenth_is_large_and_exactly_a_quarter_is_within_the_limit(unit):
    owed = {"e": 2.99, "f": 3, "g": 7.5, "h": 7.51}
    loans = loans_of(**{firm: {"A": amount * unit} for firm, amount in owed.items()})
    found = concentration(supervised(loans, capital={"A": (30 * unit, 0)}))
    assert rows(found.exposures, "borrower", "over_limit") == [
        ("h", True),
        ("g", False),
        ("f", False),
    ]


@pytest.mark.parametrize(
    ("capital", "defaults"), [(9, 0), (10, 1), (29, 1), (30, 2), (45, 3), (50, None)]
)
def test_capital_that_just_meets_the_requirement_is_not_below_it(capital, defaults):
    loans = loans_of(f={"A": 10}, g={"A": 40}, h={"A": 30})
    found = concentration(supervised(loans, capital={"A": (capital, 10)}), loss_rate=0.5)
    assert rows(found.lenders, "defaults_to_breach") == [(defaults,)]


def test_a_lender_without_capital_is_unscreened_and_one_with_none_left_is_over_every_limit():
    analysis = supervised(loans_of(f={"A": 2, "B": 2}), capital={"B": (-5, 1)})
    found = concentration(analysis, loss_rate=0.5)
    assert rows(found.lenders, "lender", "large", "over_limit", "defaults_to_breach") == [
        ("A", None, None, None),
        ("B", 1, 1, 0),
    ]
    assert rows(found.exposures) == [("B", "f", 2, None, True)]
    assert rows(found.borrowers) == [("f", 4, 2, 1, 0, 1)]


def test_the_minimum_debt_hides_no_loan_from_the_screen():
    loans, capital = loans_of(f={"A": 1}, g={"B": 90}), {"A": (2, 0)}
    found = concentration(supervised(loans, capital=capital, min_debt=50))
    assert rows(found.exposures, "lender", "borrower") == [("A", "f")]


def test_the_sector_index_leaves_out_credit_of_no_known_sector():
    loans = loans_of(f={"A": 3}, g={"A": 1}, h={"A": 4})
    sectors = pd.DataFrame({"borrower": ["f", "g"], "sector": ["Farming", "Trade"]})
    found = concentration(supervised(loans, borrowers=sectors))
    assert rows(found.lenders, "sector_hhi", "largest_sector", "sector_share") == [
        (10 / 16, "Farming", 0.75)
    ]
    assert rows(found.sectors, "sector", "share") == [
        (None, 0.5),
        ("Farming", 3 / 8),
        ("Trade", 1 / 8),
    ]


def test_a_firms_row_is_what_its_default_does_as_a_scenario_of_losses():
    capital = {f"L{n:02}": (12 + n % 4, 12.7) for n in range(8)}
    analysis = supervised(random_book(0), capital=capital)
    table = concentration(analysis).borrowers
    assert table.breaches.sum() > 0
    for firm, breaches, shortfall in rows(table, "borrower", "breaches", "shortfall"):
        found = losses(analysis, LossScenario(borrowers=[firm]))
        added = pytest.approx(found.shortfall - found.earlier_shortfall, abs=1e-9)
        already = {lender for lender, (own, required) in capital.items() if own < required}
        assert (breaches, shortfall) == (
            len(set(found.table.query("shortfall > 0").lender) - already),
            added,
        )


@pytest.mark.parametrize("rate", [-0.1, 45, float("nan")])
def test_a_loss_rate_is_a_share(rate):
    with pytest.raises(InputError, match="from 0 to 1"):
        concentration(supervised(loans_of(f="A")), loss_rate=rate)
