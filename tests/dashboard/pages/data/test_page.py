import pytest

from core.data.importing import import_sources
from core.data.model import limits
from core.data.source import Source
from tests.core.data.samples import HEADER, INTAKE, bcra_line, read, save
from tests.dashboard.pages.data.steps import send, shown

LOANS = HEADER + "2024-01,A,Secret Firm,1\n2024-01,B,SECRET FIRM,2\n2024-01,B,Secret Firm,-3\n"


def waiting(folder):
    return [path for path in (folder / "state/scratch").rglob("*") if path.is_file()]


def test_nothing_changes_until_the_import_and_nothing_is_left_after_it(serve, tmp_path):
    client = serve()
    view = "upload=" + send(client, LOANS, "..%2F..%2Floans.csv").json["upload"]
    assert "2 of 3 rows kept" in shown(client, f"/data?{view}")
    assert not (tmp_path / "up").exists()
    assert [path.name for path in waiting(tmp_path) if path.suffix == ".csv"] == ["loans.csv"]
    assert client.post(f"/data/import?{view}").status_code == 200
    assert "loans covers January 2024" in shown(client, f"/data?{view}")
    assert (len(read(tmp_path / "up")), waiting(tmp_path)) == (2, [])


def test_a_month_is_not_replaced_unless_the_request_says_so(serve, tmp_path):
    import_sources([save(tmp_path, HEADER + "2024-01,A,f,9\n")], tmp_path / "space")
    client = serve(Source(data=str(tmp_path / "space")))
    view = "upload=" + send(client, LOANS).json["upload"]
    assert "replacing 1 month" in shown(client, f"/data?{view}")
    client.post(f"/data/import?{view}")
    assert "already holds 2024-01" in shown(client, f"/data?{view}")
    assert read(tmp_path / "space") == [("2024-01", "A", "f", 9)]


@pytest.mark.parametrize(
    ("ending", "says"), [(bcra_line(), "Ready to import"), ("cut", "line 2 does not fit")]
)
def test_a_bcra_file_is_deleted_once_read_even_if_nobody_imports_it(serve, tmp_path, ending, says):
    client = serve()
    token = send(client, bcra_line(who="1120123456786") + ending).json["upload"]
    page = shown(client, f"/data?upload={token}")
    assert says in page
    assert "20123456786" not in page
    assert not any(b"20123456786" in path.read_bytes() for path in waiting(tmp_path))


def test_the_bcra_choices_are_those_made_before_the_drop(serve):
    client = serve()
    token = send(client, (INTAKE / "202410DEUDORES.7Z").read_bytes(), query="drop_late=1").json
    assert "were left out" in shown(client, f"/data?drop_late=1&upload={token['upload']}")


def test_an_upload_over_the_limit_is_refused_and_not_kept(serve, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UPLOAD_BYTES", 10)
    answer = send(serve(), LOANS, query="lang=es")
    assert (answer.status_code, waiting(tmp_path)) == (413, [])
    assert "límite" in answer.json["error"]


def test_a_discarded_or_unknown_upload_is_gone(serve, tmp_path):
    client = serve()
    view = "upload=" + send(client, LOANS).json["upload"]
    assert "YYYY-MM" in shown(client, f"/data?{view}&as_of=soon")
    client.post(f"/data/discard?{view}")
    assert "no longer on the server" in shown(client, f"/data?{view}")
    assert waiting(tmp_path) == []
    assert client.post("/data/import?upload=../..").status_code == 400


def test_a_viewer_reads_the_account_but_no_borrower_and_cannot_upload(serve, tmp_path):
    import_sources([save(tmp_path, LOANS)], tmp_path / "space")
    proxy = {"sign_in": "proxy", "trusted_proxies": "127.0.0.1", "viewer_groups": "readers"}
    client = serve(Source(data=str(tmp_path / "space")), **proxy)
    client.environ_base |= {"HTTP_X_FORWARDED_USER": "one", "HTTP_X_FORWARDED_GROUPS": "readers"}
    page = shown(client, "/data")
    assert all(words in page for words in ("Negative amount", "2 codes"))
    assert "secret" not in (page + client.get("/download/accounts.csv/data").text).lower()
    assert not any(word in page for word in ("data-drop", "History"))
    for action in ("upload", "import", "discard", "change"):
        assert client.post(f"/data/{action}", data=LOANS).status_code == 403


def test_masked_lenders_hide_the_account_and_the_upload(serve, tmp_path):
    import_sources(
        [save(tmp_path, HEADER + "2024-01,Sur,f,1\n2024-02,Norte,f,1\n")], tmp_path / "w"
    )
    client = serve(Source(data=str(tmp_path / "w")))
    assert "Sur (2024-02)" in shown(client, "/data")
    assert not any(
        word in shown(client, "/data?mask=1") for word in ("Sur (", "data-drop", "loans.csv")
    )
