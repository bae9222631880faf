import gc
import weakref

import pytest
from flask import g

from core.data.source import Source
from core.errors import InputError
from dashboard.server import context
from dashboard.server.auth.visitor import LOCAL, Visitor
from dashboard.server.background import jobs
from dashboard.server.served import upload_folder
from hypercredit.cli.main import main
from tests.dashboard.server.probe import page_request
from tests.registers import monthly, random_loans
from tests.servers import eventually

CALLBACK = "/_dash-update-component"


def shown(client):
    return client.post(CALLBACK, json=page_request()).json["response"]["page"]["children"]


def import_loans(folder, workspace, month="2025-03"):
    path = folder / "more.csv"
    path.write_text(f"month,lender,borrower,amount\n{month},new,firm,1\n{month},old,firm,2\n")
    with pytest.raises(SystemExit, match="0"):
        main(["import", str(path), "--into", str(workspace)])


@pytest.mark.parametrize("source", [[], [Source()]], ids=["a file", "the demo"])
def test_every_worker_shows_an_upload_in_place_of_what_is_no_workspace(make_site, tmp_path, source):
    workers = [make_site(*source) for _ in range(2)]
    assert "firm" not in shown(workers[1].client())
    import_loans(tmp_path, workers[0].client().post("/import").json["target"])
    assert [shown(worker.client()) for worker in workers] == [["new", "old", "firm"]] * 2


def test_guests_of_the_demo_are_shut_out_once_real_data_takes_its_place(make_site, tmp_path):
    site = make_site(Source())
    guest = site.client(x_forwarded_for="192.0.2.1")
    assert "B01" in shown(guest)
    import_loans(tmp_path, site.uploads)
    assert guest.post(CALLBACK, json=page_request()).status_code == 403


def test_one_request_sees_one_version_of_a_workspace_and_the_next_sees_the_new(make_site, tmp_path):
    workspace = tmp_path / "workspace"
    import_loans(tmp_path, workspace)
    site = make_site(Source(data=str(workspace)))
    for months in (("2025-03",), ("2025-03", "2025-04")):
        with site.server.test_request_context():
            g.visitor = LOCAL
            assert context.upload_target() == workspace
            assert context.current_analysis().months == months
            assert context.data_is_current()
            import_loans(tmp_path, workspace, f"2025-0{3 + len(months)}")
            assert not context.data_is_current()
            assert context.current_analysis(mask_lenders=True).months == months


def test_data_that_breaks_is_explained_to_analysts_and_never_served_stale(site, tmp_path):
    loans = tmp_path / "loans.csv"
    assert "acme" in shown(site.client())
    sound = loans.read_text()
    loans.write_text(sound + "2025-02,north,zenith,acme\n")
    for role, is_quoted in (("analyst", True), ("viewer", False)):
        with site.server.test_request_context():
            g.visitor = Visitor("someone", role)
            with pytest.raises(InputError) as caught:
                context.current_analysis()
        assert ("acme" in str(caught.value)) == is_quoted
    assert site.client().get("/readyz").status_code == 503
    loans.write_text(sound)
    assert site.client().get("/readyz").status_code == 200


def test_an_upload_belongs_to_the_source_that_it_replaced(tmp_path):
    loans, other = tmp_path / "loans.csv", tmp_path / "other.csv"
    loans.write_text("a")
    sources = [Source(), Source(data=str(loans)), Source(data=str(other))]
    folders = [upload_folder(tmp_path, source) for source in sources]
    assert len(set(folders)) == 3
    assert [upload_folder(tmp_path, source) for source in sources] == folders
    loans.write_text("next month's")
    assert upload_folder(tmp_path, sources[1]) not in folders


def test_an_open_page_can_tell_that_its_data_changed(make_site, tmp_path):
    site = make_site()
    workers = [site.client(), make_site().client()]
    with site.server.test_request_context():
        g.visitor = LOCAL
        context.current_analysis(mask_lenders=True, min_debt=3)
        drawn_from = context.data_version()
    assert {one.get("/data-version").json["version"] for one in workers} == {drawn_from}
    import_loans(tmp_path, site.uploads)
    (now,) = {one.get("/data-version").json["version"] for one in workers}
    assert now not in (drawn_from, "")
    assert site.audited() == []


def test_networks_and_books_of_every_mask_and_setting_share_one_bound(make_site, tmp_path):
    loans = monthly(random_loans(1, lenders=20, borrowers=800))
    loans.to_csv(tmp_path / "loans.csv", index=False)
    edition = make_site(networks_mb=2).services.data.edition()
    analyses = [
        edition.analysis(mask, uplift_order=order)
        for mask in ("nobody", "borrowers", "everyone")
        for order in (None, 3, 4, 5)
    ]
    made = [weakref.ref(make("2024-01")) for one in analyses for make in (one.network, one.book)]
    gc.collect()
    kept = [one() for one in made if one()]
    assert 1 < len(kept) < len(made)
    assert 90 * len(loans) * len(kept) <= 2 * 2**20
    assert analyses[-1].book("2024-01") is kept[-1]


def test_forgetting_takes_the_reports_of_finished_jobs_and_spares_a_running_one(site, tmp_path):
    client = site.client()
    done, running = (client.post(f"/job?until={tmp_path / name}").json["id"] for name in "ab")
    (tmp_path / "a").touch()
    eventually(lambda: client.get(f"/job/{done}").json["state"] == "done")
    with site.server.test_request_context():
        g.visitor = LOCAL
        eventually(lambda: context.forget_results() and not jobs.poll(done), 5)
        assert jobs.poll(running).state == "running"
    (tmp_path / "b").touch()
