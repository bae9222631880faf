import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from scipy.sparse.csgraph import connected_components

from core.data.model.options import ReadOptions
from core.errors import EmptyMonthError, InputError
from core.network.credit import CreditNetwork
from core.network.orders import covering_order, modal_size
from core.network.threshold import above_threshold
from tests.core.literal import Month
from tests.core.tables import groups, network_of, tables
from tests.registers import random_network


def hyperedges(network):
    edges = network.hypergraph
    rows = (zip(network.lenders, row, strict=True) for row in edges.amounts.toarray().tolist())
    lent = ({lender: amount for lender, amount in row if amount} for row in rows)
    return {frozenset(row): row for row in lent}


def test_rows_that_are_not_positive_are_dropped_before_pairs_are_summed():
    network = network_of([("A", "f", 5), ("A", "f", -3), ("A", "f", 2), ("B", "g", 0)])
    assert network.to_frame().to_numpy().tolist() == [["A", "f", 7]]


@given(tables())
def test_a_hyperedge_holds_what_its_lenders_lend_to_exactly_its_borrowers(loans):
    network, month = network_of(loans), Month(loans)
    edges = network.hypergraph
    assert hyperedges(network) == month.H
    assert len(edges.sizes) == len(month.H)
    assert edges.sizes.tolist() == sorted(edges.sizes)
    for borrower, edge in zip(network.borrowers, edges.edge_of, strict=True):
        assert {network.lenders[i] for i in edges.members(edge)} == set(month.W[borrower])
    assert (covering_order(network), modal_size(network)) == (
        month.uplift_order(),
        month.modal_size(),
    )


def test_exactly_eighty_percent_is_covered_and_single_lenders_do_not_count():
    pairs, triple = {"A": 0.1, "B": 0.7}, {"A": 0.05, "B": 0.05, "C": 0.1}
    assert covering_order(network_of(groups(pairs, triple, {"A": 99}))) == 2
    assert covering_order(network_of(groups(pairs, {**triple, "C": 0.1000001}))) == 3


def test_the_modal_size_counts_borrowers_and_of_two_takes_the_smaller():
    assert modal_size(network_of(groups("ABC", "ABC", "ABC", "AB", "BC", *"AAAA"))) == 3
    assert modal_size(network_of(groups("ABC", "ABC", "AB", "BC"))) == 2


def test_a_redrawn_network_is_the_one_built_from_repeated_borrowers():
    network = random_network(0, lenders=14, borrowers=30)
    counts = np.resize([0, 3, 0, 0, 1, 0, 0], len(network.borrowers))
    times = dict(zip(network.borrowers, counts, strict=True))
    rows = network.to_frame().itertuples(index=False)
    expected = network_of([(i, f"{f}-{n}", a) for i, f, a in rows for n in range(times[f])])
    drawn, present = network.redrawn(counts)
    assert len(present) < len(network.lenders)
    assert drawn.lenders == expected.lenders == tuple(network.lenders[i] for i in present)
    assert np.array_equal(drawn.exposures.toarray(), expected.exposures.toarray())
    assert hyperedges(drawn) == hyperedges(expected)
    assert drawn.hypergraph.edge_of.tolist() == expected.hypergraph.edge_of.tolist()


def test_a_debt_must_exceed_the_threshold_and_a_lender_goes_with_its_last_borrower():
    network = network_of(groups({"A": 0.1, "B": 0.2}, {"B": 0.15, "C": 0.16}))
    kept = above_threshold(network, 0.3, 1)
    assert (kept.lenders, kept.borrowers) == (("B", "C"), ("f1",))


