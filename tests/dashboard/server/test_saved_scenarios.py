"""Saved scenarios under sign-in, masks and a change of month."""

import io
import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest

from core.data.source import Source
from dashboard.application import create_dash
from dashboard.view import View
from hypercredit.cli.main import main
from tests.dashboard.visit import part, parts, words
from tests.servers import drawn, view_request

FORMAT_1 = Path(__file__).with_name("saved-format-1")
FIRMS, LENDERS = ("acme", "zenith"), ("north", "south")
# South loses all of acme's 6 and 45% of half of zenith's 8, and north a tenth of its capital.
LOSSES = "/losses?borrower=zenith&borrower:zenith=0.5&fail=north&fail:north=0.1"
RATES = b"lender,borrower,rate\nsouth,acme,1\n"
LOST = 6 + 0.45 * 0.5 * (8 + 2) + 0.9


@pytest.fixture
def source(tmp_path):
    (tmp_path / "capital.csv").write_text("lender,capital\nnorth,9\nsouth,4\n")
    return Source(data=str(tmp_path / "loans.csv"), lenders=tmp_path / "capital.csv")


@pytest.fixture
def site(make_site, source):
    return make_site(source, create_dash, sign_in="accounts")


def asked(page, label):
    """What the button with this text would send."""
    button = next(one for one in parts(page) if "data-ask" in one and one["children"] == label)
    return json.loads(button["data-ask"])["url"]


def save(client, url, name="Dry year", **form):
    address = json.loads(part(drawn(client, url), "save-scenario")["props"]["data-ask"])["url"]
    answer = client.post(address, json={"name": name, **form})
    assert answer.status_code == 200, answer.json
    return answer.json["id"]


def save_with_rates(client, **form):
    token = client.post("/losses/rates", data=RATES, headers={"X-File-Name": "acme.csv"}).json
    return save(client, f"{LOSSES}&rates={token['upload']}", **form)


def listing(*ids, **more):
    return View("/stress").href(tab="saved", scenario=ids, **more)


def compared(client, *ids, **more):
    answer = client.get(f"/download/scenarios.csv{listing(*ids, **more)}")
    return pd.read_csv(io.BytesIO(answer.data))


def switched(client, url):
    return client.get("/switch-mask", query_string={"view": url}).location


def stored(site, id):
    return site.config.state_dir / "scenarios" / f"{id}.json"


def run_file(site, capsys, content, *options, status=0):
    folder = site.config.state_dir.parent
    (folder / "file.json").write_bytes(content)
    data = ["--data", folder / "loans.csv", "--lenders", folder / "capital.csv", "--format", "json"]
    with pytest.raises(SystemExit, match=str(status)):
        main(["scenarios", *map(str, [folder / "file.json", *data, *options])])
    printed = capsys.readouterr()
    return printed.err if status else json.loads(printed.out)[0]


def test_a_saved_scenario_outlives_its_upload_and_its_worker(site, make_site, source, capsys):
    id = save_with_rates(site.signed_in("analyst"), note="Why")
    shutil.rmtree(site.config.state_dir / "rates")
    client = make_site(source, create_dash, sign_in="accounts").signed_in("analyst")
    assert compared(client, id).loss.tolist() == pytest.approx([LOST])
    opened = next(one for one in parts(drawn(client, listing())) if one.get("children") == "Open")
    table = pd.read_csv(
        io.BytesIO(client.get(f"/download/losses.csv{opened['href']}&tab=table").data)
    )
    assert table.loss.sum() == pytest.approx(LOST)
    assert "Saved as “Dry year”" in words(drawn(client, opened["href"]))
    exported = client.get(f"/scenarios/export?id={id}")
    assert "dry-year.json" in exported.headers["Content-Disposition"]
    assert b"analyst" not in exported.data
    assert run_file(site, capsys, exported.data)["loss"] == pytest.approx(LOST)


