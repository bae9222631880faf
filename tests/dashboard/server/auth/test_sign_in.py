import os
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from dashboard.server.auth import throttle
from tests.servers import PASSWORD


def attempt(client, name="ana", password=PASSWORD, **options):
    return client.post("/sign-in", data={"name": name, "password": password}, **options)


@pytest.fixture
def later(monkeypatch):
    def advance(seconds):
        now = time.time
        monkeypatch.setattr(time, "time", lambda: now() + seconds)

    return advance


@pytest.fixture
def ana(guarded):
    return guarded.signed_in("analyst", "ana")


def test_a_link_leads_through_sign_in_to_the_same_view(guarded, ana):
    client = guarded.client()
    link = "/stress?month=2025-01&lender=a%26b&lang=es"
    form = client.get(link).location
    assert "Iniciar sesión" in client.get(form).text
    assert client.post(form, data={"name": " ANA ", "password": PASSWORD}).location == link
    assert client.get("/who").json["name"] == "ana"


@pytest.mark.parametrize(
    "target",
    ["//example.org", "/\\example.org", "https://example.org", "/\t/example.org", "/a\r\nb"],
)
def test_sign_in_leads_to_no_other_site(guarded, ana, target):
    assert attempt(guarded.client(), query_string={"next": target}).location == "/"


def test_the_page_speaks_the_browsers_language_until_told_otherwise(guarded):
    client = guarded.client(accept_language="es-AR,es;q=0.9")
    assert "Contraseña" in client.get("/sign-in").text
    assert "Password" in client.get("/sign-in?lang=en").text


def test_a_wrong_name_and_a_wrong_password_look_alike(guarded, ana):
    wrong = attempt(guarded.client(), password="not the password")
    unknown = attempt(guarded.client(), name="bob")
    assert wrong.status_code == unknown.status_code == 401
    assert wrong.text.replace('"ana"', '"bob"') == unknown.text
    assert "Set-Cookie" not in wrong.headers


def test_a_typed_name_stays_text(guarded):
    assert "<b>" not in attempt(guarded.client(), name='"><b>x').text


def test_failures_are_audited_without_what_may_be_a_password(guarded, ana):
    attempt(guarded.client(), password="not the password")
    attempt(guarded.client(), name=PASSWORD)
    assert [entry["details"] for entry in guarded.audited("sign-in failed")] == [
        {"name": "ana", "reason": "wrong password"},
        {"name": None, "reason": "no such account"},
    ]


def test_neither_passwords_nor_tokens_are_stored_and_all_files_are_private(guarded, ana):
    token = ana.get_cookie("hypercredit").value
    for path in guarded.config.state_dir.rglob("*"):
        assert path.stat().st_mode & 0o077 == 0, path
        stored = path.name + (path.read_text() if path.is_file() else "")
        assert token not in stored
        assert PASSWORD not in stored


def test_over_tls_the_cookie_is_tied_to_this_host(make_site):
    site = make_site(sign_in="accounts", trusted_proxies="10.0.0.1")
    site.signed_in("viewer", "ana")
    answer = attempt(site.client("10.0.0.1", x_forwarded_proto="https"))
    name, *attributes = answer.headers["Set-Cookie"].split("; ")
    assert name.startswith("__Host-")
    assert set(attributes) == {"Secure", "HttpOnly", "Path=/", "SameSite=Lax"}
    assert "max-age" in answer.headers["Strict-Transport-Security"]


def test_a_copied_cookie_is_worthless_after_sign_out(guarded, ana):
    copy = guarded.client()
    copy.set_cookie("hypercredit", ana.get_cookie("hypercredit").value)
    assert copy.get("/who").status_code == 200
    ana.post("/sign-out")
    assert copy.get("/who").status_code == 401
    assert guarded.audited("sign-out")[0]["user"] == "ana"


def test_a_login_ends_with_its_account_and_a_namesake_does_not_revive_it(guarded, ana):
    guarded.services.accounts.remove("ana")
    assert ana.get("/who").status_code == 401
    guarded.services.accounts.add("ana", "administrator", PASSWORD)
    assert ana.get("/who").status_code == 401


def test_a_new_password_ends_every_login(guarded, ana):
    guarded.services.accounts.set_password("ana", "eight short ladders")
    assert ana.get("/who").status_code == 401


def test_a_login_ends_after_an_idle_hour(ana, later):
    later(3601)
    assert ana.get("/who").status_code == 401


def test_a_page_that_is_only_left_open_does_not_keep_a_login_alive(guarded, ana):
    (login,) = (guarded.config.state_dir / "logins").iterdir()
    last_use = int(time.time()) - 3000
    os.utime(login, (last_use, last_use))
    assert ana.get("/data-version").status_code == 200
    assert login.stat().st_mtime == last_use
    assert ana.get("/who").status_code == 200
    assert login.stat().st_mtime > last_use


def test_use_keeps_a_login_alive(make_site):
    client = make_site(sign_in="accounts", idle_minutes=2 / 60).signed_in("viewer")
    for _ in range(5):
        time.sleep(0.5)
        assert client.get("/who").status_code == 200


def test_a_login_ends_after_its_longest_life_however_busy(make_site, later):
    client = make_site(sign_in="accounts", login_hours=0.5).signed_in("viewer")
    later(1700)
    assert client.get("/who").status_code == 200
    later(200)
    assert client.get("/who").status_code == 401


def test_the_first_account_turns_sign_in_on_and_the_last_does_not_turn_it_off(make_site):
    accounts = make_site().services.accounts
    accounts.add("ana", "viewer", PASSWORD)
    accounts.remove("ana")
    assert make_site().client().get("/who").status_code == 401


def test_damaged_accounts_let_nobody_in_and_tell_a_stranger_nothing(guarded, ana):
    guarded.services.accounts.path.write_text("{")
    assert ana.get("/who").status_code == 401
    answer = attempt(ana)
    assert answer.status_code == 500
    assert "accounts.json" not in answer.text


def test_five_wrong_passwords_block_even_the_right_one_for_a_while(guarded, ana, later):
    guesser = guarded.client("10.0.0.9")
    assert {attempt(guesser, password="guess").status_code for _ in range(5)} == {401}
    blocked = attempt(guesser)
    assert blocked.status_code == 429
    assert "15 minutes" in blocked.text
    for _ in range(20):
        attempt(guesser)
    assert len(guarded.audited("sign-in failed")) in (6, 7)  # Once a minute from then on.
    assert attempt(guarded.client("10.0.0.8")).status_code == 303
    later(throttle.WINDOW)
    assert attempt(guesser).status_code == 303


def test_guesses_at_the_same_moment_and_on_other_workers_count_too(make_site):
    workers = [make_site(sign_in="accounts") for _ in range(2)]
    with ThreadPoolExecutor(8) as pool:
        answers = pool.map(lambda at: attempt(workers[at % 2].client()).status_code, range(16))
    assert sorted(answers) == [401] * 5 + [429] * 11


def test_guesses_spread_over_names_or_addresses_are_limited_too(guarded):
    names = [attempt(guarded.client(), name=f"u{at}").status_code for at in range(31)]
    addresses = [attempt(guarded.client(f"10.0.0.{at}")).status_code for at in range(51)]
    assert (names[-2:], addresses[-2:]) == ([401, 429], [401, 429])


def test_a_whole_office_can_sign_in_from_one_address(guarded, ana):
    assert {attempt(guarded.client()).status_code for _ in range(60)} == {303}
