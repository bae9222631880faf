"""The files of deploy/, with a real nginx and a real Redis in front of and behind the server."""

import json
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
import redis

from core.data.source import Source
from dashboard.factory import create_server
from dashboard.server.auth.accounts import Accounts
from dashboard.server.config import read_config
from hypercredit.cli.main import main
from tests.needs import ROOT, free_port, program
from tests.registers import monthly, random_loans
from tests.servers import (
    PASSWORD,
    Client,
    drawn,
    eventually,
    redis_server,
    running,
    serving,
    view_request,
)

CALLBACK = "/_dash-update-component"
SECRET = "s" * 32
USER = "127.0.0.7"


def edited(name, changes):
    text = (ROOT / "deploy" / name).read_text()
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, str(new))
    return text


@contextmanager
def nginx(folder, upstream, *, sign_on=None, more=""):
    """Give a maker of clients of deploy/nginx.conf, moved to this folder and these ports."""
    binary, port = program("nginx", "/usr/sbin/nginx"), free_port()
    (folder / "tls").mkdir()
    key = "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=test -days 1"
    files = "-addext subjectAltName=IP:127.0.0.1 -keyout tls/server.key -out tls/server.crt"
    command = [program("openssl"), *key.split(), *files.split()]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    if sign_on:
        changes = {":4180": f":{sign_on}", '$proxy_secret ""': f'$proxy_secret "{SECRET}"'}
        (folder / "nginx-sign-on.conf").write_text(edited("nginx-sign-on.conf", changes))
    site = edited(
        "nginx.conf",
        {
            "server hypercredit:8050": f"server 127.0.0.1:{upstream}",
            "listen 443": f"listen 127.0.0.1:{port}",
            "/etc/nginx": folder,
            "/var/log/nginx": folder,
        },
    )
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    spools = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    (folder / "main.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; error_log stderr; events {{}}"
        f"http {{ access_log off; {spools} {site} {more} }}"
    )
    with running([binary, "-e", "stderr", "-c", folder / "main.conf"], port, folder) as proxy:
        certificate = folder / "tls" / "server.crt"
        yield lambda **options: proxy.client(certificate=certificate, address=USER, **options)
    (folder / "main.log").write_text(proxy.log.read_text())


def import_months(workspace, *seeds, first=1, options=()):
    table = monthly(*[random_loans(0)[:0]] * (first - 1), *map(random_loans, seeds))
    table.to_csv(workspace.with_suffix(".csv"), index=False)
    with pytest.raises(SystemExit) as ended:
        main(["import", str(workspace.with_suffix(".csv")), "--into", str(workspace), *options])
    assert not ended.value.code
    return workspace


def audited(folder):
    return list(map(json.loads, (folder / "state" / "audit.jsonl").read_text().splitlines()))


def main_part(client, url):
    """A view without its header, which lists the months."""
    return drawn(client, url)[1]


def afresh(folder, workspace):
    config = read_config(state_dir=folder, cache_dir=folder, precompute=False)
    return create_server(config, Source(data=str(workspace))).test_client()


def test_the_whole_stack_stays_right_through_a_lost_redis_and_an_import(tmp_path):
    workspace = import_months(tmp_path / "workspace", 1, 2)
    Accounts(tmp_path / "state").add("ana", "analyst", PASSWORD)
    views = [f"/stress?month=2024-01&shock=L0{at}" for at in range(6)]
    with redis_server(tmp_path) as cache:
        settings = {"data": workspace, "redis_url": cache.url, "trusted_proxies": "127.0.0.1"}
        with serving(tmp_path, **settings) as server, nginx(tmp_path, server.port) as visit:
            ana = visit()
            assert ana.get("/stress?" + "&shock=f001" * 2000).status_code == 303
            assert ana.post(CALLBACK, json=view_request("/")).status_code == 401
            assert "Secure" in ana.sign_in("ana").headers["Set-Cookie"]
            assert ana.post(CALLBACK, data=b" " * 2**21).status_code == 413
            main_part(ana, views[0])
            assert redis.Redis.from_url(cache.url).dbsize() > 10

            # Redis goes away while six people are using the server.
            def use(view):
                return [main_part(ana, view) for _ in range(3)]

            with ThreadPoolExecutor(6) as pool:
                during = pool.map(use, views)
                cache.process.kill()
            during = list(during)
            eventually(lambda: ana.get("/readyz").json["cache"] is False)
            assert ana.get("/readyz").status_code == 200
            with redis_server(tmp_path, cache.port):
                eventually(lambda: ana.get("/readyz").json["cache"])

                # One month is replaced and another added while four people are watching.
                watched = "/stress?month=2024-02&shock=L00"
                old, imported = main_part(ana, watched), threading.Event()

                def watch(_):
                    seen = [main_part(ana, watched)]
                    while not imported.is_set():
                        seen.append(main_part(ana, watched))
                    return seen, main_part(ana, watched)

                with ThreadPoolExecutor(4) as pool:
                    watchers = pool.map(watch, range(4))
                    try:
                        import_months(workspace, 3, 4, first=2, options=["--replace"])
                    finally:
                        imported.set()
                watchers = list(watchers)
                assert "2024-03" in str(drawn(ana, "/"))

            server.process.terminate()
            server.process.wait()
            assert ana.get("/lender?lender=L00&borrower=f001").status_code == 502

    # What a server that has met none of this says about the same data.
    before = afresh(tmp_path / "a", import_months(tmp_path / "before", 1, 2))
    assert during == [[main_part(before, view)] * 3 for view in views]
    assert old == main_part(before, watched)
    new = main_part(afresh(tmp_path / "b", workspace), watched)
    assert new != old
    for seen, last in watchers:
        assert all(view in (old, new) for view in seen)
        assert last == new

    entries = audited(tmp_path)
    assert {entry["address"] for entry in entries} == {USER}
    assert ["L03"] in [one["details"]["lenders"] for one in entries if one["action"] == "shock"]
    logs = "".join(path.read_text() for path in tmp_path.glob("*.log"))
    assert '"/lender" 502' in logs
    for secret in ("f001", "L00", "shock=", PASSWORD, "r3d1s", ana.headers["Cookie"].split("=")[1]):
        assert secret not in logs


