import io
import json

import pytest

from dashboard.server.auth.accounts import Accounts
from dashboard.server.auth.throttle import PER_NAME_AND_ADDRESS, Throttle
from hypercredit.cli.main import main
from tests.servers import PASSWORD


@pytest.fixture
def user(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("HYPERCREDIT_STATE_DIR", str(tmp_path))

    def run(*words, password=PASSWORD):
        monkeypatch.setattr("sys.stdin", io.StringIO(f"{password}\r\n"))
        with pytest.raises(SystemExit) as ended:
            main(["user", *words])
        return ended.value.code, *capsys.readouterr()

    return run


def test_accounts_are_added_listed_changed_and_removed(user, tmp_path):
    accounts = Accounts(tmp_path)
    assert "asks everyone to sign in" in user("add", "Ana", "--role", "analyst")[2]
    assert user("add", "bob")[:2] == (0, "Account added: bob (viewer).\n")
    listed = [line.split()[:2] for line in user("list")[1].splitlines()]
    assert listed == [["ana", "analyst"], ["bob", "viewer"]]
    assert accounts.verify("ana", PASSWORD).password_hash.startswith("$argon2id$v=19$m=65536,t=3")

    user("password", "ana", password="contrasen\u0303a muy larga")
    assert accounts.verify("ana", PASSWORD) is None
    assert accounts.verify("ana", "contraseña muy larga")

    user("remove", "bob")
    assert list(accounts.all()) == ["ana"]
    log = (tmp_path / "audit.jsonl").read_text()
    actions = [json.loads(line)["action"] for line in log.splitlines()]
    assert actions == ["account added", "account added", "password changed", "account removed"]
    assert PASSWORD not in log


def test_a_new_password_lets_a_blocked_person_in(user, tmp_path):
    user("add", "ana")
    throttle = Throttle(tmp_path)
    waits = [throttle.admit("ana", "10.0.0.1") for _ in range(PER_NAME_AND_ADDRESS + 1)]
    user("password", "ana")
    assert waits[-1] > 0
    assert throttle.admit("ana", "10.0.0.1") == 0


@pytest.mark.parametrize(
    ("words", "password", "remedy"),
    [
        (["add", "ANA"], PASSWORD, "already an account"),
        (["add", "a b\n"], PASSWORD, "letters, digits"),
        (["add", "bob"], "short", "12 to 1024 characters"),
        (["add", "bob"], "", "12 to 1024 characters"),
        (["add", "bob"], "abababababababab", "too easy"),
        (["add", "roberta.diaz"], "Roberta.Diaz1", "too easy"),
        (["add", "bob", "--role", "root"], PASSWORD, "viewer"),
        (["remove", "bob"], PASSWORD, "Its accounts are: ana"),
        (["password", "bob"], PASSWORD, "Its accounts are: ana"),
    ],
)
def test_bad_input_names_its_remedy_and_changes_nothing(user, tmp_path, words, password, remedy):
    account = {"name": "ana", "role": "viewer", "password_hash": "", "created": "2025-01-01"}
    before = json.dumps({"format": 1, "accounts": [account]})
    (tmp_path / "accounts.json").write_text(before)
    status, _, error = user(*words, password=password)
    assert status == 2
    assert remedy in error
    assert (tmp_path / "accounts.json").read_text() == before


@pytest.mark.parametrize("content", ["{", '{"format": 2, "accounts": []}'])
def test_a_damaged_or_newer_file_is_never_overwritten(user, tmp_path, content):
    (tmp_path / "accounts.json").write_text(content)
    assert "Restore it from a backup, or upgrade" in user("add", "ana")[2]
    assert (tmp_path / "accounts.json").read_text() == content
