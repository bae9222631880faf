import core
from core.centrality.standings import missed_by_size, rank_changes
from tests.registers import loans_of


def ranked(metric, **borrowers):
    return core.rank(core.CreditNetwork.from_frame(loans_of(**borrowers)), metric)


def test_a_change_is_places_gained_and_a_newcomer_has_none():
    before = ranked("BIP_strength", f={"A": 3, "B": 2, "Gone": 1})
    now = ranked("BIP_strength", f={"A": 1, "B": 3, "New": 2})
    assert rank_changes(now, before) == {"A": -2, "B": 1}


def test_a_small_hub_is_missed_by_size_and_a_lone_giant_is_not():
    loans = {"f": ["Hub", "A"], "g": ["Hub", "B"], "h": {"Giant": 100}}
    rankings = {
        metric: ranked(metric, **loans) for metric in ("BIP_strength", "BIP_degree", "HIP_vec_cent")
    }
    assert missed_by_size(rankings, 1).to_numpy().tolist() == [["Hub", 2, 1, "HIP_vec_cent", 1]]
