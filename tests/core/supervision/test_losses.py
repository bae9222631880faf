from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.analysis import Analysis
from core.data.source import open_register
from core.errors import InputError
from core.questions.losses import breaking_point, losses, losses_by_month
from core.supervision.loan_rates import loan_rates
from core.supervision.losses import book_losses
from core.supervision.scenario import LossScenario, Rate, RateTable
from tests.registers import loans_of, monthly, random_loans

SECTORS = ["Energy", "Farming", "Trade"]
LENDERS = [f"L{i:02}" for i in range(9)]
FIRMS = [f"f{i:03}" for i in range(8)]


def supervised(*months, capital, required=None, claims=None, **more):
    lenders = pd.DataFrame({"capital": capital, "required": required or {}}, dtype=float)
    interbank = claims and monthly(pd.DataFrame(claims, columns=["lender", "borrower", "amount"]))
    table = lenders.rename_axis("lender").reset_index()
    return Analysis(open_register(monthly(*months), lenders=table, interbank=interbank, **more))


@cache
def random_analysis(seed):
    """One lender has no capital figure, and one has less than none. Amounts often tie."""
    random, loans = np.random.default_rng(seed), random_loans(seed)
    loans["amount"] = np.ceil(loans.amount / 10)
    loans["grade"] = random.choice([1, 2, 5, np.nan], len(loans))
    loans["sector"] = [[*SECTORS, None][int(firm[1:]) % 4] for firm in loans.borrower]
    capital = (0.4 * loans.groupby("lender").amount.sum()).to_dict() | {"L07": -1.0, "L08": None}
    claims = [(a, b, random.random() * 5) for a in LENDERS for b in LENDERS if a != b]
    required = {one: abs(own or 0) / 2 for one, own in capital.items()}
    return supervised(loans, capital=capital, required=required, claims=claims[::2])


SHARE = st.floats(0, 1).map(lambda share: round(share, 3))


def shares(names):
    return st.dictionaries(st.sampled_from(names), SHARE, max_size=2)


ROW = st.builds(
    Rate, SHARE, *(st.none() | st.sampled_from(one) for one in (LENDERS, FIRMS, SECTORS, [1, 5]))
)
SCENARIOS = st.builds(
    LossScenario,
    borrowers=shares(FIRMS),
    sectors=shares(SECTORS),
    grades=shares([1, 2, 5]),
    lenders=shares(LENDERS),
    largest=st.integers(0, 4),
    rates=st.lists(ROW, max_size=6).map(lambda rows: RateTable("rates", tuple(rows))),
    loss_rate=SHARE,
    second_round=st.sampled_from(["none", "cascade", "debtrank"]),
    interbank_loss_rate=SHARE,
)
BOOKS = st.integers(0, 3).map(lambda seed: random_analysis(seed).book("2024-01"))
quick = settings(max_examples=50, derandomize=True, deadline=None)


@quick
@given(BOOKS, SCENARIOS)
def test_each_loan_takes_the_highest_rate_that_reaches_it(book, scenario):
    loans, expected = book.exposures.tocoo(), []
    for i, f, grade in zip(loans.row, loans.col, book.grades, strict=True):
        facts = (book.lenders[i], book.borrowers[f], book.sector(f), grade)
        own = sorted(zip(-loans.data[loans.row == i], loans.col[loans.row == i], strict=True))
        defaults = [
            dict(scenario.borrowers).get(facts[1], 0),
            dict(scenario.sectors).get(facts[2], 0),
            dict(scenario.grades).get(grade, 0),
            f in [firm for _, firm in own[: scenario.largest]],
        ]
        stated = [
            row.rate
            for row in scenario.rates.rows
            if all(cell in (None, fact) for cell, fact in zip(row[1:], facts, strict=True))
        ]
        expected.append(max([max(defaults) * scenario.loss_rate, *stated]))
    assert loan_rates(book, scenario).tolist() == expected


@quick
@given(BOOKS, SCENARIOS, SCENARIOS)
def test_a_worse_scenario_never_lowers_a_loss(book, mild, other):
    def both(rule):
        pairs = [*getattr(mild, rule), *getattr(other, rule)]
        return dict(sorted(pairs, key=lambda pair: pair[1]))

    def highest(name):
        return max(getattr(mild, name), getattr(other, name))

    order = ["none", "cascade", "debtrank"]
    worse = LossScenario(
        **{rule: both(rule) for rule in ("borrowers", "sectors", "grades", "lenders")},
        **{name: highest(name) for name in ("largest", "loss_rate", "interbank_loss_rate")},
        rates=RateTable("rates", mild.rates.rows + other.rates.rows),
        second_round=max(mild.second_round, other.second_round, key=order.index),
    )
    before, after = book_losses(book, mild), book_losses(book, worse)
    for column in ("loss", "interbank_loss", "shortfall"):
        assert not (after.table[column] < before.table[column] - 1e-9).any()
    assert set(before.failed) <= set(after.failed)


def chain():
    """A owes B, B owes C, and C owes D, which has no loans. N has no capital figure."""
    return supervised(
        loans_of(f={"A": 100, "N": 50}, g={"B": 10, "C": 10}),
        capital={"A": 40, "B": 20, "C": 100, "D": 50},
        required={"A": 10, "B": 5, "C": 80, "D": 10},
        claims=[("B", "A", 20), ("C", "B", 30), ("D", "C", 10), ("D", "N", 99)],
    )


