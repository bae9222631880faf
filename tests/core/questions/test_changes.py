import pandas as pd
import pytest

from core.questions.changes import hyperedge_persistence, watch_list
from tests.registers import analysis_of, loans_of


def test_hyperedges_persist_appear_and_dissolve():
    analysis = analysis_of(
        loans_of(f="AB", g="BC", alone="A"),
        loans_of(other={"A": 2, "B": 4}, g="BCD"),
        loans_of(f="AB", g="BC", h="BCD"),
    )
    found = hyperedge_persistence(analysis)
    assert found.turnover.to_numpy().tolist() == [
        ["2024-02", 2, 1, 1, 1, pytest.approx(6 / 9)],
        ["2024-03", 3, 2, 1, 0, pytest.approx(5 / 7)],
    ]
    # BC comes back after a break, which does not count as lasting.
    assert found.survival.to_numpy().tolist() == [[1, 3 / 4], [2, 1 / 2]]


def test_one_month_or_no_shared_borrower_gives_empty_answers():
    one = analysis_of(loans_of(f="AB"))
    assert hyperedge_persistence(one).turnover.empty
    assert hyperedge_persistence(one).survival.empty
    assert watch_list(one, "2024-01").previous is None
    assert watch_list(one, "2024-01").by_lender().empty
    apart = hyperedge_persistence(analysis_of(loans_of(f="A"), loans_of(f="AB")))
    assert apart.turnover.appeared.tolist() == [1]
    assert apart.survival.empty


def test_the_watch_list_has_entries_then_exits_then_large_moves():
    before = dict(zip("ABCDEFGH", range(80, 0, -10), strict=True))
    after = before | {"C": 75, "H": 55, "New": 1}
    found = watch_list(analysis_of(loans_of(f=before), loans_of(f=after)), "2024-02", top=2)
    events = found.events[found.events.metric == "BIP_strength"].drop(columns="metric")
    assert events.to_numpy().tolist() == [
        ["C", "entered", 3, 2, 1],
        ["B", "left", 2, 3, -1],
        ["H", "rose", 8, 4, 4],
        ["New", "rose", pd.NA, 9, pd.NA],
    ]
    assert found.by_lender().lender.is_unique
