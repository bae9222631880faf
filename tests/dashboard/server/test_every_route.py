"""The real application on a private register, route by route and role by role."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest

from core.data.source import Source
from dashboard.application import create_dash
from dashboard.menu import PAGES
from dashboard.server.auth.visitor import ROLES
from hypercredit.cli.main import main
from tests.dashboard.server.conftest import Site
from tests.dashboard.server.crawl import crawl, text_of
from tests.dashboard.server.test_callback_check import damaged
from tests.registers import monthly, random_loans
from tests.servers import view_request

CALLBACK = "/_dash-update-component"
# Every code and name holds one of these, so that one search finds it even if it is cut short.
BORROWER = re.compile("qzx[-_]|zyqk", re.IGNORECASE)
LENDER = re.compile("xvl[-_]|wqyb", re.IGNORECASE)
ANY_DATA = re.compile(f"{BORROWER.pattern}|{LENDER.pattern}|2024-0|[BL]-[0-9A-Z]{{5}}")

# For each route with a variable in it, an address that it answers.
EXAMPLES = {
    "/<path:path>": "/rankings",
    "/assets/<path:filename>": "/assets/frame.js",
    "/sign-in/static/<path:filename>": "/sign-in/static/sign-in.css",
    "/_dash-component-suites/<string:package_name>/<path:fingerprinted_path>": (
        "/_dash-component-suites/dash/dcc/dash_core_components.js"
    ),
    "/download/<table>.<any(csv,xlsx):kind>/": "/download/TABLE.csv/",
    "/download/<table>.<any(csv,xlsx):kind>/<path>": "/download/accounts.csv/data",
    "/briefing.<any(pdf,html,xlsx):kind>": "/briefing.html",
    "/briefing.<any(docx):kind>": "/briefing.docx",
}
OPEN = {"/healthz", "/readyz", "/sign-in", "/signed-out", "/sign-in/static/<path:filename>"}
ADMINISTRATORS = {"/metrics", "/data/upload", "/data/import", "/data/discard", "/data/change"}


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    folder = tmp_path_factory.mktemp("real")
    loans = monthly(*(random_loans(seed, lenders=8, borrowers=50) for seed in (1, 2)))
    # A code that differs from another only by case, to bring about a warning that quotes both.
    loans.loc[0, "borrower"] = loans.loc[0, "borrower"].upper()
    loans["borrower name"] = "Zyqk " + loans["borrower"] + " SA"
    loans["borrower"] = "qzx-" + loans["borrower"]
    loans["lender"] = "xvl-" + loans["lender"]
    loans["grade"] = 1 + loans.index % 5
    loans.to_csv(folder / "register.csv", index=False)
    lenders = pd.DataFrame({"lender": loans["lender"].unique(), "type": "Banks", "capital": 300})
    lenders["name"] = "Wqyb " + lenders.index.astype(str)
    lenders.to_csv(folder / "lenders.csv", index=False)
    firms = pd.DataFrame({"borrower": loans["borrower"].unique()})
    firms["sector"] = ["Farming" if place % 2 else "Mining" for place in firms.index]
    firms["group"] = [f"qzx-group{place % 3}" if place < 9 else "" for place in firms.index]
    firms.to_csv(folder / "firms.csv", index=False)
    tables = ["--lenders", folder / "lenders.csv", "--borrowers", folder / "firms.csv"]
    workspace = str(folder / "workspace")
    with pytest.raises(SystemExit, match="0"):
        main(["import", str(folder / "register.csv"), *map(str, tables), "--into", workspace])

    apps = []

    def application(server):
        apps.append(create_dash(server))
        return apps[0]

    site = Site(folder, Source(data=workspace), application, sign_in="accounts")
    site.dash = apps[0]
    return site


def requests_of(site):
    """One request for each method of each route. A new route with a variable needs an example."""
    for rule in site.server.url_map.iter_rules():
        path = EXAMPLES[rule.rule] if rule.arguments else rule.rule
        for method in sorted(rule.methods):
            body = view_request("/rankings") if rule.rule == CALLBACK else None
            yield rule.rule, {"path": path, "method": method, "json": body}


def test_signed_out_every_route_is_closed_but_sign_in_and_health(real):
    answered = set()
    for rule, request in requests_of(real):
        for accept in ("text/html", "application/json"):
            answer = real.client(accept=accept).open(**request)
            assert not ANY_DATA.search(text_of(answer.data)), request
            if answer.status_code != 401 and not str(answer.location).startswith("/sign-in"):
                answered.add(rule)
    assert answered == OPEN


def test_signed_out_only_the_sign_in_pages_own_assets_are_open(real):
    stranger = real.client()
    form = stranger.get("/sign-in").text
    needed = {*re.findall('href="(/assets/[^"]+)"', form), "/assets/fonts/inter.woff2"}
    folder = Path(real.dash.config.assets_folder)
    assets = {f"/assets/{path.relative_to(folder).as_posix()}" for path in folder.rglob("*.*")}
    assert {path for path in assets if stranger.get(path).status_code == 200} == needed
    assert stranger.get("/sign-in/static/../../config.py").status_code == 404


@pytest.mark.parametrize("role", ROLES)
def test_each_role_reaches_its_own_routes_and_no_others(real, role):
    client, refused = real.signed_in(role), set()
    for rule, request in sorted(requests_of(real), key=lambda one: one[0] == "/sign-out"):
        answer = client.open(**request)
        assert answer.status_code < 500, request
        assert answer.status_code != 401 or rule.startswith("/sign-"), request
        assert role != "viewer" or not BORROWER.search(text_of(answer.data)), request
        if answer.status_code == 403:
            refused.add(rule)
    assert refused == (set() if role == "administrator" else ADMINISTRATORS)


def test_every_callback_is_closed_to_a_stranger_and_refuses_half_a_request(real):
    client = real.signed_in("administrator")
    for name, callback in real.dash.callback_map.items():
        body = {"output": name, "inputs": callback["inputs"]}
        assert real.client().post(CALLBACK, json=body).status_code == 401
        assert client.post(CALLBACK, json=body).status_code == 400


def test_no_damage_to_the_real_callback_brings_a_server_error(real):
    client = real.signed_in("viewer")
    for body in damaged(view_request("/nowhere", attempt=1)):
        assert client.post(CALLBACK, json=body).status_code in (200, 400, 415), json.dumps(body)


def typing(site, words, url):
    """For each callback of a page's own, the request with ``words`` in all of its inputs."""
    for name, callback in site.dash.callback_map.items():
        if "callback" in callback and name != view_request("/")["output"]:
            outputs = callback["output"]
            many = isinstance(outputs, list)
            given = {
                kind: [
                    one | {"value": url if one["id"] == "url" else words} for one in callback[kind]
                ]
                for kind in ("inputs", "state")
            }
            outputs = [one.to_dict() for one in outputs] if many else outputs.to_dict()
            yield {"output": name, "outputs": outputs, **given}


