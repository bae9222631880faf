import json

import pytest

from core.data.importing import import_sources
from core.data.source import Source, open_register
from tests.core.data.samples import HEADER, save
from tests.dashboard.pages.data.steps import described, press, shown, text, upload

PROXY = {"sign_in": "proxy", "trusted_proxies": "127.0.0.1", "administrator_groups": "it"}


@pytest.fixture
def space(tmp_path):
    loans = save(tmp_path, HEADER + "2024-01,A,f,1\n2024-02,A,f,2\n")
    import_sources([loans], tmp_path / "space")
    return tmp_path / "space"


@pytest.fixture
def client(serve, space):
    client = serve(Source(data=str(space)), **PROXY)
    client.environ_base |= {"HTTP_X_FORWARDED_USER": "one", "HTTP_X_FORWARDED_GROUPS": "it"}
    return client


def test_a_removal_and_its_undoing_are_in_the_history_and_the_audit_log(client, space, tmp_path):
    press(client, "/data?remove=2024-02", "do-remove")
    assert open_register(space).months == ("2024-01",)
    assert "one Removed – removed 2024-02" in text(client, "/data", "history")
    assert text(client, "/data", "do-undo") == "Undo change 2"
    press(client, "/data", "do-undo")
    assert open_register(space).months == ("2024-01", "2024-02")
    assert text(client, "/data", "do-undo") == "Undo change 1"
    press(client, "/data", "do-restore-2")
    assert open_register(space).months == ("2024-01",)
    log = (tmp_path / "state/audit.jsonl").read_text()
    entries = {entry["action"]: entry for entry in map(json.loads, log.splitlines())}
    assert all("2024-02" in str(entries[action]) for action in ("remove", "undo", "restore"))


def test_a_button_on_a_page_that_is_out_of_date_does_nothing(client, space):
    stale = described(client, "/data", "do-undo", "post")["url"]
    press(client, "/data?remove=2024-02", "do-remove")
    answer = client.post(stale)
    assert (answer.status_code, open_register(space).months) == (409, ("2024-01",))
    assert "has changed" in answer.json["error"]


def test_a_workspace_with_no_month_left_can_be_mended_from_the_page(client, space):
    for month in ("2024-01", "2024-02"):
        press(client, f"/data?remove={month}", "do-remove")
    assert "holds no month" in shown(client, "/data")
    press(client, upload(client, HEADER + "2025-01,A,f,1\n"), "import")
    assert open_register(space).months == ("2025-01",)
    for _ in range(2):
        press(client, "/data", "do-undo")
    assert open_register(space).months == ("2024-02",)


def test_a_purge_leaves_nothing_of_a_removed_file_on_the_server(client, space, tmp_path):
    press(client, upload(client, HEADER + "2024-03,A,Zyqk,1\n2024-03,B,Zyqk,1\n"), "import")
    assert "Zyqk" in shown(client, "/network?tab=hyperedges") + shown(
        client, "/stress?tab=borrowers"
    )
    press(client, "/data?remove=2024-03", "do-remove")
    assert list(space.glob("2024-03*"))
    assert "do-purge" not in shown(client, "/data")
    press(client, "/data?purge=1", "do-purge")
    files = [path for path in tmp_path.rglob("*") if path.is_file() and path.name != "audit.jsonl"]
    assert [path for path in files if b"Zyqk" in path.read_bytes() or "2024-03" in path.name] == []
    assert "do-undo" not in shown(client, "/data")
