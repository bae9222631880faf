import io

import pandas as pd
import pytest

from core.data.readers.kinds import KINDS
from core.data.source import Source, open_register
from tests.core.data.samples import HEADER, read, save
from tests.dashboard.pages.data.steps import described, press, shown, text, upload
from tests.dashboard.visit import part, parts
from tests.servers import drawn

LOANS = HEADER + "2024-01,A,f,100\n2024-01,B,f,200\n2024-01,C,g,50\n"
CAPITAL = "lender,month,capital\nA,2024-01,10\nB,2024-01,25\nZ,2024-01,7\n"


@pytest.fixture
def client(serve):
    client = serve()
    press(client, upload(client, LOANS), "import")
    return client


def test_each_template_is_recognised_and_together_they_make_a_register(serve, tmp_path):
    client = serve()
    for kind, label in KINDS.items():
        url = upload(client, client.get(f"/data/template?kind={kind}").data)
        assert described(client, url, "field-kind", "field")["options"][0] == ["", str(label)]
        press(client, url, "import")
    register = open_register(tmp_path / "up")
    assert register.lenders.capital == {"BANK1": 900, "BANK2": 400}
    assert register.borrower_name("FIRM1") == "Example Farms"
    assert register.interbank("2024-12").amount.tolist() == [120]
    assert register.settings.cpi["2024-12"] == 102.7
    assert "Not loaded" not in text(client, "/data", "kinds")
    assert client.get("/data/template?kind=other").status_code == 404


def test_a_dated_lender_table_shows_its_matches_and_replaces_no_month(client, tmp_path):
    url = upload(client, CAPITAL)
    assert text(client, url, "matched").startswith("Lenders matched 2")
    assert text(client, url, "unmatched").endswith("1 Z")
    assert text(client, url, "uncovered").endswith("1 C")
    assert not open_register(tmp_path / "up").lenders.capital
    press(client, url, "import")
    assert open_register(tmp_path / "up").lenders.capital["B"] == 25
    assert len(read(tmp_path / "up")) == 3
    assert "replacing" in text(client, upload(client, CAPITAL), "import")


def test_a_table_beside_a_served_file_keeps_the_file_and_its_options(serve, tmp_path):
    client = serve(Source(data=str(save(tmp_path, LOANS)), currency="EUR", min_debt=60))
    url = upload(client, CAPITAL)
    assert "Lenders matched 2" in text(client, url, "matched")
    assert not (tmp_path / "up").exists()
    press(client, url, "import")
    register = open_register(tmp_path / "up")
    assert (register.currency, register.settings.min_debt) == ("EUR", 60)
    assert register.lenders.capital["A"] == 10


def test_the_demo_takes_no_table_before_the_users_own_loans(serve, tmp_path):
    client = serve()
    url = upload(client, CAPITAL)
    assert "Load the loans first" in text(client, url, "waiting")
    client.post(url.replace("/data", "/data/import"))
    assert "synthetic demo" in shown(client, url.partition("?")[0])
    assert not (tmp_path / "up").exists()


def test_the_user_can_overrule_the_kind(client, tmp_path):
    url = upload(client, HEADER + "2024-02,A,B,5\n2024-02,B,C,5\n")
    assert "Interbank claims" in text(client, url, "waiting")
    press(client, url + "&kind=loans", "import")
    assert open_register(tmp_path / "up").months == ("2024-01", "2024-02")


def test_an_index_that_lacks_a_month_cannot_be_imported(client):
    url = upload(client, "month,index\n2023-12,100\n")
    assert text(client, url, "uncovered").endswith("1 2024-01")
    assert "import" not in [one.get("id") for one in parts(drawn(client, url))]


def test_the_unit_is_asked_for_and_a_month_in_another_is_refused(serve, tmp_path):
    client = serve()
    url = upload(client, LOANS)
    assert "will read 350. Choose the currency" in text(client, url, "waiting")
    url += "&currency=EUR&scale=1000000"
    assert "will read €350 m" in text(client, url, "waiting")
    press(client, url, "import")
    url = upload(client, HEADER + "2024-02,A,f,9\n")
    assert "will read €9.00 m" in text(client, url, "waiting")
    refused = press(client, url + "&currency=USD", "import")
    assert "one unit" in text(client, refused, "problems")
    assert not text(client, refused.replace("USD", "EUR"), "problems")
    press(client, "/data?scale=1000", "do-units")
    register = open_register(tmp_path / "up")
    assert (register.months, register.currency, register.scale) == (("2024-01",), "EUR", 1000)


def test_every_open_role_is_asked_at_once_and_one_click_answers_them(serve, tmp_path):
    client = serve()
    rows = "2024-01,A,f,1.5\n2024-01,A,g,22.5\n2024-01,B,h,3.5\n"
    url = upload(client, "stichtag_x,geber,nehmer,wert_x\n" + rows)
    asked = [one["id"] for one in parts(part(drawn(client, url), "open-roles")) if "id" in one]
    assert {f"field-{role}_column" for role in ("lender", "borrower", "amount")} <= set(asked)
    links = [one for one in parts(part(drawn(client, url), "waiting")) if "href" in one]
    press(client, links[0]["href"], "import")
    assert read(tmp_path / "up")[1] == ("2024-01", "A", "g", 22.5)


def test_grades_sectors_and_a_time_zone_can_be_named(serve, tmp_path):
    client = serve()
    rows = "2024-01-31T23:00:00Z,A,f,1,AA,Farms\n2024-01-31T23:00:00Z,B,f,2,C,Farms\n"
    url = upload(client, "month,lender,borrower,amount,x,y\n" + rows)
    url += "&grade_column=x&grade_map=AA%3D1,C%3D4&sector_column=y&time_zone=Europe/Madrid"
    press(client, url, "import")
    loans = open_register(tmp_path / "up").loans("2024-02")
    assert (loans.grade.tolist(), set(loans.sector)) == ([1, 4], {"Farms"})


def test_a_contracts_own_date_is_not_urged_as_the_month(serve):
    client = serve()
    rows = "".join(f"A,f{n},{n}.5,20{n}-03-17\n" for n in range(11, 19))
    url = upload(client, "lender,borrower,amount,zzz\n" + rows)
    assert "zzz" in str(described(client, url, "field-month_column", "field")["options"])
    assert "Use" not in text(client, url, "waiting")
    assert "Ready to import: March 2024" in text(client, url + "&as_of=2024-03", "waiting")


@pytest.mark.parametrize(
    ("suffix", "write"),
    [
        ("dta", lambda frame, path: frame.to_stata(path, write_index=False)),
        ("feather", pd.DataFrame.to_feather),
        ("jsonl", lambda frame, path: frame.to_json(path, orient="records", lines=True)),
        ("xlsx", lambda frame, path: frame.to_excel(path, index=False)),
    ],
)
def test_loans_and_capital_come_in_any_format_that_is_read(serve, tmp_path, suffix, write):
    client, path = serve(), tmp_path / f"table.{suffix}"
    for table in (LOANS, CAPITAL):
        write(pd.read_csv(io.StringIO(table)), path)
        press(client, upload(client, path.read_bytes(), path.name), "import")
    assert read(tmp_path / "up")[1] == ("2024-01", "B", "f", 200)
    assert open_register(tmp_path / "up").lenders.capital["B"] == 25
