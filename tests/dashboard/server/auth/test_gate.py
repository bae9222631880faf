import pytest

from core.data.source import Source
from core.errors import InputError

SECRET = "p" * 32
SIGN_ON = {
    "sign_in": "proxy",
    "trusted_proxies": "10.0.0.0/30",
    "viewer_groups": "board, guests",
    "analyst_groups": "supervisión",
    "administrator_groups": "it",
}


def test_the_person_at_the_machine_needs_no_set_up(site):
    assert site.client().get("/who").json["role"] == "administrator"
    assert site.client("::1").get("/who", headers={"Host": "[::1]:8050"}).status_code == 200


@pytest.mark.parametrize(
    "host",
    ["example.org", "localhost.example.org", "127.0.0.1.example.org:8050", "a@localhost", "["],
)
def test_a_foreign_host_name_is_refused(site, host):
    for path in ("/", "/healthz"):
        assert site.client().get(path, environ_overrides={"HTTP_HOST": host}).status_code == 400


def test_a_configured_host_name_is_served(make_site):
    client = make_site(sign_in="accounts", allowed_hosts="Risk.example.org").client()
    assert client.get("/sign-in", headers={"Host": "risk.example.org:8443"}).status_code == 200
    assert client.get("/sign-in", headers={"Host": "other.example.org"}).status_code == 400


@pytest.mark.parametrize(
    "environ",
    [
        {"REMOTE_ADDR": "10.0.0.9"},
        {"REMOTE_ADDR": ""},
        {"HTTP_X_FORWARDED_FOR": "127.0.0.1"},
        {"HTTP_X_FORWARDED_PROTO": "https"},
        {"HTTP_FORWARDED": "for=127.0.0.1"},
        {"HTTP_VIA": "1.1 proxy"},
        {"HTTP_X_REAL_IP": "127.0.0.1"},
        {"HTTP_HOST": "10.0.0.1"},
        {"SERVER_PROTOCOL": "HTTP/1.0"},
    ],
    ids=str,
)
def test_without_sign_in_only_the_demo_leaves_the_machine(make_site, environ):
    private, demo = make_site().client(), make_site(Source()).client()
    assert private.get("/who", environ_overrides=environ).status_code == 403
    assert private.get("/healthz", environ_overrides=environ).status_code == 200
    assert demo.get("/who", environ_overrides=environ).json["name"] == "guest"
    assert demo.post("/import", environ_overrides=environ).status_code == 403
    assert demo.get("/metrics", environ_overrides=environ).status_code == 403


def test_nobody_imports_into_a_demo_that_is_open_to_the_network(make_site):
    assert make_site(Source(), host="0.0.0.0").client().post("/import").status_code == 403


@pytest.mark.parametrize(
    ("method", "path", "headers", "status"),
    [
        ("POST", "/who", {"Origin": "http://localhost"}, 200),
        ("POST", "/who", {"Origin": "https://public", "Sec-Fetch-Site": "same-origin"}, 200),
        ("GET", "/table", {"Sec-Fetch-Site": "none"}, 200),
        ("GET", "/stress", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, 200),
        ("GET", "/stress", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "iframe"}, 403),
        ("GET", "/table", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, 403),
        ("GET", "/_dash-layout", {"Sec-Fetch-Site": "same-site"}, 403),
        ("GET", "/_dash-layout", {"Origin": "http://example.org"}, 403),
        ("POST", "/who", {"Origin": "http://localhost:9999"}, 403),
        ("POST", "/who", {"Origin": "null"}, 403),
        ("POST", "/sign-in", {"Origin": "http://example.org"}, 403),
    ],
)
def test_another_origin_may_link_to_a_page_and_nothing_more(site, method, path, headers, status):
    answer = site.client().open(path, method=method, headers=headers)
    assert answer.status_code == status
    assert "Access-Control-Allow-Origin" not in answer.headers


@pytest.mark.parametrize(
    ("groups", "role"),
    [("guests", "viewer"), ("board, supervisión", "analyst"), ("it,board", "administrator")],
)
def test_the_proxys_groups_give_the_highest_role_among_them(make_site, groups, role):
    site = make_site(**SIGN_ON)
    name, groups = (text.encode().decode("latin-1") for text in ("josé", groups))
    client = site.client("10.0.0.1", x_forwarded_user=name, x_forwarded_groups=groups)
    for _ in range(2):
        answer = client.get("/who").json
        assert (answer["name"], answer["role"]) == ("josé", role)
    assert [entry["user"] for entry in site.audited("sign-in")] == ["josé"]


@pytest.mark.parametrize("groups", ["", "sales", "it-interns", "IT"])
def test_someone_in_no_configured_group_is_kept_out(make_site, groups):
    client = make_site(**SIGN_ON).client(
        "10.0.0.1", x_forwarded_user="u", x_forwarded_groups=groups
    )
    assert client.get("/who").status_code == 403


TEAM = "CN=register-team,OU=Groups,DC=bank,DC=example"
CANTEEN = "CN=canteen,OU=Groups,DC=bank,DC=example"


