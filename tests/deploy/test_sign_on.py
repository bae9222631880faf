"""Single sign-on as deployed: nginx, oauth2-proxy and an identity provider before the server."""

import json
import re
import subprocess
import sys
import time
from contextlib import ExitStack
from hashlib import sha256
from types import SimpleNamespace
from urllib.parse import unquote

import pytest
import requests
from playwright.sync_api import expect

from tests.deploy.identity_provider import CLIENT, identity_provider
from tests.deploy.nginx import SECRET, audited, import_months, nginx
from tests.needs import ROOT, free_port, program
from tests.servers import running, serving, view_request

TOKEN = "t" * 32
TEAM = "CN=register-team,OU=Groups,DC=bank,DC=example"
FORGED = {"X-Forwarded-User": "root", "X-Forwarded-Groups": TEAM, "X_Forwarded_Groups": TEAM}


def noise(count):
    """Names that do not compress."""
    return [sha256(bytes([at % 256, at // 256])).hexdigest()[:24] for at in range(count)]


def directory(count):
    return [f"CN={name},OU=Groups,DC=bank,DC=example" for name in noise(count)]


GROUPS = {
    "viewer": ["staff", "comité de riesgos"],
    "administrator": ["staff", *directory(1), TEAM, *directory(2)],
    "joiner": [*directory(130), TEAM],
    "cook": ["CN=canteen,OU=Groups,DC=bank,DC=example"],
    "nested": [f"CN=guests,{TEAM}", f"{TEAM},DC=elsewhere"],
    "escaped": [r"CN=fans of\,comité de riesgos\,etc,OU=Groups,DC=bank,DC=example"],
}


@pytest.fixture(scope="module", params=["", "/risk"])
def site(request, tmp_path_factory):
    folder, prefix, port = tmp_path_factory.mktemp("sign-on"), request.param, free_port()
    settings = {
        "data": import_months(folder / "workspace", 1),
        "url_prefix": prefix,
        "sign_in": "proxy",
        "trusted_proxies": "127.0.0.1",
        "proxy_secret": SECRET,
        "metrics_token": TOKEN,
        "viewer_groups": "comité de riesgos",
        "administrator_groups": json.dumps([TEAM]),
        "sign_out_url": f"{prefix}/oauth2/sign_out",
        "workers": 1,
        "precompute": False,
    }
    with ExitStack() as stack:
        provider = stack.enter_context(identity_provider(dict(GROUPS)))
        given = {
            "oidc_issuer_url": provider.url,
            "client_id": CLIENT,
            "client_secret": SECRET,
            "cookie_secret": SECRET,
            "backend_logout_url": f"{provider.url}/logout?id_token_hint={{id_token}}",
            "proxy_prefix": f"{prefix}/oauth2",
            "cookie_path": f"{prefix}/",
            "http_address": f"127.0.0.1:{port}",
            "cookie_refresh": "1s",
        }
        env = {f"OAUTH2_PROXY_{name.upper()}": value for name, value in given.items()}
        command = [program("oauth2-proxy"), "--config", ROOT / "deploy" / "oauth2-proxy.cfg"]
        stack.enter_context(running(command, port, folder, env=env))
        server = stack.enter_context(serving(folder, **settings))
        visit = stack.enter_context(nginx(folder, server.port, sign_on=port, prefix=prefix))
        url = f"https://127.0.0.1:{visit().port}{prefix}"
        yield SimpleNamespace(
            url=url, prefix=prefix, folder=folder, provider=provider, server=server
        )


def stranger(site, **headers):
    session = requests.Session()
    session.trust_env, session.verify = False, str(site.folder / "tls" / "server.crt")
    session.headers.update(headers)
    return session


def sign_on(site, name, link="/", **headers):
    """A session, and the answer with which signing on ends."""
    session = stranger(site, Accept="text/html", **headers)
    return session, session.post(session.get(site.url + link).url, {"name": name})


def test_a_role_needs_a_whole_group_among_those_that_oauth2_proxy_joins(site):
    statuses = {name: sign_on(site, name)[1].status_code for name in GROUPS}
    roles = {one["user"]: one["role"] for one in audited(site.folder) if one["role"]}
    assert {name for name in GROUPS if statuses[name] == 403} == {"cook", "nested", "escaped"}
    assert roles == {
        "viewer@example.org": "viewer",
        "administrator@example.org": "administrator",
        "joiner@example.org": "administrator",
    }


def test_an_identity_cannot_be_forged_through_nginx_or_around_it(site):
    outsider, callback = stranger(site, **FORGED), f"{site.url}/_dash-update-component"
    assert outsider.post(callback, json=view_request("/")).status_code == 401
    assert outsider.get(f"{site.url}/data/healthz").status_code == 401
    assert outsider.get(f"{site.url}/healthz").status_code == 200

    viewer, _ = sign_on(site, "viewer", **FORGED)
    assert viewer.post(f"{site.url}/data/upload", data=b"a,b").status_code == 403

    assert site.server.client(headers=FORGED).get(f"{site.prefix}/").status_code == 401
    elsewhere = site.server.client(address="127.0.0.7", headers=FORGED | {"X-Proxy-Secret": SECRET})
    assert elsewhere.get(f"{site.prefix}/").status_code == 401


def test_the_images_health_check_finds_the_server(site):
    (line,) = re.findall(r"^ +CMD (.*)", (ROOT / "Dockerfile").read_text(), re.MULTILINE)
    env = {"HYPERCREDIT_PORT": str(site.server.port), "HYPERCREDIT_URL_PREFIX": f"{site.prefix}/"}
    subprocess.run([sys.executable, *json.loads(line)[1:]], env=env, check=True)


def test_metrics_are_for_an_administrator_or_the_monitors_token(site):
    askers = [
        sign_on(site, "administrator")[0],
        stranger(site, Authorization=f"Bearer {TOKEN}"),
        sign_on(site, "viewer")[0],
        stranger(site, Authorization="Bearer wrong"),
    ]
    assert [one.get(f"{site.url}/metrics").status_code for one in askers] == [200, 200, 403, 401]


@pytest.mark.parametrize("lenders", [1, 300])
def test_a_link_survives_sign_on_and_the_provider_learns_nothing_of_it(site, lenders):
    link = "/stress?month=2024-01" + "".join(f"&shock={name}" for name in noise(lenders))
    session, arrival = sign_on(site, "viewer", link)
    assert (arrival.status_code, arrival.url) == (200, site.url + link)
    told = unquote("".join(site.provider.heard)) + "".join(
        path.read_text() for path in site.folder.glob("*.log")
    )
    assert "shock" not in told
    assert noise(1)[0] + "&" not in told
    ours = [cookie for cookie in session.cookies if cookie.name != "provider"]
    assert [(one.name, one.path) for one in ours] == [("_oauth2_proxy", f"{site.prefix}/")]


def test_a_refreshed_session_reaches_the_browser_whatever_its_size_or_change_of_size(site):
    sizes = {"small": (0, 0), "large": (130, 130), "grows": (0, 130), "shrinks": (130, 30)}
    site.provider.groups |= {name: [TEAM, *directory(size[0])] for name, size in sizes.items()}
    sessions = {name: sign_on(site, name)[0] for name in sizes}
    assert len(sessions["large"].get(site.url + "/").request.headers["Cookie"]) > 8190
    site.provider.groups |= {name: [TEAM, *directory(size[1])] for name, size in sizes.items()}
    time.sleep(2)
    for name, session in sessions.items():
        before = {cookie.value for cookie in session.cookies if cookie.name != "provider"}
        for _ in range(2):
            answer = session.get(f"{site.url}/metrics", allow_redirects=False)
            assert answer.status_code == 200, name
            assert not before & {cookie.value for cookie in session.cookies}, name
        assert all(one.secure for one in session.cookies if one.name != "provider")


def test_in_a_browser_signing_out_ends_the_session_here_and_at_the_provider(site, browser):
    with browser.new_context(ignore_https_errors=True) as context:
        page, link = context.new_page(), f"{site.url}/methods?month=2024-01"
        page.goto(link)
        page.fill("[name=name]", "viewer")
        page.click("button")
        page.wait_for_url(link)
        page.get_by_role("button", name="Sign out").click(timeout=60_000)
        expect(page.locator("h1")).to_have_text("You have signed out")
        expect(page.locator("h1")).to_have_css("font-weight", "650")
        page.get_by_role("link", name="Sign in again").click()
        expect(page.locator("[name=name]")).to_be_visible()
        assert page.url.startswith(site.provider.url)