class SignOn(BaseHTTPRequestHandler):
    """Stands in for oauth2-proxy, and knows one person."""

    def do_GET(self):
        if self.path == "/oauth2/start":
            self.send_response(302)
            self.send_header("Location", "/idp#" + self.headers["X-Auth-Request-Redirect"])
        elif self.headers["Cookie"] == "ticket=eva":
            self.send_response(202)
            self.send_header("X-Auth-Request-Email", "eva@example.org")
            self.send_header("X-Auth-Request-Groups", "staff,board")
        else:
            self.send_response(401)
        self.end_headers()

    def log_message(self, *_):
        pass


def test_single_sign_on_cannot_be_forged_through_nginx_or_around_it(tmp_path):
    settings = {
        "data": import_months(tmp_path / "workspace", 1),
        "sign_in": "proxy",
        "trusted_proxies": "127.0.0.1",
        "proxy_secret": SECRET,
        "viewer_groups": "board",
        "administrator_groups": "it",
    }
    forged = {"X-Forwarded-User": "root", "X-Forwarded-Groups": "it", "X_Forwarded_Groups": "it"}
    with ThreadingHTTPServer(("127.0.0.1", 0), SignOn) as sign_on:
        threading.Thread(target=sign_on.serve_forever, args=[0.02], daemon=True).start()
        with (
            serving(tmp_path, **settings) as server,
            nginx(tmp_path, server.port, sign_on=sign_on.server_port) as visit,
        ):
            stranger = visit(headers=forged)
            page = stranger.get("/stress?a=1&b=2", {"Accept": "text/html"})
            assert page.headers["Location"] == "/idp#/stress?a=1&b=2"
            assert stranger.post(CALLBACK, json=view_request("/")).status_code == 401
            assert stranger.get("/metrics").status_code == 401
            assert stranger.get("/healthz").status_code == 200

            eva = visit(headers=forged | {"Cookie": "ticket=eva", "X-Forwarded-For": "192.0.2.1"})
            assert "L00" in str(drawn(eva, "/rankings"))
            assert eva.post("/data/upload", data=b"a,b").status_code == 403

            assert server.client(headers=forged).get("/").status_code == 401
            elsewhere = server.client(address=USER, headers=forged | {"X-Proxy-Secret": SECRET})
            assert elsewhere.get("/").status_code == 401
        sign_on.shutdown()
    admitted = {(one["user"], one["role"], one["address"]) for one in audited(tmp_path)}
    assert {who for who in admitted if who[0]} == {("eva@example.org", "viewer", USER)}


def test_even_a_bare_nginx_cannot_publish_a_server_that_has_no_sign_in(tmp_path):
    port = free_port()
    with serving(tmp_path, data=import_months(tmp_path / "workspace", 1)) as server:
        passing = f"proxy_http_version 1.0; proxy_pass http://127.0.0.1:{server.port};"
        bare = f"server {{ listen 127.0.0.1:{port}; location / {{ {passing} }} }}"
        with nginx(tmp_path, server.port, more=bare) as visit:
            assert server.client().get("/").status_code == 200
            assert visit().get("/").status_code == 403
            assert Client(port).get("/").status_code == 403