def test_a_threshold_that_keeps_nobody_gives_the_largest_debt_in_base_prices():
    with pytest.raises(EmptyMonthError, match=r"minimum debt of 50\.00.*largest debt, 40\.00"):
        above_threshold(network_of(groups({"A": 20})), 50, 0.5)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"amount": [1, np.nan]}, "Row 1 has the amount"),
        ({"amount": [np.inf, 1]}, "Row 0 has the amount"),
        ({"amount": [1, "many"]}, 'amount "many"'),
        ({"amount": [0, -1]}, "No row has a positive amount"),
        ({"amount": [1e308, 1e308]}, "which no currency does"),
        ({"amount": [1, 1e-200]}, "from 1e-200 to 1e"),
        ({"lender": ["A", None]}, "Row 1 has no lender"),
        ({"month": ["2024-01", "2024-02"]}, "several months"),
    ],
)
def test_a_faulty_table_is_refused_with_its_fault(change, words):
    frame = pd.DataFrame({"lender": ["A", "B"], "borrower": "f", "amount": 1} | change)
    with pytest.raises(InputError, match=words):
        CreditNetwork.from_frame(frame)


def test_columns_can_be_named_and_a_missing_one_lists_the_others():
    frame = pd.DataFrame({"bank": pd.Categorical([9, 10]), "firm": 7, "owed": [1, 2]})
    network = CreditNetwork.from_frame(frame, lender="bank", borrower="firm", amount="owed")
    assert (network.lenders, network.credit.tolist()) == (("10", "9"), [2, 1])
    with pytest.raises(InputError, match=r'no column "lender".*bank, firm, owed'):
        CreditNetwork.from_frame(frame)


def test_a_frame_gets_the_checks_of_a_file():
    frame = pd.DataFrame({"lender": [7.0, 8.0], "borrower": [" f", "f"], "amount": ["1.250", "2"]})
    with pytest.raises(InputError, match="three decimals"):
        CreditNetwork.from_frame(frame)
    network = CreditNetwork.from_frame(frame, options=ReadOptions(decimal=","))
    assert network.to_frame().to_numpy().tolist() == [["7", "f", 1250], ["8", "f", 2]]
    with pytest.raises(InputError, match="mixes currencies"):
        CreditNetwork.from_frame(frame.assign(amount=1, unit=["EUR", "USD"]))
    snapshots = [frame.assign(amount=1, date=day) for day in ("2024-03-31", "2024-06-30")]
    with pytest.raises(InputError, match="reporting dates"):
        CreditNetwork.from_frame(pd.concat(snapshots))


def test_empty_identifiers_are_no_shared_firm():
    frame = pd.DataFrame(
        {"lender": [*"ABAB"], "borrower": ["f", "g", "", " "], "amount": [5, 7, 5, 7]}
    )
    with pytest.warns(UserWarning, match="no borrower"):
        assert CreditNetwork.from_frame(frame).borrowers == ("f", "g")


@pytest.mark.filterwarnings("error")
def test_a_frame_has_no_limit_on_lenders_and_no_warning_of_what_is_documented():
    frame = pd.DataFrame({"lender": [*range(5002), 2], "borrower": "f", "amount": range(-1, 5002)})
    frame = pd.concat([frame, frame[-1:].assign(lender=-1)])
    assert len(CreditNetwork.from_frame(frame).lenders) == 5001


def test_a_number_finds_the_code_that_it_was_read_as():
    network = CreditNetwork.from_frame(pd.DataFrame({"lender": [7, 8], "borrower": 9, "amount": 1}))
    assert [network.lender_position(one) for one in (7, 8.0, np.int64(8), "7")] == [0, 1, 1, 0]
    assert network.borrower_position(9) == 0


@pytest.mark.parametrize("seed", range(5))
def test_groups_of_lenders_are_scipys_connected_components(seed):
    random = np.random.default_rng(seed)
    firms = np.arange(150).repeat(random.integers(1, 4, 150))
    loans = {"lender": random.integers(200, size=len(firms)), "borrower": firms, "amount": 1}
    edges = CreditNetwork.from_links(pd.DataFrame(loans)).hypergraph
    for largest in (2, 3):
        members = edges.amounts[edges.sizes <= largest]
        expected, found = connected_components(members.T @ members)[1], edges.groups(largest)
        assert ((found[:, None] == found) == (expected[:, None] == expected)).all()
