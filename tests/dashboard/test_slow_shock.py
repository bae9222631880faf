import threading

import pytest

from core.stress.debtrank import Contagion
from dashboard.sections import slow_shock
from tests.dashboard.visit import client_for, words
from tests.registers import loans_of, monthly
from tests.servers import drawn, view_request


@pytest.mark.parametrize(
    ("url", "hit"), [("/borrower?borrower=g", 7), ("/lender?lender=C", 4), ("/stress?shock=C", 4)]
)
def test_a_slow_shock_shows_its_direct_hit_and_then_the_same_page_as_a_quick_one(
    tmp_path, monkeypatch, url, hit
):
    loans = monthly(loans_of(f={"A": 50, "B": 30}, g={"B": 3, "C": 4}))
    loans.to_csv(tmp_path / "loans.csv", index=False)
    quick = words(drawn(client_for(tmp_path / "quick", tmp_path / "loans.csv"), url)[1])

    cascade, seen = Contagion.cascade, threading.Event()
    monkeypatch.setattr(Contagion, "cascade", lambda *given: seen.wait(60) and cascade(*given))
    monkeypatch.setattr(slow_shock, "_QUICK_WORK", 0)
    client = client_for(tmp_path / "slow", tmp_path / "loans.csv")
    first = client.post("/_dash-update-component", json=view_request(url)).json["response"]
    seen.set()
    assert f"The direct hit is {hit}" in words(first["main"]["children"])
    assert words(drawn(client, url)[1]) == quick
