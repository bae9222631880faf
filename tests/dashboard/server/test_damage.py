import pytest
from flask import g

from core.data.source import Source
from dashboard.application import create_dash
from dashboard.menu import PAGES
from dashboard.server import context, damage
from dashboard.server.auth.visitor import Visitor
from hypercredit.cli.main import main
from tests.dashboard.server.conftest import LOANS
from tests.servers import drawn, eventually

BOTH = ("2025-01", "2025-02")
HARMS = {
    "changed": lambda path: path.write_bytes(path.read_bytes()[::-1]),
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:100]),
    "deleted": lambda path: path.unlink(),
}


@pytest.fixture
def workspace(tmp_path):
    (tmp_path / "loans.csv").write_text(LOANS)
    (tmp_path / "cpi.csv").write_text("month,cpi\n2025-01,100\n2025-02,200\n")
    loans, cpi, folder = (str(tmp_path / name) for name in ("loans.csv", "cpi.csv", "workspace"))
    with pytest.raises(SystemExit, match="0"):
        main(["import", loans, "--cpi", cpi, "--into", folder])
    return tmp_path / "workspace"


@pytest.fixture
def site(make_site, workspace):
    site = make_site(Source(data=str(workspace)))
    assert site.client().get("/readyz").json["status"] == "ready"
    return site


def seen(site):
    """The months on show behind the committee switch, January's credit, and the notices."""
    with site.server.test_request_context():
        g.visitor = Visitor("someone", "viewer")
        analysis = context.current_analysis(mask_lenders=True)
        credit = analysis.network("2025-01").exposures.sum()
        return analysis.months, credit, " ".join(map(str, context.data_problems()))


@pytest.mark.parametrize("harm", HARMS)
def test_a_damaged_month_is_reported_and_left_out_until_it_is_restored(
    site, workspace, caplog, harm
):
    client, (path,) = site.client(), workspace.glob("2025-02*")
    content, version = path.read_bytes(), client.get("/data-version").json
    assert seen(site) == (BOTH, 50, "")

    HARMS[harm](path)
    for _ in range(2):
        ready = client.get("/readyz")
    assert ready.status_code == 200
    assert (ready.json["status"], ready.json["damaged"]) == ("degraded", ["2025-02"])
    assert caplog.text.count("2025-02 is left out") == 1
    assert client.get("/data-version").json != version
    months, credit, notice = seen(site)
    # January is still in February's prices.
    assert (months, credit) == (("2025-01",), 50)
    assert "2025-02" in notice

    path.write_bytes(content)
    assert seen(site) == (BOTH, 50, "")
    assert client.get("/readyz").json["status"] == "ready"
    assert client.get("/data-version").json == version
    assert "No longer damaged: 2025-02" in caplog.text


def test_importing_a_damaged_month_again_mends_it(site, workspace, tmp_path):
    HARMS["changed"](next(workspace.glob("2025-02*")))
    assert site.client().get("/readyz").json["status"] == "degraded"
    with pytest.raises(SystemExit, match="0"):
        main(["import", str(tmp_path / "loans.csv"), "--into", str(workspace), "--replace"])
    assert seen(site) == (BOTH, 50, "")


def test_every_real_page_names_the_damaged_month(make_site, workspace):
    next(workspace.glob("2025-02*")).unlink()
    client = make_site(Source(data=str(workspace)), create_dash).client()
    for path in PAGES:
        assert "left out until it is restored: 2025-02" in str(drawn(client, path)), path


def test_a_server_starts_on_a_damaged_workspace(make_site, workspace):
    next(workspace.glob("2025-02*")).unlink()
    assert seen(make_site(Source(data=str(workspace))))[0] == ("2025-01",)


def test_pages_notice_damage_without_a_health_check(site, workspace, monkeypatch):
    monkeypatch.setattr(damage, "_LOOK_EVERY", 0)
    next(workspace.glob("2025-02*")).unlink()
    assert seen(site)[0] == ("2025-01",)


def test_damage_that_changes_no_size_or_time_is_found_by_reading(make_site, workspace, monkeypatch):
    monkeypatch.setattr(damage.Damage, "_stat", lambda _: {})
    client = make_site(Source(data=str(workspace))).client()
    client.get("/readyz")
    HARMS["changed"](next(workspace.glob("2025-02*")))
    assert client.get("/readyz").json["status"] == "ready"
    monkeypatch.setattr(damage, "_READ_EVERY", 0)
    assert client.get("/readyz").json["damaged"] == ["2025-02"]


@pytest.mark.parametrize("files", ["2025-*", "hypercredit.json"])
def test_with_nothing_sound_the_server_is_not_ready_until_it_recovers(
    site, workspace, caplog, files
):
    contents = {path: path.read_bytes() for path in workspace.glob(files)}
    for path in contents:
        HARMS["cut short"](path)
    assert [site.client().get("/readyz").status_code for _ in range(2)] == [503, 503]
    assert caplog.text.count("can no longer be opened") == 1
    for path, content in contents.items():
        path.write_bytes(content)
    eventually(lambda: site.client().get("/readyz").status_code == 200)
    assert seen(site) == (BOTH, 50, "")
