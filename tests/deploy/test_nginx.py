"""The files of deploy/, with a real nginx and a real Redis in front of and behind the server."""

import threading
from concurrent.futures import ThreadPoolExecutor

import redis

from core.data.source import Source
from dashboard.factory import create_server
from dashboard.server.auth.accounts import Accounts
from dashboard.server.config import read_config
from tests.deploy.nginx import SECRET, USER, audited, import_months, nginx
from tests.needs import free_port
from tests.servers import (
    PASSWORD,
    Client,
    drawn,
    eventually,
    redis_server,
    serving,
    view_request,
)

CALLBACK = "/_dash-update-component"


def main_part(client, url):
    """A view without its header, which lists the months."""
    return drawn(client, url)[1]


def afresh(folder, workspace):
    Accounts(folder).add("ana", "analyst", PASSWORD)
    config = read_config(state_dir=folder, cache_dir=folder, precompute=False, secret_key=SECRET)
    client = create_server(config, Source(data=str(workspace))).test_client()
    client.post("/sign-in", data={"name": "ana", "password": PASSWORD})
    return client


def test_the_whole_stack_stays_right_through_a_lost_redis_and_an_import(tmp_path):
    workspace = import_months(tmp_path / "workspace", 1, 2)
    Accounts(tmp_path / "state").add("ana", "analyst", PASSWORD)
    views = [f"/stress?month=2024-01&shock=L0{at}" for at in range(6)]
    with redis_server(tmp_path) as cache:
        settings = {"data": workspace, "redis_url": cache.url, "trusted_proxies": "127.0.0.1"}
        with (
            serving(tmp_path, secret_key=SECRET, **settings) as server,
            nginx(tmp_path, server.port) as visit,
        ):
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


def test_even_a_bare_nginx_cannot_publish_a_server_that_has_no_sign_in(tmp_path):
    port = free_port()
    with serving(tmp_path, data=import_months(tmp_path / "workspace", 1)) as server:
        passing = f"proxy_http_version 1.0; proxy_pass http://127.0.0.1:{server.port};"
        bare = f"server {{ listen 127.0.0.1:{port}; location / {{ {passing} }} }}"
        with nginx(tmp_path, server.port, more=bare) as visit:
            assert server.client().get("/").status_code == 200
            assert visit().get("/").status_code == 403
            assert Client(port).get("/").status_code == 403
