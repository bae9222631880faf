"""Fifty signed-in users for five minutes, against one user who then does the same things alone.

The lone user has a server and a cache of their own, so their answers also check the crowd's.
``python -m benchmarks.users 12`` runs only the crowd, for that many minutes, and prints the memory.
"""

import json
import random
import re
import sys
import tempfile
import time
import zlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from http.client import HTTPException
from pathlib import Path
from urllib.parse import urlencode

import numpy as np
import psutil

from benchmarks.harness import Result
from core.analysis import Analysis
from core.centrality.metrics import METRICS
from core.data.demo.generator import demo_register
from dashboard.server.auth.accounts import Accounts
from dashboard.server.masking import borrower_pseudonyms
from dashboard.server.state import derived_key
from tests.servers import PASSWORD, Client, serving, view_request

USERS = 50
SECONDS = 300
PAUSE = (2.0, 6.0)
ROLES = ("analyst", "viewer")

_SECRET = "the same pseudonyms on both servers"
_EXPOSURES = ("common", "concentration", "quality")
_AGAIN = re.compile(rb'"again":(\d+)')
# What the browser waits before it asks again for a page that is still being computed.
_POLL = 0.2
# Longer than the pause that the server leaves after computing its first page.
_QUIET = 6


@dataclass(frozen=True)
class Action:
    began: float
    role: str
    url: str
    wait: float
    answer: bytes | None

    def content(self) -> object:
        """Parsed only after the run, and parsed because Dash writes keys in no fixed order."""
        return self.answer and json.loads(zlib.decompress(self.answer))


def run() -> Iterator[Result]:
    actions, memory = _crowd(_demo(), SECONDS)
    with _server() as (port, _):
        alone = {role: _signed_in(port, role) for role in ROLES}
        repeated = [_act(alone[one.role], one.role, one.url) for one in actions]

    errors = sum(one.answer is None for one in actions + repeated)
    wrong = sum(
        one.content() != twin.content() for one, twin in zip(actions, repeated, strict=True)
    )
    yield Result(
        f"{USERS} users: share of actions that fail or differ from a lone user's",
        (errors + wrong) / len(actions),
        0,
        at_most=True,
        detail=f"{errors} errors and {wrong} differences in {len(actions)} actions",
    )
    crowded, lone = (np.percentile([one.wait for one in side], 95) for side in (actions, repeated))
    yield Result(
        f"{USERS} users: 95th-percentile wait over a lone user's",
        float(crowded / lone),
        5,
        at_most=True,
        detail=f"{1000 * crowded:.0f} ms against {1000 * lone:.0f} ms",
    )
    fifths = [float(part.mean()) for part in np.array_split(np.array(memory), 5)]
    yield Result(
        f"{USERS} users: the server's memory in the last minute over the second",
        fifths[-1] / fifths[1],
        1.1,
        at_most=True,
        peak_mb=max(memory),
        detail="MB by minute: " + ", ".join(f"{one:.0f}" for one in fifths),
    )


def _demo() -> Analysis:
    demo = Analysis(demo_register())
    # Now, so that the simulated users spend no time on it.
    demo.by_month(lambda month: (demo.network(month), demo.book(month)))
    return demo


def _crowd(demo: Analysis, seconds: float) -> tuple[list[Action], list[float]]:
    """What the users did, and the server's megabytes every five seconds."""
    with _server() as (port, process), ThreadPoolExecutor(USERS) as pool:
        clients = [_signed_in(port, ROLES[user % 2]) for user in range(USERS)]
        end = time.monotonic() + seconds
        crowd = [pool.submit(_use, clients[user], user, demo, end) for user in range(USERS)]
        memory = []
        while time.monotonic() < end:
            memory.append(_megabytes(process))
            time.sleep(5)
        actions = sorted((one for user in crowd for one in user.result()), key=lambda a: a.began)
    return actions, memory


@contextmanager
def _server() -> Iterator[tuple[int, psutil.Process]]:
    """The demo with sign-in and default settings, once it has computed its months ahead."""
    with tempfile.TemporaryDirectory() as name:
        for role in ROLES:
            Accounts(Path(name) / "state").add(role, role, PASSWORD)
        with serving(Path(name), secret_key=_SECRET) as server:
            process, spent = psutil.Process(server.process.pid), -1.0
            while (now := sum(sum(one.cpu_times()[:2]) for one in process.children())) > spent:
                spent = now + 0.2
                time.sleep(_QUIET)
            yield server.port, process


def _megabytes(master: psutil.Process) -> float:
    usage = [one.memory_full_info() for one in (master, *master.children())]
    return sum(getattr(one, "pss", one.uss) for one in usage) / 2**20


def _signed_in(port: int, role: str) -> Client:
    client = Client(port)
    if client.sign_in(role).status_code != 303:
        raise RuntimeError("A simulated user could not sign in.")
    return client


def _use(client: Client, user: int, demo: Analysis, end: float) -> list[Action]:
    chance, role, actions = random.Random(user), ROLES[user % 2], []
    time.sleep(chance.uniform(0, PAUSE[1]))
    while time.monotonic() < end:
        actions.append(_act(client, role, _choose(chance, demo, role)))
        time.sleep(chance.uniform(*PAUSE))
    return actions


def _choose(chance: random.Random, demo: Analysis, role: str) -> str:
    """Any month, metric, lenders and firms, so that most scenarios are new to the server."""
    month = chance.choice(demo.months)
    lenders, book = demo.network(month).lenders, demo.book(month)
    firms = chance.sample(book.borrowers, 3)
    if role == "viewer":
        firms = borrower_pseudonyms(firms, derived_key(_SECRET.encode(), "pseudonyms"))
    query = {"month": month, "metric": chance.choice(list(METRICS))}
    path, more = chance.choice(
        [
            ("/", {}),
            ("/network", {"tab": chance.choice(["bipartite", "projection", "hyperedges"])}),
            ("/rankings", {}),
            ("/methods", {"tab": "impact"}),
            ("/lender", {"lender": chance.choice(lenders)}),
            *[("/stress", {"shock": chance.sample(lenders, chance.randint(1, 5))})] * 3,
            ("/losses", {"borrower": firms, "largest": chance.randint(1, 20)}),
            ("/losses", {"sector": chance.choice(book.sectors), "second": "cascade"}),
            ("/exposures", {"tab": chance.choice(_EXPOSURES)}),
            ("/borrower", {"borrower": firms[0] if chance.random() < 0.75 else []}),
        ]
    )
    return f"{path}?{urlencode(query | more, doseq=True)}"


def _act(client: Client, role: str, url: str) -> Action:
    """Ask for a view until it is complete. The wait includes every repeat."""
    began, attempt, answer = time.monotonic(), 0, None
    while answer is None:
        try:
            body = json.dumps(view_request(url, attempt)).encode()
            reply = client.post("/_dash-update-component", data=body)
        except (OSError, HTTPException):
            break
        if reply.status_code != 200:
            break
        if attempt := int(_AGAIN.findall(reply.data[-2000:])[-1]):
            time.sleep(_POLL)
        else:
            answer = reply.data
    wait = time.monotonic() - began
    return Action(began, role, url, wait, answer and zlib.compress(answer, 1))


if __name__ == "__main__":
    crowd, samples = _crowd(_demo(), 60 * (minutes := int(sys.argv[1])))
    by_minute = (f"{part.mean():.0f}" for part in np.array_split(np.array(samples), minutes))
    errors = sum(one.answer is None for one in crowd)
    print(f"{errors} errors in {len(crowd)} actions. MB by minute: {', '.join(by_minute)}")