def test_each_kind_of_shock_opens_as_it_was_saved(site):
    client = site.signed_in("analyst")
    for at, query in enumerate(
        [
            "shock=north&shock=south&level=0.5:south&channel=bipartite&tau=0.7&loss=0.6",
            "tab=borrowers&borrower=acme&default=0.25&tau=0.7",
        ]
    ):
        id = save(client, f"/stress?{query}", f"Shock {at}")
        link = parts(part(drawn(client, listing()), f"saved-{id}"))
        href = next(one["href"] for one in link if one.get("children") == "Open")
        assert View(href).query == View(f"/?{query}").query
    # A quarter of acme's 18, of which 70% reaches its lenders, out of 28.
    assert compared(client, id).direct.tolist() == pytest.approx([0.25 * 18 * 0.7 / 28])


def test_on_a_new_month_what_is_absent_is_named_beside_the_figures(site, capsys):
    client = site.signed_in("analyst")
    both = save(client, "/stress?month=2025-01&shock=north&shock=west", "Both")
    gone = save(client, "/stress?month=2025-01&shock=west", "Gone")
    assert compared(client, both, gone, month="2025-01").complete.tolist() == [True, True]
    table = compared(client, both, gone)
    assert table[["complete", "absent"]].to_numpy().tolist() == [[False, "west"]] * 2
    assert table.direct.tolist() == pytest.approx([12 / 28, float("nan")], nan_ok=True)
    page = drawn(client, listing(both, gone))
    assert "Both (in part)" in words(part(page, "scenarios"))
    assert "west, which is absent in February 2025" in words(part(page, f"result-{both}"))
    assert "cannot be run in February 2025" in words(part(page, f"result-{gone}"))
    assert compared(client, both, mask=1).complete.tolist() == [False]
    file = client.get(f"/scenarios/export?id={both}").data
    assert "absent in 2025-02: west" in run_file(site, capsys, file, status=2)
    assert run_file(site, capsys, file, "--skip-absent")["complete"] is False


@pytest.mark.parametrize(
    ("role", "mask", "secrets"), [("viewer", None, FIRMS), ("administrator", 1, FIRMS + LENDERS)]
)
def test_a_masked_reader_gets_the_same_numbers_and_no_name(site, capsys, role, mask, secrets):
    text = {"name": "Acme fails", "note": "So does Zenith, says North", "shared": True}
    id = save_with_rates(site.signed_in("analyst"), **text)
    client = site.signed_in(role)
    assert compared(client, id, mask=mask).loss.tolist() == pytest.approx([LOST])
    page = drawn(client, listing(id, mask=mask))
    links = [one["href"] for one in parts(page) if one.get("children") in ("Open", "Export")]
    file = client.get(next(one for one in links if "export" in one))
    received = [json.dumps(page), file.text, str(file.headers)]
    received += [json.dumps(drawn(client, links[0])), compared(client, id, mask=mask).to_csv()]
    assert [name for name in secrets if name in "".join(received).lower()] == []
    assert "exported with names hidden" in run_file(site, capsys, file.data, status=2)
    unmasked = run_file(site, capsys, file.data, "--state-dir", site.config.state_dir)
    assert unmasked["loss"] == pytest.approx(LOST)
    again = client.post(View("/scenarios/import").href(mask=mask), data=file.data).json["upload"]
    losses = [json.loads(stored(site, one).read_text())["losses"] for one in (id, again)]
    assert losses[1] == losses[0] | {"rates": losses[0]["rates"] | {"name": "Uploaded table"}}


def test_what_is_saved_behind_a_mask_holds_the_real_identifiers(site):
    analyst, viewer = site.signed_in("analyst"), site.signed_in("viewer")
    masked = switched(analyst, LOSSES)
    for client, url in ((analyst, masked), (viewer, switched(viewer, masked))):
        assert "zenith" not in url
        id = save(client, url, "Typed blind")
        kept = json.loads(stored(site, id).read_text())["losses"]
        assert (kept["borrowers"], kept["lenders"]) == ({"zenith": 0.5}, {"north": 0.1})
        assert "Typed blind" in words(drawn(client, url))
    assert "Typed blind" not in words(drawn(viewer, listing(mask=1)))