@pytest.mark.parametrize(
    ("groups", "role"),
    [
        (TEAM, "administrator"),
        (f"{CANTEEN},{TEAM},{CANTEEN}", "administrator"),
        (f"sales, {TEAM.replace(',', ', ')},board", "administrator"),
        (f"{CANTEEN},board", "viewer"),
        ("sales,Risk, Europe", "analyst"),
        ("cn=a,ou=teams,cn=risk,ou=teams", "analyst"),
        (CANTEEN, None),
        (f"{TEAM},DC=org", None),
        (f"CN=interns,{TEAM}", None),
        (f"CN=interns,OU=Old,{TEAM}", None),
        (f"CN=not\\,{TEAM}", None),
        ("CN=register-team,OU=Groups,DC=bank", None),
        ("CN=sales\\, board,OU=Groups,DC=bank", None),
        ('CN="sales, board, others",OU=Groups,DC=bank', None),
        ("Risk", None),
    ],
)
def test_a_group_matches_only_whole(make_site, groups, role):
    site = make_site(
        **SIGN_ON
        | {
            "administrator_groups": f'["{TEAM}"]',
            "analyst_groups": '["Risk, Europe", "cn=risk,ou=teams", ""]',
        }
    )
    answer = site.client("10.0.0.1", x_forwarded_user="u", x_forwarded_groups=groups).get("/who")
    assert (answer.json["role"] if answer.status_code == 200 else None) == role


@pytest.mark.parametrize("setting", [TEAM, f"it,{TEAM.lower()}", f"[{TEAM}]", f"['{TEAM}']"])
def test_a_directory_name_outside_a_json_list_stops_the_start(make_site, setting):
    with pytest.raises(InputError, match=r"HYPERCREDIT_ADMINISTRATOR_GROUPS .* JSON list"):
        make_site(**SIGN_ON | {"administrator_groups": setting})


@pytest.mark.parametrize("address", ["10.0.0.4", "127.0.0.1"])
def test_identity_headers_count_only_from_the_proxy(make_site, address):
    site = make_site(**SIGN_ON)
    claim = {"x_forwarded_user": "u", "x_forwarded_groups": "it", "x_forwarded_for": "10.0.0.1"}
    assert site.client(address, **claim).get("/who").status_code == 401
    (entry,) = site.audited()
    assert (entry["action"], entry["address"]) == ("sign-in failed", address)


def test_identity_headers_mean_nothing_where_accounts_are_used(make_site):
    site = make_site(**SIGN_ON | {"sign_in": "accounts"})
    client = site.client("10.0.0.1", x_forwarded_user="u", x_forwarded_groups="it")
    assert client.get("/who").status_code == 401


def test_the_proxys_secret_keeps_out_others_on_its_host(make_site):
    site = make_site(**SIGN_ON, proxy_secret=SECRET)
    client = site.client("10.0.0.1", x_forwarded_user="u", x_forwarded_groups="it")
    assert client.get("/who").status_code == 401
    assert client.get("/who", headers={"X-Proxy-Secret": "é" * 32}).status_code == 401
    assert client.get("/who", headers={"X-Proxy-Secret": SECRET}).status_code == 200


def test_the_address_recorded_is_the_one_that_the_proxy_saw(make_site):
    site = make_site(**SIGN_ON)
    hops = "192.0.2.1, 192.0.2.7, 10.0.0.2"
    site.client(
        "10.0.0.1", x_forwarded_user="u", x_forwarded_groups="it", x_forwarded_for=hops
    ).get("/who")
    assert site.audited()[0]["address"] == "192.0.2.7"


def test_signing_out_leads_to_the_institutions_page(make_site):
    site = make_site(**SIGN_ON, sign_out_url="https://sso.example.org/out")
    client = site.client("10.0.0.1", x_forwarded_user="u", x_forwarded_groups="it")
    assert client.post("/sign-out").headers["Refresh"] == "0; url=https://sso.example.org/out"


@pytest.mark.parametrize(
    ("settings", "remedy"),
    [
        (SIGN_ON | {"trusted_proxies": ""}, "--trusted-proxies"),
        (SIGN_ON | {"trusted_proxies": "0.0.0.0/0"}, "proxy's own address"),
        (SIGN_ON | {"trusted_proxies": "nginx"}, "HYPERCREDIT_TRUSTED_PROXIES"),
        ({"sign_in": "proxy", "trusted_proxies": "10.0.0.1"}, "--viewer-groups"),
        ({"sign_in": "yes"}, "'none', 'accounts' or 'proxy'"),
        ({"secret_key": "hunter2"}, "HYPERCREDIT_SECRET_KEY"),
        ({"redis_url": "http://:hunter2@localhost"}, "HYPERCREDIT_REDIS_URL"),
        ({"port": 70000}, "HYPERCREDIT_PORT"),
    ],
)
def test_a_bad_setting_is_named_and_no_secret_is_shown(make_site, settings, remedy):
    with pytest.raises(InputError, match=remedy) as caught:
        make_site(**settings)
    assert "hunter2" not in str(caught.value)


@pytest.mark.parametrize("setting", ["state_dir", "cache_dir", "audit_log"])
def test_a_folder_that_cannot_be_written_is_named_with_its_option(make_site, tmp_path, setting):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="--" + setting.replace("_", "-")):
        make_site(**{setting: tmp_path / "file" / "below"})
