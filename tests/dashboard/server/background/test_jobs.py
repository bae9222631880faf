import pytest

from tests.servers import eventually


def start(client, until):
    return client.post("/job", query_string={"until": str(until)})


def outcome(client, job_id):
    eventually(lambda: client.get(f"/job/{job_id}").json["state"] != "running")
    return client.get(f"/job/{job_id}").json


def finish(until, text=""):
    until.with_suffix(".draft").write_text(text)
    until.with_suffix(".draft").rename(until)


@pytest.fixture
def until(tmp_path):
    """Jobs run until this file exists."""
    yield tmp_path / "until"
    for name in ("until", "second", "third"):
        (tmp_path / name).touch()


def test_another_worker_sees_progress_and_then_the_result(make_site, until):
    here, there = make_site(), make_site().client()
    job_id = start(here.client(), until).json["id"]
    eventually(lambda: there.get(f"/job/{job_id}").json["fraction"] == 0.25)
    assert start(there, until).json["id"] == job_id
    finish(until)
    assert outcome(there, job_id)["result"] == {"answer": 42}
    start(there, until)
    assert outcome(there, job_id)["state"] == "done"
    assert [entry["user"] for entry in here.audited("import")] == ["local"]


def test_another_worker_can_cancel_and_the_job_can_start_afresh(make_site, until):
    here, there = make_site().client(), make_site().client()
    job_id = start(here, until).json["id"]
    there.delete(f"/job/{job_id}")
    assert outcome(here, job_id)["state"] == "cancelled"
    start(there, until)
    eventually(lambda: here.get(f"/job/{job_id}").json["fraction"] == 0.25)
    finish(until)
    assert outcome(here, job_id)["state"] == "done"


@pytest.mark.parametrize(("text", "error"), [("refuse", "No such thing."), ("0", "the reference")])
def test_a_failure_comes_back_as_a_message(site, until, text, error):
    finish(until, text)
    job = outcome(site.client(), start(site.client(), until).json["id"])
    assert job["state"] == "failed"
    assert error in job["error"]


def test_a_job_belongs_to_whoever_started_it(guarded, until):
    analyst, viewer = guarded.signed_in("analyst"), guarded.signed_in("viewer")
    job_id = start(analyst, until).json["id"]
    assert viewer.delete(f"/job/{job_id}").json["state"] is None
    finish(until)
    assert outcome(analyst, job_id)["state"] == "done"
    assert viewer.get(f"/job/{job_id}").json["state"] is None


def test_jobs_are_bounded_and_one_person_cannot_take_every_place(make_site, until, tmp_path):
    site = make_site(sign_in="accounts", jobs=2)
    ana, bob, eva = (site.signed_in("analyst", name) for name in ("ana", "bob", "eva"))
    first = start(ana, until).json["id"]
    assert "Too much long work" in start(ana, tmp_path / "second").json["error"]
    assert start(bob, tmp_path / "second").status_code == 200
    assert start(eva, tmp_path / "third").status_code == 400
    assert eva.get("/who").status_code == 200
    finish(until)
    outcome(ana, first)
    assert start(eva, tmp_path / "third").status_code == 200


def test_a_visitor_can_cancel_all_their_own_jobs_and_nobody_elses(guarded, until, tmp_path):
    ana, bob = (guarded.signed_in("analyst", name) for name in ("ana", "bob"))
    own = [start(ana, path).json["id"] for path in (until, tmp_path / "second")]
    other = start(bob, until).json["id"]
    ana.delete("/job")
    assert [outcome(ana, job_id)["state"] for job_id in own] == ["cancelled"] * 2
    finish(until)
    assert outcome(bob, other)["state"] == "done"
