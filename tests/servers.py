"""Real servers for a test to talk to, on loopback, each stopped when its block ends."""

import http.client
import json
import os
import signal
import socket
import ssl
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlencode

from tests.needs import ROOT, free_port, program

PASSWORD = "seven tall ladders"
HYPERCREDIT = [sys.executable, "-m", "hypercredit"]


def eventually(condition, seconds=60):
    """The first true value of ``condition``."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.02)
    return value


@dataclass
class Answer:
    status_code: int
    headers: http.client.HTTPMessage
    data: bytes

    @property
    def json(self):
        return json.loads(self.data)


class Client:
    """One user of a server on loopback, who keeps their cookie."""

    def __init__(self, port, *, certificate=None, address="127.0.0.1", headers=None):
        self.port = port
        self.headers = dict(headers or {})
        self._tls = certificate and ssl.create_default_context(cafile=certificate)
        self._address = address

    def open(self, path, method="GET", data=None, headers=None):
        options = {"timeout": 120, "source_address": (self._address, 0)}
        if self._tls:
            line = http.client.HTTPSConnection("127.0.0.1", self.port, context=self._tls, **options)
        else:
            line = http.client.HTTPConnection("127.0.0.1", self.port, **options)
        try:
            # A server that refuses a long body may hang up before it has all been sent.
            with suppress(BrokenPipeError, ConnectionResetError, ssl.SSLEOFError):
                line.request(method, path, data, self.headers | (headers or {}))
            response = line.getresponse()
            answer = Answer(response.status, response.headers, response.read())
        finally:
            line.close()
        if cookie := answer.headers.get("Set-Cookie"):
            self.headers["Cookie"] = cookie.partition(";")[0]
        return answer

    def get(self, path, headers=None):
        return self.open(path, headers=headers)

    def post(self, path, **body):
        content = json.dumps(body["json"]).encode() if "json" in body else body.get("data")
        return self.open(path, "POST", content, {"Content-Type": "application/json"})

    def sign_in(self, name, password=PASSWORD):
        form = urlencode({"name": name, "password": password})
        kind = {"Content-Type": "application/x-www-form-urlencoded"}
        return self.open("/sign-in", "POST", form, kind)


@dataclass
class Running:
    process: subprocess.Popen
    port: int
    log: Path

    def client(self, **options):
        return Client(self.port, **options)


def environment(folder, **settings):
    """This process's environment, with a home of its own and only these settings."""
    kept = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("HYPERCREDIT_", "XDG_", "PROMETHEUS_"))
    }
    settings = {"state_dir": folder / "state", "cache_dir": folder / "cache"} | settings
    given = {f"HYPERCREDIT_{name.upper()}": str(value) for name, value in settings.items()}
    return kept | given | {"HOME": str(folder)}


@contextmanager
def running(command, port, folder, *, env=None, cwd=ROOT):
    """Run ``command`` until the block ends, entering it once ``port`` takes connections."""
    log = folder / f"{Path(command[0]).name}-{port}.log"
    with log.open("ab") as output:
        process = subprocess.Popen(
            command, env=env, cwd=cwd, stdout=output, stderr=output, start_new_session=True
        )

    def listening():
        assert process.poll() is None, log.read_text()
        with socket.socket() as caller:
            return caller.connect_ex(("127.0.0.1", port)) == 0

    try:
        eventually(listening)
        yield Running(process, port, log)
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(10)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def _health(settings):
    return settings.get("url_prefix", "") + "/healthz"


@contextmanager
def serving(folder, *options, **settings):
    """``hypercredit serve``."""
    port = free_port()
    command = [*HYPERCREDIT, "serve", "--port", str(port), *map(str, options)]
    with running(command, port, folder, env=environment(folder, **settings)) as server:
        assert server.client().get(_health(settings)).status_code == 200
        yield server


@contextmanager
def under_gunicorn(folder, application, **settings):
    """A WSGI application under a gunicorn that the operator started."""
    port = free_port()
    command = [sys.executable, "-m", "gunicorn", "-b", f"127.0.0.1:{port}", "--threads", "4"]
    env = environment(folder, **{"precompute": False} | settings)
    with running([*command, application], port, folder, env=env) as server:
        assert server.client().get(_health(settings)).status_code == 200
        yield server


@contextmanager
def redis_server(folder, port=None):
    port = port or free_port()
    options = ["--bind", "127.0.0.1", "--port", str(port), "--save", "", "--requirepass", "r3d1s"]
    with running([program("redis-server"), *options], port, folder, cwd=folder) as server:
        server.url = f"redis://:r3d1s@127.0.0.1:{port}/0"
        yield server


def view_request(url, attempt=0):
    """What the browser sends to have the view at ``url`` drawn."""
    return {
        "output": "..header.children...main.children...status.data..",
        "outputs": [
            {"id": "header", "property": "children"},
            {"id": "main", "property": "children"},
            {"id": "status", "property": "data"},
        ],
        "inputs": [
            {"id": "url", "property": "href", "value": f"http://localhost{url}"},
            {"id": "attempt", "property": "data", "value": [attempt, 0]},
        ],
        "changedPropIds": ["attempt.data" if attempt else "url.href"],
    }


def drawn(client, url):
    """The components of the view at ``url``, once it has nothing left to compute."""
    attempt = 0
    while True:
        answer = client.post("/_dash-update-component", json=view_request(url, attempt))
        assert answer.status_code == 200, (url, answer.data[:300])
        response = answer.json["response"]
        if not (attempt := response["status"]["data"]["again"]):
            return [response[part]["children"] for part in ("header", "main")]
        time.sleep(0.02)