@pytest.mark.parametrize(
    ("second_round", "interbank", "rounds"),
    [("none", [0] * 5, 0), ("cascade", [0, 20, 30, 0, 0], 2), ("debtrank", [0, 20, 30, 3, 0], 3)],
)
def test_a_failure_runs_down_a_chain_of_claims(second_round, interbank, rounds):
    found = losses(chain(), LossScenario(borrowers=["f"], second_round=second_round))
    assert found.table.loss.tolist() == [45, 0, 0, 0, 22.5]
    assert found.table.interbank_loss.tolist() == interbank
    assert found.rounds.numbers[-1] == rounds
    assert found.without_capital == ("N",)
    assert (found.failed, found.shortfall) == ((("A", "B"), 30) if rounds else (("A",), 15))


def test_a_lender_without_positive_capital_has_failed_from_the_start():
    loans = loans_of(f="AB", g="B")
    analysis = supervised(loans, capital={"A": -2, "B": 9}, claims=[("B", "A", 4)])
    found = losses(analysis, LossScenario(lenders=["A"], second_round="cascade"))
    assert (found.table.loss.tolist(), found.table.interbank_loss.tolist()) == ([0, 0], [0, 4])
    assert (found.already_below, found.earlier_shortfall) == (("A",), 2)


def test_rounds_that_do_not_settle_say_so(monkeypatch):
    monkeypatch.setattr("core.supervision.interbank.MAX_ROUNDS", 2)
    found = losses(chain(), LossScenario(borrowers=["f"], second_round="debtrank"))
    assert "lower bounds" in str(found.warnings[0])


@pytest.mark.parametrize("second_round", ["none", "cascade", "debtrank"])
def test_the_breaking_rate_is_where_the_first_lender_falls(second_round):
    analysis = random_analysis(1)
    table = RateTable("rates", (Rate(0.02), Rate(0.08, sector="Trade")))
    scenario = LossScenario(
        largest=6, rates=table, second_round=second_round, interbank_loss_rate=0.1
    )
    first = breaking_point(analysis, scenario).loss_rate

    def falls(rate):
        found = losses(analysis, replace(scenario, loss_rate=rate))
        return set(found.below) - set(found.already_below)

    assert (falls(first.value * 0.999999), falls(first.value * 1.000001)) == (set(), {first.lender})


def test_without_interbank_rounds_the_breaking_multiple_is_the_thinnest_cover():
    point = breaking_point(chain(), LossScenario(borrowers=["f"]))
    assert (point.multiple.lender, point.multiple.value) == ("A", pytest.approx(30 / 45))
    assert point.attainable
    beyond = breaking_point(chain(), LossScenario(borrowers=["g"]))
    assert beyond.multiple.value == pytest.approx(15 / 4.5)
    assert (beyond.attainable, beyond.loss_rate) == (False, None)


def test_a_lender_that_fails_by_assumption_is_not_the_first_to_fall():
    assert breaking_point(chain(), LossScenario(lenders=["A"])).multiple is None
    first = breaking_point(chain(), LossScenario(lenders=["A"], second_round="debtrank")).multiple
    assert (first.lender, first.value) == ("C", pytest.approx(2 / 3))


def two_months():
    names = pd.DataFrame({"borrower": ["007", "8"], "name": ["Añelo SA", "Sur"]})
    months = (loans_of(**{"8": "A", "9": "A"}), loans_of(**{"007": "A", "9": "A"}))
    return supervised(*months, capital={"A": 2}, borrowers=names)


@pytest.mark.parametrize(("name", "warned"), [("007", 0), ("Añelo SA", 0), (7, 1), ("anelo sa", 1)])
def test_a_firm_is_found_by_its_name_or_with_a_warning_by_another_spelling(name, warned):
    found = losses(two_months(), LossScenario(borrowers=[name]))
    assert (found.scenario.borrowers, len(found.warnings)) == ((("007", 1),), warned)


def test_a_month_that_lacks_a_named_firm_is_marked():
    table = losses_by_month(two_months(), LossScenario(borrowers=["007"]))
    assert (table.loss.tolist(), table.complete.tolist()) == ([0, 0.45], [False, True])


def test_a_table_may_name_a_firm_of_another_month_but_none_that_is_unknown():
    def scenario(name):
        return LossScenario(rates=RateTable("mine.csv", (Rate(0.5, borrower=name),)))

    assert "no loan this month: Sur" in str(losses(two_months(), scenario("Sur")).warnings[0])
    assert losses_by_month(two_months(), scenario("Sur")).loss.tolist() == [0.5, 0]
    with pytest.raises(InputError, match=r'mine.csv: .* "Anelo" .* nearest are: Añelo SA \(007\)'):
        losses(two_months(), scenario("Anelo"))


def test_scenarios_that_differ_only_in_their_table_have_different_keys():
    keys = {LossScenario(rates=RateTable("same", (Rate(rate),))).key for rate in (0.1, 0.2)}
    assert len(keys) == 2
