import re

import pytest

from core.errors import InputError
from dashboard.server.config import read_config
from tests.servers import PASSWORD

PAGE = {"Accept": "text/html"}


@pytest.fixture
def site(make_site):
    site = make_site(url_prefix="/apps/risk/", sign_in="accounts", trusted_proxies="127.0.0.1")
    site.services.accounts.add("ana", "analyst", PASSWORD)
    return site


@pytest.mark.parametrize(
    ("written", "meant"), [("/risk", "/risk"), ("risk/", "/risk"), ("/a/b/", "/a/b"), ("/", "")]
)
def test_a_prefix_may_be_written_with_or_without_its_slashes(written, meant):
    assert read_config(url_prefix=written).url_prefix == meant


@pytest.mark.parametrize("written", ["https://example.org/risk", "/a/../b", "/a b", "/a?b", "/ñ"])
def test_what_is_no_plain_path_stops_the_start(written):
    with pytest.raises(InputError, match="HYPERCREDIT_URL_PREFIX must be a path"):
        read_config(url_prefix=written)


def test_nothing_answers_outside_the_prefix(site):
    client = site.client()
    for path in ("/healthz", "/readyz", "/sign-in", "/sign-in/static/sign-in.css"):
        assert client.get(f"/apps/risk{path}").status_code == 200
        assert client.get(path).status_code == 404
        assert client.get(f"/apps/risky{path}").status_code == 404
    assert "under /apps/risk/" in client.get("/").text
    assert client.get("/apps/risk?lang=es").location == "/apps/risk/?lang=es"


def test_a_link_leads_through_sign_in_and_out_without_leaving_the_prefix(site):
    client, link = site.client(), "/apps/risk/stress?month=2025-01"
    page = client.get(client.get(link).location).text
    (action,) = re.findall('action="(.*?)"', page.replace("&amp;", "&"))
    assert client.post(action, data={"name": "ana", "password": PASSWORD}).location == link
    assert client.get("/apps/risk/who").json["name"] == "ana"
    assert client.get("/apps/risk/sign-in").location == "/apps/risk/"
    refusal = client.get("/apps/risk/metrics", headers=PAGE).text
    assert all(one.startswith("/apps/risk/") for one in re.findall('href="(.*?)"', page + refusal))

    left = client.post("/apps/risk/sign-out")
    assert left.location == "/apps/risk/sign-in"
    assert "Clear-Site-Data" not in left.headers
    assert client.get_cookie("hypercredit", path="/apps/risk/") is None


def test_the_cookie_is_not_sent_to_the_hosts_other_applications(site):
    form = {"name": "ana", "password": PASSWORD}
    answer = site.client(x_forwarded_proto="https").post("/apps/risk/sign-in", data=form)
    name, *attributes = answer.headers["Set-Cookie"].split("; ")
    assert name.startswith("__Secure-")
    assert set(attributes) == {"Secure", "HttpOnly", "Path=/apps/risk/", "SameSite=Lax"}
