import json
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from dashboard.server import listening
from dashboard.server.services import EXTENSION
from hypercredit.cli.main import main
from tests.needs import free_port
from tests.servers import (
    HYPERCREDIT,
    PASSWORD,
    drawn,
    environment,
    eventually,
    running,
    serving,
    under_gunicorn,
    view_request,
)

CALLBACK = "/_dash-update-component"
LOANS = """month,lender,borrower,amount
2025-01,north,acme,10
2025-01,south,acme,5
2025-01,south,zenith,7
2025-01,west,zenith,3
"""


@pytest.fixture
def loans(tmp_path):
    (tmp_path / "loans.csv").write_text(LOANS)
    return tmp_path / "loans.csv"


@pytest.fixture
def refusal(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(listening, "run", lambda *_: pytest.fail("It served."))
    monkeypatch.setattr(os, "environ", environment(tmp_path))

    def refuse(*options, **settings):
        os.environ.update(environment(tmp_path, **settings))
        with pytest.raises(SystemExit, match="2"):
            main(["serve", *map(str, options)])
        return capsys.readouterr().err

    return refuse


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "192.0.2.1", "risk.example.org", ""])
def test_private_data_is_not_served_beyond_loopback_without_sign_in(
    refusal, loans, host, monkeypatch
):
    monkeypatch.setattr(listening, "listen", lambda *_: pytest.fail("It listened."))
    assert "hypercredit user add" in refusal("--host", host, data=loans)


def test_a_port_in_use_and_a_missing_file_are_reported(refusal):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "--port" in refusal(port=taken.getsockname()[1])
    assert "absent.csv" in refusal("--port", 0, "--data", "absent.csv")


def test_a_server_outlives_bad_requests_and_a_killed_worker_then_stops_cleanly(tmp_path, loans):
    with serving(tmp_path, "--data", loans, access_log=True) as server:
        client = server.client()
        assert client.get("/").headers["Server"] == "gunicorn"
        assert client.get("/stress?" + "&shock=acme" * 4000).status_code == 200
        before = drawn(client, "/rankings?q=acme")

        assert client.post(CALLBACK, data=b'{"acme": ').status_code == 400
        assert client.post(CALLBACK, data=b" " * 2**21).status_code == 413
        assert client.post(CALLBACK, data=iter([b" " * 2**16] * 17)).status_code == 413
        announced = {"Content-Type": "application/json", "Content-Length": str(10**12)}
        assert client.open(CALLBACK, "POST", b"{", announced).status_code == 413
        with socket.create_connection(("127.0.0.1", server.port)) as line:
            line.sendall(b"GET /lender?borrower=acme and no protocol\r\n\r\n")
            assert b" 400 " in line.recv(100)

        master = psutil.Process(server.process.pid)
        refused = f'hypercredit_requests_total{{route="{CALLBACK}",status="413"}} 3.0'
        time.sleep(1.5)  # A worker saves its counts a second after they change.
        killed = eventually(lambda: len(master.children()) == 2 and master.children())
        for worker in killed:
            worker.kill()
        eventually(lambda: not any(worker.is_running() for worker in killed))
        assert drawn(client, "/rankings?q=acme") == before
        # The counts of the killed workers are still there.
        assert refused in client.get("/metrics").data.decode()

        # A request that is under way when the signal comes is still answered.
        body = json.dumps(view_request("/methods")).encode()
        workers = eventually(lambda: len(master.children()) == 2 and master.children())

        def slowly():
            yield body[:10]
            eventually(lambda: client.get("/healthz") and client.get("/healthz"))
            server.process.terminate()
            with pytest.raises(subprocess.TimeoutExpired):
                server.process.wait(0.5)
            yield body[10:]

        assert client.post(CALLBACK, data=slowly()).status_code == 200
        assert server.process.wait(30) == 0
        assert not any(worker.is_running() for worker in workers)

    log = server.log.read_text()
    assert f"http://127.0.0.1:{server.port}/" in log
    assert "GET /<path:path> 200" in log
    assert "acme" not in log
    assert "Traceback" not in log


def test_files_cut_short_under_a_running_server_kill_no_worker(tmp_path, loans):
    loans.write_text(LOANS + "2025-02,north,acme,1\n2025-02,west,acme,2\n")
    with pytest.raises(SystemExit, match="0"):
        main(["import", str(loans), "--into", str(tmp_path / "workspace")])
    with serving(tmp_path, data=tmp_path / "workspace", workers=1, precompute=False) as server:
        client = server.client()
        drawn(client, "/rankings")
        client.get("/metrics")
        (worker,) = psutil.Process(server.process.pid).children()
        mapped = [one.path for one in worker.memory_maps() if "hypercredit-" in one.path]
        for path in (*mapped, *tmp_path.glob("workspace/2025-01*"), *tmp_path.glob("cache/*/*")):
            os.truncate(path, 0)
        assert client.get("/readyz").json["damaged"] == ["2025-01"]
        assert "west" in str(drawn(client, "/rankings?month=2025-01"))
        assert client.get("/metrics").status_code == 200
        assert worker.is_running()
    assert "ERROR 2025-01 is left out" in server.log.read_text()


