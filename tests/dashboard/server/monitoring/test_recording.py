import json
import logging

import pytest

from tests.dashboard.server.probe import page_request

CALLBACK = "/_dash-update-component"


def test_a_page_that_forgets_to_audit_is_audited_all_the_same(guarded):
    client = guarded.signed_in("viewer")
    for search in ("?month=2025-01", "?month=2025-01", "?month=2025-02"):
        client.post(CALLBACK, json=page_request(search))
    entries = guarded.audited("read")
    assert {entry["details"]["values"][0][1] for entry in entries} == {
        "?month=2025-01",
        "?month=2025-02",
    }
    assert (entries[0]["user"], entries[0]["role"]) == ("viewer", "viewer")
    assert entries[0]["time"].endswith("+00:00")


def test_downloads_and_refusals_are_audited(guarded):
    client = guarded.signed_in("analyst")
    client.get("/table?month=2025-01")
    assert client.post("/import").status_code == 403
    assert guarded.audited("export")[0]["details"] == {"path": "/table", "query": "month=2025-01"}
    assert guarded.audited("refused")[0]["details"]["path"] == "/import"


def test_an_auditor_can_tell_which_lender_was_behind_a_pseudonym(site):
    page = site.client().post(CALLBACK, json=page_request("?mask=1")).json
    pseudonym = page["response"]["page"]["children"][0]
    site.client().post(CALLBACK, json=page_request(f"?mask=1&lender={pseudonym}"))
    assert site.audited()[-1]["details"]["pseudonyms"][pseudonym] in ("north", "south", "east")


@pytest.mark.parametrize(
    "text", ['"}\n{"action": "sign-in", "user": "root"}', "a\rb\x85c\u2028d\x1b[2J", "action"]
)
def test_a_users_text_forges_neither_a_line_nor_a_field(site, text):
    site.client().get("/note", query_string={"text": text})
    (line,) = site.config.audit_path.read_text().splitlines()
    assert line.isascii()
    assert line.isprintable()
    entry = json.loads(line)
    assert (entry["action"], entry["user"], entry["details"]["user"]) == ("view", "local", text)


def test_a_line_is_strict_json_of_bounded_length(site):
    site.services.audit_log.write("view", None, None, {"level": float("nan")})
    site.services.audit_log.write("view", None, None, {"all": ["é" * 10_000] * 2000})
    first, second = site.config.audit_path.read_text().splitlines()
    assert json.loads(first)["details"] == {"level": "nan"}
    assert len(second) < 65_536


def test_the_log_can_be_rotated_by_renaming_it(site):
    site.config.audit_path.rename(site.config.state_dir / "audit.1")
    site.client().get("/table")
    assert len(site.audited()) == 1


def test_nothing_is_shown_that_cannot_be_audited(site):
    site.config.audit_path.unlink()
    site.config.audit_path.mkdir()
    client = site.client()
    for answer in (client.get("/table"), client.post(CALLBACK, json=page_request())):
        assert answer.status_code == 503
        assert list(answer.json) == ["error"]
    assert client.get("/readyz").status_code == 503
    assert client.get("/healthz").status_code == 200


def test_the_ordinary_log_holds_no_query_and_no_errors_text(make_site, caplog):
    client = make_site(access_log=True).client()
    with caplog.at_level(logging.INFO):
        answer = client.get("/fail?key=acme")
        client.get("/lender/acme?lender=acme")
    assert answer.status_code == 500
    reference = answer.json["error"].rstrip(".").split()[-1]
    assert f"reference {reference}\nKeyError" in caplog.text
    assert "probe.py" in caplog.text
    assert "GET /fail 500" in caplog.text
    assert "acme" not in caplog.text + answer.text


def test_metrics_are_for_an_administrator_or_the_monitors_token(make_site):
    site = make_site(sign_in="accounts", metrics_token="m" * 32)
    site.client().get("/lender/acme?lender=acme")
    assert site.client().get("/metrics").status_code == 401
    assert site.client(authorization="Bearer wrong").get("/metrics").status_code == 401
    assert site.signed_in("analyst").get("/metrics").status_code == 403
    assert site.signed_in("administrator").get("/metrics").status_code == 200
    monitor = site.client(authorization="Bearer " + "m" * 32)
    text = monitor.get("/metrics").text
    assert 'hypercredit_requests_total{route="/<path:path>",status="303"}' in text
    assert "acme" not in text
    assert monitor.get("/who").status_code == 401
