import io
import shutil

import pytest

from hypercredit.cli.main import main
from tests.servers import PASSWORD


def test_a_first_start_and_a_restart_raise_no_alarm(make_site, tmp_path, monkeypatch, caplog):
    monkeypatch.setattr("sys.stdin", io.StringIO(PASSWORD))
    with pytest.raises(SystemExit, match="0"):
        main(["user", "add", "ana", "--state-dir", str(tmp_path / "state")])
    assert make_site().services.secret == make_site().services.secret
    assert "SECRET KEY" not in caplog.text


@pytest.mark.parametrize(
    "lost",
    [
        ["secret-key"],
        ["secret-key", "key-fingerprint", "audit.jsonl"],
        ["secret-key", "key-fingerprint", "logins"],
    ],
    ids=["the key alone", "state of an older version", "all but the audit log"],
)
def test_a_lost_key_is_reported_in_both_logs(site, make_site, caplog, lost):
    site.client().get("/note?text=seen")
    for path in (site.config.state_dir / name for name in lost):
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    assert make_site().audited("secret key changed")[0]["details"] == {"lost": True}
    (alarm,) = caplog.records
    assert alarm.levelname == "ERROR"
    assert "IS MISSING" in alarm.message
    assert "every pseudonym has changed" in alarm.message


def test_so_is_a_key_that_the_settings_change_or_no_longer_give(make_site, caplog):
    for key in ("a" * 32, "a" * 32, "b" * 32, None):
        site = make_site(secret_key=key)
    assert [one["details"]["lost"] for one in site.audited("secret key changed")] == [False, True]
    assert "b" * 32 not in caplog.text


def test_an_upgrade_that_finds_its_key_raises_no_alarm(site, make_site, caplog):
    (site.config.state_dir / "key-fingerprint").unlink()
    assert make_site().services.secret == site.services.secret
    assert "SECRET KEY" not in caplog.text