def test_a_name_reaches_masked_screens_only_if_it_is_declared_and_found_to_name_nobody(site):
    client = site.signed_in("analyst")
    address = asked(drawn(client, LOSSES), "Save this scenario…")
    for text in ({"name": "ACME's fall"}, {"name": "Fall", "note": "Ask\nNörth."}):
        assert (
            "names a lender" in client.post(address, json=text | {"discreet": True}).json["error"]
        )
    save(client, LOSSES, "Drought 2025", discreet=True, shared=True)
    assert "Drought 2025" in words(drawn(site.signed_in("viewer"), listing(mask=1)))


def test_a_viewer_cannot_learn_whether_a_firm_is_in_the_register(site):
    viewer = site.signed_in("viewer")

    def answers(firm):
        file = {"format": "hypercredit-scenario", "version": 1, "name": "x"}
        file |= {"losses": {"borrowers": {firm: 1}}}
        saving = View("/scenarios/save").href(view=f"/losses?borrower={firm}")
        naming = View("/scenarios/save").href(view="/losses?largest=1")
        return [
            viewer.post(saving, json={"name": "x"}).json["error"],
            viewer.post("/scenarios/import", json=file).json["error"],
            viewer.post("/scenarios/import", json=file | {"masked": ["borrower"]}).json["error"],
            viewer.post(naming, json={"name": firm, "discreet": True}).status_code,
        ]

    assert answers("acme") == answers("nobody")


def test_only_its_owner_changes_a_scenario_and_every_change_is_audited(site):
    owner, other = site.signed_in("analyst", "ana"), site.signed_in("analyst", "bob")
    administrator = site.signed_in("administrator")
    id = save(owner, LOSSES, "Mine")
    change, delete = (asked(drawn(owner, listing()), label) for label in ("Edit", "Delete"))
    for client in (other, administrator):
        assert "not shared with you" in words(page := drawn(client, listing(id)))
        assert "Mine" not in words(page)
        assert client.get(f"/scenarios/export?id={id}").status_code == 400
        assert client.post(delete).status_code == 400
    assert owner.post(change, json={"name": "Ours", "shared": True}).status_code == 200
    assert compared(other, id).scenario.tolist() == ["Ours"]
    before = stored(site, id).read_bytes()
    refused = [
        other.post(change, json={"name": "Bob's"}),
        other.post(delete),
        owner.post(change + "&mask=1", json={"name": "Scenario 1"}),
        owner.post(delete, headers={"Sec-Fetch-Site": "cross-site"}),
        site.client().post(delete),
    ]
    assert [one.status_code for one in refused] == [400, 400, 400, 403, 401]
    assert stored(site, id).read_bytes() == before
    assert administrator.post(delete).status_code == 200
    assert not stored(site, id).exists()
    entries = [site.audited(f"scenario {done}") for done in ("saved", "changed", "deleted")]
    assert [(one["user"], one["details"]["name"]) for (one,) in entries] == [
        ("ana", "Mine"),
        ("ana", "Ours"),
        ("administrator", "Ours"),
    ]
    assert entries[0][0]["details"]["losses"]["borrowers"] == {"zenith": 0.5}


def test_bad_input_saves_nothing(site):
    client = site.signed_in("analyst")
    for view, form, why in [
        (LOSSES, {"name": " \u200b"}, "has no name"),
        (LOSSES, {"name": "x" * 81}, "up to 80"),
        (LOSSES, {"name": 7}, "not one that the pages make"),
        ("/losses?borrower=acme&borrower:acme=40", {"name": "x"}, "from 0 to 1"),
        ("/stress?shock=north&tau=x", {"name": "x"}, "from 0 to 1"),
        ("/stress", {"name": "x"}, "empty"),
    ]:
        assert why in client.post(View("/scenarios/save").href(view=view), json=form).json["error"]
    assert client.get("/scenarios/export?id=../accounts").status_code == 400
    assert list(site.config.state_dir.glob("scenarios/*")) == []


def test_of_simultaneous_saves_under_one_name_one_is_kept(make_site, source):
    workers = [make_site(source, create_dash) for _ in range(2)]
    address = View("/scenarios/save").href(view=LOSSES)
    with ThreadPoolExecutor(4) as pool:
        sent = pool.map(lambda one: one.client().post(address, json={"name": "x"}), workers * 2)
    assert sorted(one.status_code for one in sent) == [200, 400, 400, 400]


