"""A kept scenario on a month that lacks part of it."""

import pandas as pd
import pytest

import core
from core import InputError, LossScenario, NamedScenario, Shock


@pytest.fixture(scope="module")
def analysis():
    rows = [
        ("2025-01", "A", "f", 100, "Farming", 1),
        ("2025-01", "B", "g", 40, "Mining", 5),
        ("2025-01", "A", "member", 10, "Farming", 1),
        ("2025-02", "A", "f", 60, "Farming", 1),
        ("2025-02", "C", "f", 20, "Farming", 1),
        ("2025-02", "A", "member", 20, "Farming", 1),
    ]
    loans = pd.DataFrame(rows, columns=["month", "lender", "borrower", "amount", "sector", "grade"])
    lenders = pd.DataFrame({"lender": list("ABC"), "name": ["Alba", "Beta", "Cima"], "capital": 30})
    borrowers = pd.DataFrame({"borrower": ["member"], "group": ["holding"]})
    return core.Analysis(core.open_register(loans, lenders=lenders, borrowers=borrowers))


@pytest.mark.parametrize(
    ("part", "name"),
    [
        ({"borrowers": ["f", "g"]}, "g"),
        ({"sectors": ["Mining"]}, "Mining"),
        ({"grades": [5]}, "grade 5"),
        ({"lenders": ["B"]}, "Beta"),
    ],
)
def test_a_smaller_loss_is_given_only_on_request_and_says_what_is_absent(analysis, part, name):
    named = NamedScenario("x", LossScenario(**{"borrowers": ["f"], "loss_rate": 0.5} | part))
    assert core.run_scenario(analysis, named, "2025-01").loss >= 70
    for run in (core.run_scenario, lambda *given: core.compare_scenarios(given[0], given[1:])):
        with pytest.raises(InputError, match=f"absent in 2025-02: {name}"):
            run(analysis, named)
    (row,) = core.compare_scenarios(analysis, [named], skip_absent=True).itertuples()
    assert (row.loss, row.failed, row.complete, row.absent) == (40, 1, False, name)


def test_shocks_and_losses_stand_side_by_side_each_in_its_own_columns(analysis):
    both = [NamedScenario("s", Shock({"Cima": 0.5})), NamedScenario("l", LossScenario(largest=1))]
    table = core.compare_scenarios(analysis, both)
    assert table.total[0] == core.shock(analysis.network("2025-02"), {"C": 0.5}).total
    assert (table.direct[0], table.loss[1]) == pytest.approx((0.1, 0.45 * 80))
    assert pd.isna([table.loss[0], table.total[1]]).all()


def test_a_firm_that_has_joined_a_group_does_not_pass_for_absent(analysis):
    named = NamedScenario("x", LossScenario(borrowers=["f", "member"]))
    with pytest.raises(InputError, match="member of the group holding"):
        core.compare_scenarios(analysis, [named], skip_absent=True)
