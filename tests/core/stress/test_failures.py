import numpy as np
import pytest

from core.errors import InputError
from core.network.credit import CreditNetwork
from core.stress import failures
from core.stress.capital import capital_losses
from core.stress.debtrank import shock, shock_borrowers
from core.stress.failures import single_failures, worst_defaults
from core.stress.model import DebtRank
from tests.registers import loans_of, random_network


@pytest.mark.parametrize("how", [{}, {"channel": "bipartite", "transmission": 0.7}])
def test_batched_shocks_equal_single_ones(how):
    network = random_network(5, spread=2)
    matrix = single_failures(network, model=DebtRank(**how))
    table, pairs = matrix.to_frame().set_index("lender"), matrix.pairs()
    alone = {lender: shock(network, [lender], **how) for lender in network.lenders}
    assert matrix.limit is None
    for lender, cascade in alone.items():
        row = pairs[pairs.failed == lender]
        assert dict(zip(row.lender, row.distress, strict=True)) == pytest.approx(cascade.distress)
        assert table.amplified[lender] == pytest.approx(cascade.amplified, abs=1e-12)
        suffered = {other: alone[other].distress[lender] for other in alone if other != lender}
        assert table.vulnerability[lender] == pytest.approx(np.mean(list(suffered.values())))
        assert matrix.threats(lender).lender[0] == max(suffered, key=suffered.get)


def test_when_the_smallest_lenders_are_left_out_the_result_says_so(monkeypatch):
    monkeypatch.setattr(failures, "_WORK", 1)
    network = random_network(0, lenders=25)
    matrix = single_failures(network)
    assert "20 largest of 25" in str(matrix.limit)
    assert sorted(matrix.failed) == sorted(np.argsort(-network.credit)[:20])
    assert matrix.distress.shape == (20, 25)


@pytest.mark.parametrize("transmission", [1, 0.5])
def test_the_worst_defaults_are_those_of_trying_every_borrower(transmission):
    network = random_network(6, borrowers=90)
    totals = {
        borrower: shock_borrowers(network, [borrower], transmission=transmission).total
        for borrower in network.borrowers
    }
    found = worst_defaults(network, 30, model=DebtRank(transmission=transmission))
    assert found.limit is None
    assert found.table.borrower.tolist() == sorted(totals, key=totals.get, reverse=True)[:30]
    assert found.table.total.tolist() == pytest.approx(sorted(totals.values())[::-1][:30])


def test_the_largest_debt_need_not_matter_most():
    network = CreditNetwork.from_frame(loans_of(big={"A": 9}, hub={"B": 8}, f="BC", g={"C": 5}))
    assert worst_defaults(network, 1).table.borrower.tolist() == ["hub"]
    with pytest.raises(InputError, match="from 1 to 200"):
        worst_defaults(network, 201)


def test_losses_are_set_against_capital_where_there_is_any():
    network = CreditNetwork.from_frame(loans_of(f={"A": 100}, g={"B": 100}, h={"C": 100}))
    cascade = shock(network, {"A": 1, "B": 0.5}, transmission=0)
    losses = capital_losses(network, cascade, {"A": 20, "B": 80, "Gone": 5}, loss_rate=0.4)
    assert losses.table.loss_to_capital.tolist() == pytest.approx([2, 0.25])
    assert losses.table.breaking_rate.tolist() == pytest.approx([0.2, np.nan], nan_ok=True)
    assert (losses.breaches, losses.without) == (("A",), ("C",))
    assert capital_losses(network, cascade, {"A": 20}, loss_rate=0.2).breaches == ()
    with pytest.raises(InputError, match="--lenders FILE"):
        capital_losses(network, cascade, {})
    with pytest.raises(InputError, match="from 0 to 1"):
        capital_losses(network, cascade, {"A": 1}, loss_rate=45)
