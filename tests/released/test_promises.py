"""Each folder here holds a release's answers. A later version may add to them, and no more."""

import json
import shutil

import pytest

import hypercredit.cli.main as entry
from tests.released import answers
from tests.released.conftest import RELEASES


def recorded(part):
    return [
        pytest.param(key, answer, id=f"{release.name} {key[:70]}")
        for release in RELEASES
        for key, answer in json.loads((release / f"{part}.json").read_text()).items()
    ]


def differences(now, then, at=""):
    if isinstance(then, dict) and isinstance(now, dict):
        return [
            one
            for key, old in then.items()
            for one in (
                differences(now[key], old, f"{at}/{key}") if key in now else [f"{at}/{key} is gone"]
            )
        ]
    if isinstance(then, list) and isinstance(now, list) and len(now) == len(then):
        return differences(dict(enumerate(now)), dict(enumerate(then)), at)
    same = now == (pytest.approx(then, rel=1e-7, abs=1e-12) if isinstance(then, float) else then)
    return [] if same else [f"{at} was {str(then)[:200]}, and is {str(now)[:200]}"]


@pytest.fixture(scope="module")
def program():
    return answers.program(entry)


def test_an_addition_is_no_difference_and_any_other_change_is():
    then = {"a": [1.0, "x"], "b": {"c": None}}
    assert differences(then | {"new": 1}, then) == []
    for now in ({"a": [1.001, "x"]}, {"a": [1.0]}, {"b": {}}, {"b": {"c": 0}}):
        assert len(differences(then | now, then)) == 1


@pytest.mark.parametrize(("name", "then"), recorded("names"))
def test_a_name_keeps_its_import_and_its_parameters(name, then):
    now = answers.imported(name)
    assert differences(now, then) == []
    added = now.get("parameters", {}).keys() - then.get("parameters", {}).keys()
    assert [one for one in added if now["parameters"][one]["default"] == "required"] == []


@pytest.mark.parametrize(("call", "then"), recorded("calls"))
def test_a_call_keeps_its_answer(call, then):
    assert differences(answers.called(call), then) == []


@pytest.mark.parametrize(("command", "then"), recorded("options"))
def test_a_command_keeps_its_options(program, command, then):
    assert differences(program[command], then) == []


@pytest.mark.parametrize(("command", "then"), recorded("commands"))
def test_a_command_keeps_its_output(command, then):
    assert differences(answers.printed(entry, command), then) == []


@pytest.mark.parametrize(("variable", "default"), recorded("settings"))
def test_a_setting_keeps_its_default(variable, default):
    assert answers.settings()[variable] == default


def test_every_route_is_still_there(client):
    then = dict(one.values for one in recorded("routes"))
    assert differences(answers.routes(client), then) == []


@pytest.mark.parametrize(("address", "then"), recorded("downloads"))
def test_a_download_keeps_its_columns_and_figures(client, address, then):
    assert differences(answers.downloaded(client, address), then) == []


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_stored_accounts_sign_in_and_the_audit_log_goes_on(release, tmp_path):
    for name in ("accounts.json", "audit.jsonl"):
        shutil.copy(release / name, tmp_path)
    client = answers.server(tmp_path).test_client()
    assert client.get("/").status_code != 200
    client.post("/sign-in", data={"name": "analyst", "password": answers.PASSWORD})
    assert client.get("/").status_code == 200
    before, after = ((one / "audit.jsonl").read_text() for one in (release, tmp_path))
    assert after.startswith(before)
    old, new = (json.loads(text.splitlines()[-1]) for text in (before, after))
    assert new["user"] == "analyst"
    assert old.keys() <= new.keys()
