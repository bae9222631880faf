import threading

import pytest

from core.centrality.metrics import METRICS
from dashboard.server.background import precompute
from dashboard.server.background.traffic import Traffic
from tests.servers import eventually


def test_months_are_computed_ahead_latest_first_for_each_role(make_site, monkeypatch):
    steps, done = precompute._steps, []

    def noted(analysis, month):
        yield from steps(analysis, month)
        done.append(month)

    monkeypatch.setattr(precompute, "_steps", noted)
    monkeypatch.setattr(precompute, "_SETTLING", 0)
    site = make_site(precompute=True, sign_in="accounts")
    site.client().get("/healthz")
    try:
        eventually(lambda: len(done) == 4)
    finally:
        site.services.traffic.closing.set()
    assert done == ["2025-02", "2025-02", "2025-01", "2025-01"]

    monkeypatch.setattr("core.analysis.rank", lambda *_, **__: pytest.fail("computed again"))
    for mask in ("nobody", "borrowers"):
        analysis = make_site().services.data.edition().analysis(mask)
        assert analysis.rankings("2025-01").keys() | analysis.failures("2025-01") == set(METRICS)


def test_background_work_waits_for_a_request_but_not_for_ever():
    traffic = Traffic()
    traffic.enter()
    traffic.give_way(at_most=0.01)
    waiting = threading.Thread(target=traffic.give_way, args=[60])
    waiting.start()
    waiting.join(0.1)
    assert waiting.is_alive()
    traffic.leave()
    waiting.join(30)
    assert not waiting.is_alive()
