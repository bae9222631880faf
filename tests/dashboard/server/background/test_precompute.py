import threading
from functools import partial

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


def test_views_follow_the_committee_switch_and_new_data_and_outlive_one_that_fails(
    make_site, monkeypatch, tmp_path
):
    done = []

    def views(_server, edition, mask, _pace):
        yield lambda: 1 / 0
        yield partial(done.append, (len(edition.register.months), mask))

    monkeypatch.setattr("dashboard.factory.view_steps", views)
    for name in ("_SETTLING", "_LULL", "_LOOK_EVERY"):
        monkeypatch.setattr(precompute, name, 0.01)
    site = make_site(precompute=True)
    site.client().get("/healthz")
    try:
        eventually(lambda: done == [(2, "nobody")])
        site.services.data.edition().analysis("everyone")
        eventually(lambda: done[1:] == [(2, "everyone")])
        with (tmp_path / "loans.csv").open("a") as loans:
            loans.write("2025-03,north,acme,9\n")
        eventually(lambda: done[2:] == [(3, "everyone"), (3, "nobody")])
    finally:
        site.services.traffic.closing.set()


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