def test_a_write_that_fails_leaves_the_scenario_as_it_was(site, monkeypatch):
    client = site.signed_in("analyst")
    id = save(client, LOSSES)
    before, replace = stored(site, id).read_bytes(), Path.replace

    def full(path, target):
        if path.parent.name == "scenarios":
            raise OSError(28, os.strerror(28))
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", full)
    assert (
        "nothing was changed" in client.post(f"/scenarios/change?id={id}", json={"name": "x"}).text
    )
    assert [one.read_bytes() for one in stored(site, id).parent.iterdir()] == [before]


def test_the_first_format_opens_whole(site):
    shutil.copytree(FORMAT_1, site.config.state_dir / "scenarios")
    ids = sorted(one.stem for one in FORMAT_1.glob("*.json"))
    owner = site.signed_in("analyst", "ana")
    table = compared(owner, *ids)
    assert table.scenario.tolist() == ["Año seco", "North and half of south", "Acme stumbles"]
    assert table.loss[0] == pytest.approx(LOST)
    assert table.direct[1:].tolist() == pytest.approx([19 / 28, 0.25 * 18 * 0.7 / 28])
    assert "Two lines,\nof a note." in words(drawn(owner, listing(ids[0])))
    seen = words(drawn(site.signed_in("viewer"), listing()))
    assert ("Año seco" in seen, "Scenario 2222" in seen, "Scenario 3333" in seen) == (
        True,
        True,
        False,
    )


@pytest.mark.parametrize(
    ("old", "new", "why"),
    [
        ('"version": 1', '"version": 2', "Upgrade hypercredit"),
        ('"zenith": 0.5', '"zenith": 0.5,', "breaks off at line"),
        ('"zenith": 0.5', '"zenith": 5', 'The share for "zenith"'),
        ('"time": "2', '"time": "x', "does not say who saved it"),
    ],
)
def test_a_newer_or_damaged_file_is_reported_and_left_alone(site, old, new, why):
    client = site.signed_in("administrator")
    id, other = save(client, LOSSES), save(client, "/stress?shock=north", "Sound")
    damaged = stored(site, id).read_text().replace(old, new)
    stored(site, id).write_text(damaged)
    shown = words(drawn(client, listing(id, other)))
    assert why in shown
    assert "“Sound”: This shock affects" in shown
    masked = words(drawn(site.signed_in("viewer"), listing(id)))
    assert ("cannot be read" in masked, why in masked) == (True, False)
    assert client.post(f"/scenarios/delete?id={id}").status_code == 400
    assert stored(site, id).read_text() == damaged


def test_without_sign_in_it_works_under_a_prefix_and_passes_to_the_administrators(
    make_site, source
):
    client = make_site(source, create_dash, url_prefix="/risk").client()
    id = client.post(View("/risk/scenarios/save").href(view=LOSSES), json={"name": "Mine"}).json[
        "id"
    ]
    page = client.post("/risk/_dash-update-component", json=view_request(f"/risk{listing(id)}"))
    links = [
        one["href"] for one in parts(page.json["response"]["main"]["children"]) if "href" in one
    ]
    assert all(one.startswith("/risk/") for one in links)
    assert client.get(next(one for one in links if "export" in one)).json["name"] == "Mine"
    later = make_site(source, create_dash, sign_in="accounts")
    assert "Mine" in words(drawn(later.signed_in("administrator"), listing()))
    assert "Mine" not in words(drawn(later.signed_in("analyst", "local"), listing()))


def test_a_guest_of_the_demo_never_meets_what_was_saved_on_real_data(make_site, source):
    id = save(make_site(source, create_dash).client(), LOSSES, "Real", shared=True)
    guest = make_site(Source(), create_dash).client("192.0.2.7")
    assert guest.get(f"/scenarios/export?id={id}").status_code == 400
    own = guest.post(View("/scenarios/save").href(view="/stress?shock=B01"), json={"name": "Try"})
    file = guest.get(f"/scenarios/export?id={own.json['id']}")
    assert file.json["shock"]["lenders"] == {"B01": 1}
    assert guest.post("/scenarios/import", data=file.data).status_code == 403