def test_no_callback_of_a_page_names_anyone_who_is_masked(real):
    def answers(role, words, url):
        client = real.signed_in(role)
        return "".join(client.post(CALLBACK, json=one).text for one in typing(real, words, url))

    assert BORROWER.search(answers("analyst", "zyq", "/"))
    assert not BORROWER.search(answers("viewer", "zyq", "/"))
    assert not BORROWER.search(answers("analyst", "zyq", "/?mask=1"))
    assert LENDER.search(answers("viewer", "wqy", "/"))
    assert not LENDER.search(answers("viewer", "wqy", "/?mask=1"))


def naming(pattern, received):
    return {url for url, text in received.items() if pattern.search(url + text)}


def test_nothing_that_a_viewer_can_receive_names_a_borrower(real, caplog):
    # The analyst goes first: that fills the cache with names, and shows that the search finds them.
    named = naming(BORROWER, crawl(real.signed_in("analyst"), "", avoid="/switch-mask"))
    for kind in ("/network", "/lender", "/stress", ".csv/", ".xlsx/"):
        assert any(kind in url for url in named), kind

    received = crawl(real.signed_in("viewer"), "", avoid="/switch-mask")
    assert {url.partition("?")[0] for url in received} >= {*PAGES, "/briefing.pdf"}
    assert naming(BORROWER, received) == set()
    assert naming(LENDER, received) >= {url for url in named if url.startswith("/lender")}
    assert "cannot hold" not in caplog.text


def test_behind_the_committee_switch_nothing_names_anyone_not_even_a_link(real):
    client = real.signed_in("administrator")
    view = "/stress?shock=xvl-L00&level=0.5:xvl-L00&lender=xvl-L01&pin=shock%3Dxvl-L02"
    masked = client.get("/switch-mask", query_string={"view": view}).location
    assert len(set(re.findall("L-[0-9A-Z]{5}", masked))) == 3

    received = crawl(client, masked.partition("?")[2], avoid="/switch-mask")
    assert {url.partition("?")[0] for url in received} >= {*PAGES, "/briefing.pdf"}
    assert naming(BORROWER, received) | naming(LENDER, received) == set()
    shock = next(one for one in real.audited("shock") if "pseudonyms" in one["details"])
    assert "xvl-L00" in shock["details"]["pseudonyms"].values()
