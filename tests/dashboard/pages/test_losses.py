"""Every tab of the Losses page, on registers that lack one thing or another."""

import pytest

from core.data.source import Source
from dashboard.factory import create_server
from dashboard.server.config import read_config
from tests.dashboard.visit import part, words
from tests.servers import drawn

LOANS = "month,lender,borrower,amount\n2024-01,A,f,100\n2024-02,A,f,100\n2024-02,B,g,10\n"
CLAIMS = "month,lender,borrower,amount\n2024-02,B,A,8\n2024-02,C,B,1\n"


def client_with(folder, **tables):
    for name, text in {"data": LOANS, **tables}.items():
        (folder / f"{name}.csv").write_text(text)
    beside = {name: folder / f"{name}.csv" for name in tables}
    source = Source(data=str(folder / "data.csv"), **beside)
    config = read_config(state_dir=folder / "state", cache_dir=folder / "cache", precompute=False)
    return create_server(config, source).test_client()


def test_without_capital_it_shows_shares_of_each_book_and_how_to_load_capital(tmp_path):
    client = client_with(tmp_path)
    shown = words(drawn(client, "/losses"))
    assert "loses the largest share of its book, 45.0%" in shown
    assert "--lenders FILE" in shown
    assert "--interbank FILE" in words(drawn(client, "/losses?tab=rounds"))
    assert "costs 45.0% of all loans" in words(drawn(client, "/losses?tab=months"))


@pytest.mark.parametrize(
    ("lenders", "opening"),
    [
        ("lender,capital\nA,40\nB,50\n", "each is taken to be zero"),
        ("lender,capital,required\nA,-5,1\nB,0,0\nC,3,1\n", "2 were below already, by 6.00"),
        ("lender,capital,required\nC,3,1\n", "None of those tested"),
    ],
)
def test_every_tab_stands_on_odd_capital(tmp_path, lenders, opening):
    client = client_with(tmp_path, lenders=lenders, interbank=CLAIMS)
    for tab in ("lenders", "table", "rounds", "months"):
        for scenario in ("second=debtrank&lender=C", "fail=A&second=cascade&loss=0"):
            shown = words(drawn(client, f"/losses?tab={tab}&{scenario}"))
            assert "cannot be" not in shown
            assert "nan" not in shown.split()
    assert opening in words(drawn(client, "/losses"))


def test_an_unknown_name_offers_the_nearest_and_can_be_removed(tmp_path):
    page = drawn(client_with(tmp_path), "/losses?borrower=ff")
    assert "The nearest are: f, g." in words(page)
    assert "'/losses?largest=0'" in str(part(page, "chosen-borrower"))


def test_a_lender_without_a_requirement_is_named_beside_the_result(tmp_path):
    client = client_with(tmp_path, lenders="lender,capital,required\nA,90,10\nB,9,\n")
    page = drawn(client, "/losses")
    assert "known for B, so it is taken to be zero." in words(part(page, "limits"))
    assert "The lenders tested lose 50.0% of their capital." in words(part(page, "lost"))


def test_one_lenders_spare_capital_does_not_hide_anothers_shortfall(tmp_path):
    lenders = "lender,month,capital,required\nA,2024-01,60,10\nA,2024-02,200,10\nB,2024-02,5,4\n"
    shown = words(drawn(client_with(tmp_path, lenders=lenders), "/losses?tab=months"))
    assert "sturdier, but not its weakest lenders" in shown
    assert "The capital needed has gone from 0 to 3.50." in shown


def test_sectors_read_in_spanish_and_keep_their_identifiers(tmp_path):
    client = client_with(tmp_path, borrowers="borrower,sector\nf,Mining\ng,Lender\n")
    for url in ("/losses?sector=Mining", "/lender?lender=A", "/borrower?borrower=f"):
        page = drawn(client, f"{url}&lang=es")
        assert "Minería" in words(page)
        assert "sector=Mining" in str(page)
    assert "incumplimiento de Lender, con una pérdida del 45%" in words(
        drawn(client, "/losses?sector=Lender&lang=es")
    )
    assert b"Mining" in client.get("/download/behind.csv/losses?sector=Mining&lang=es").data


def test_what_is_missing_is_dated_in_words(tmp_path):
    shown = words(drawn(client_with(tmp_path), "/losses?tab=rounds"))
    assert "no interbank claims for February 2024" in shown


def test_a_scenario_without_the_loaded_interbank_claims_says_so(tmp_path):
    client = client_with(tmp_path, lenders="lender,capital\nA,40\nB,50\n", interbank=CLAIMS)
    left_out = "What lenders owe each other is left out."
    assert left_out in words(part(drawn(client, "/losses?fail=A"), "assumed"))
    assert left_out not in words(part(drawn(client, "/losses?fail=A&second=cascade"), "assumed"))


def test_the_loss_of_the_lenders_tested_is_told_apart_from_the_whole(tmp_path):
    page = drawn(client_with(tmp_path, lenders="lender,capital\nA,90\n"), "/losses")
    assert "49.5 The lenders tested lose 45.0 of it, which is 50.0%" in words(part(page, "lost"))


def test_a_weaker_system_whose_weakest_lender_has_recovered_is_called_both(tmp_path):
    lenders = "lender,month,capital,required\nA,2024-01,50,10\nA,2024-02,60,10\n"
    lenders += "B,2024-01,500,10\nB,2024-02,20,10\n"
    client = client_with(tmp_path, lenders=lenders)
    (tmp_path / "data.csv").write_text(LOANS + "2024-01,B,g,10\n")
    shown = words(drawn(client, "/losses?tab=months"))
    assert "less sturdy, but its weakest lenders need less capital" in shown


def test_a_lender_that_is_counted_within_its_group_is_named_unless_names_are_hidden(tmp_path):
    client = client_with(tmp_path, lenders="lender,group\nB,A\n")
    for path in ("/", "/data"):
        assert "B (in A) is counted within its group." in words(drawn(client, path))
        assert "within its group" not in words(drawn(client, f"{path}?mask=1"))