def test_python_app_py_serves_with_accounts_and_stops_on_ctrl_c(tmp_path, loans):
    port = free_port()
    env = environment(tmp_path, data=loans, port=port)
    subprocess.run(
        [*HYPERCREDIT, "user", "add", "ana"], input=PASSWORD, text=True, env=env, check=True
    )
    with running([sys.executable, "app.py"], port, tmp_path, env=env) as server:
        client = server.client()
        assert client.get("/").status_code == 303
        assert client.sign_in("ana").status_code == 303
        with ThreadPoolExecutor(4) as pool:
            pages = list(pool.map(lambda _: str(drawn(client, "/rankings")), range(8)))
        assert all("north" in page for page in pages)
        os.killpg(server.process.pid, signal.SIGINT)
        assert server.process.wait(30) == 0
    assert "Traceback" not in server.log.read_text()


def test_under_its_own_gunicorn_the_app_takes_long_links_and_refuses_a_proxy(tmp_path, loans):
    with under_gunicorn(tmp_path, "app:server", data=loans) as server:
        assert "north" in str(drawn(server.client(), "/rankings"))
        assert server.client().get("/stress?" + "&shock=acme" * 4000).status_code == 200
        assert server.client().get("/", {"Cookie": "session=" + "x" * 20_000}).status_code == 200
        proxied = server.client(headers={"X-Forwarded-For": "192.0.2.1"})
        assert proxied.get("/").status_code == 403
        assert proxied.post(CALLBACK, json=view_request("/")).status_code == 403
        assert proxied.get("/readyz").status_code == 200


def test_waitress_serves_the_same_application_as_it_would_on_windows(tmp_path, loans):
    port = free_port()
    swap = "import dashboard.server.listening as l; l.run_gunicorn = l.run_waitress; "
    start = "from hypercredit.cli.main import run; run()"
    command = [sys.executable, "-c", swap + start, "serve"]
    with running(command, port, tmp_path, env=environment(tmp_path, data=loans, port=port)) as at:
        assert "north" in str(drawn(at.client(), "/rankings"))
        assert at.client().get("/").headers["Server"] is None
        assert at.client(headers={"X-Forwarded-For": "192.0.2.1"}).get("/").status_code == 403


@pytest.fixture
def start(tmp_path, monkeypatch, capsys):
    """Run ``serve`` up to where it would take requests. Gives its data and what it printed."""
    monkeypatch.setattr(os, "environ", environment(tmp_path))
    monkeypatch.setattr(listening, "listen", lambda _: socket.create_server(("127.0.0.1", 0)))
    monkeypatch.setattr("gc.freeze", lambda: None)
    started = []

    def run(server, _config, listener, _begin):
        listener.close()
        started.append(server.extensions[EXTENSION].data)

    def serve(*options, status="0"):
        with pytest.raises(SystemExit, match=status):
            main(["serve", *map(str, options)])
        return started[-1], capsys.readouterr().err

    monkeypatch.setattr(listening, "run", run)
    return serve


def test_an_upload_is_still_on_show_after_a_restart_but_only_to_this_machine(start, loans):
    data, _ = start()
    with pytest.raises(SystemExit, match="0"):
        main(["import", str(loans), "--into", str(data.upload_target)])
    data, printed = start()
    assert data.edition().register.months == ("2025-01",)
    assert "uploaded earlier" in printed
    assert "hypercredit user add" in start("--host", "0.0.0.0", status="2")[1]

    with pytest.raises(SystemExit, match="0"):
        main(["workspace", "remove", str(data.upload_target), "--month", "2025-01"])
    assert "Serving: a workspace with no month" in start()[1]


def test_a_services_log_counts_the_warnings_that_a_desktop_shows(start, loans):
    loans.write_text(LOANS + "2025-01,west,ACME,1\n")
    printed = [
        start("--data", loans, *options)[1]
        for options in ([], ["--sign-in", "accounts", "--host", "0.0.0.0"])
    ]
    assert "ACME" in printed[0]
    assert "ACME" not in printed[1]
    for warning in ("warnings: 1", "Nobody can sign in", "unencrypted"):
        assert warning in printed[1]
