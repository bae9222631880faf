"""The Losses page under sign-in and masks: its links, and its uploaded tables."""

import io
import json
from urllib.parse import quote

import pandas as pd
import pytest

from core.data.source import Source
from core.supervision.scenario import LossScenario
from dashboard.application import create_dash
from dashboard.sections.loss_scenario import parameters, read_scenario
from dashboard.view import View
from tests.dashboard.visit import words
from tests.servers import drawn

BY_FIRM = b"lender,borrower,rate\nsouth,acme,0.5\n"
SECRETS = ("acme", "zenith", "north", "south")


@pytest.fixture
def site(make_site, tmp_path):
    (tmp_path / "capital.csv").write_text("lender,capital\nnorth,9\nsouth,4\n")
    source = Source(data=str(tmp_path / "loans.csv"), lenders=tmp_path / "capital.csv")
    return make_site(source, create_dash, sign_in="accounts")


def upload(client, content, query=""):
    return client.post(f"/losses/rates?{query}", data=content, headers={"X-File-Name": "acme.csv"})


def lost(client, url):
    saved = client.get(f"/download/losses.csv{url}&tab=table")
    return sorted(pd.read_csv(io.BytesIO(saved.data)).loss)


def switched(client, url):
    return client.get(f"/switch-mask?view={quote(url, safe='')}").location


def test_a_scenario_comes_back_from_its_link():
    scenario = LossScenario(
        borrowers={"a:b=c&d": 0.25, "f": 1},
        sectors={"Café, té": 0.4},
        grades={4: 0.5},
        lenders=["L"],
        largest=2,
        loss_rate=0.6,
        second_round="debtrank",
        interbank_loss_rate=0.3,
    )
    for one in (scenario, LossScenario(), LossScenario(largest=1)):
        assert read_scenario(View(View("/losses").href(**parameters(one)))) == one


def test_the_committee_switch_keeps_the_scenario_and_hides_every_name(site):
    client = site.signed_in("analyst")
    token = upload(client, BY_FIRM).json["upload"]
    url = f"/losses?borrower=zenith&borrower:zenith=0.5&fail=north&fail:north=0.1&rates={token}"
    assert lost(client, url) == pytest.approx([0.45, 0.9, 4.8])
    masked = switched(client, url)
    shown = masked + json.dumps(drawn(client, masked))
    assert [name for name in SECRETS if name in shown] == []
    assert lost(client, masked) == lost(client, url)
    assert View(switched(client, masked)).query == View(url).query


def test_a_viewer_sees_an_analysts_table_under_pseudonyms(site):
    url = "/losses?rates=" + upload(site.signed_in("analyst"), BY_FIRM).json["upload"]
    viewer = site.signed_in("viewer")
    assert lost(viewer, url) == [0, 0, 3]
    assert "acme" not in json.dumps(drawn(viewer, url))
    (entry,) = site.audited("rates")
    assert "acme.csv" in str(entry)
    assert "analyst" in str(entry)


def test_a_viewer_cannot_learn_whether_a_firm_is_in_the_register(site):
    viewer = site.signed_in("viewer")
    known, unknown = (upload(viewer, BY_FIRM.replace(b"acme", one)) for one in (b"acme", b"x"))
    assert (known.status_code, known.json) == (400, unknown.json)
    assert len(site.audited("rates refused")) == 2
    assert upload(viewer, b"lender,rate\nsouth,0.5\n").status_code == 200


def test_a_table_uploaded_behind_the_switch_uses_pseudonyms_and_works_without_it(site):
    client = site.signed_in("analyst")
    hidden = View(switched(client, "/losses?fail=south")).text("fail")
    assert "north" not in upload(client, b"lender,rate\nnort,1\n", "mask=1").json["error"]
    token = upload(client, f"lender,rate\n{hidden},1\n".encode(), "mask=1").json["upload"]
    assert lost(client, f"/losses?rates={token}") == [0, 0, 14]


def test_a_table_that_is_refused_or_gone_leaves_nothing_and_says_why(site):
    assert upload(site.client(), BY_FIRM).status_code == 401
    client = site.signed_in("analyst")
    assert "nearest are: acme" in upload(client, b"borrower,rate\nacmy,1\n").json["error"]
    assert list((site.config.state_dir / "rates").iterdir()) == []
    for token in ("0" * 32, "../secret-key"):
        assert "no longer on the server" in words(drawn(client, f"/losses?rates={token}"))
