import pytest

from tests import awkward
from tests.dashboard.visit import client_for, every_view, part, parts, words
from tests.servers import drawn


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    return client_for(folder, awkward.written(folder, "nothing shared before"))


@pytest.mark.parametrize(
    ("url", "cause", "choices"),
    [
        ("/?month=1999-01", '"1999-01"', "2023-11, 2023-12, 2024-01"),
        ("/?metric=pagerank", '"pagerank"', "HIP_HE_uplift_adj"),
        ("/rankings?uplift=1", '"1" was ignored', "from 2 to 1000"),
        ("/rankings?projection=two", '"two" was ignored', "from 2 to 1000"),
        ("/rankings?k=4", '"4" was ignored', "from 1 to 3"),
        ("/?min_debt=-5", '"-5" was ignored', "0 or more"),
        ("/?min_debt=1e9", "No borrower owes more", "largest debt, 9.00"),
        ("/network?tab=sky", '"sky"', "bipartite, projection"),
        ("/stress?shock=A&level=1.5:A", '"A" is 1.5', "from 0"),
        ("/stress?shock=A&level=lots:A", "not a number", "from 0 to 1"),
        ("/stress?shock=A&level=0:A", "The shock is empty", "A, B, C"),
        ("/stress?shock=A&tau=2", "transmission rate is 2", "from 0 to 1"),
        ("/stress?shock=A&shock=Z", "leaves out Z, for lack of any loans in January", "search box"),
        ("/stress", "No shock yet", "Search for a lender"),
        ("/lender?lender=Z", 'no lender "Z"', "search box"),
        (
            "/lender?lender=C&month=2023-11",
            "C has no credit in November 2023",
            "See it in January 2024",
        ),
        ("/nowhere", "no such page", "overview"),
    ],
)
def test_a_bad_link_names_the_cause_and_the_choices(client, url, cause, choices):
    text = words(drawn(client, url)[1])
    assert cause in text
    assert choices in text


def test_a_shock_with_a_bad_level_shows_no_result(client):
    view = drawn(client, "/stress?shock=A&level=1.5:A")
    assert "total" not in [one.get("id") for one in parts(view)]


@pytest.mark.parametrize("value", ["nan", "-1", "1e999", "%00%7B0%7D", "99999999999999999999"])
def test_no_value_of_any_parameter_breaks_a_page(client, value):
    names = "month metric k depth uplift projection min_debt lenders borrowers links size weight "
    names += "colour span measure edges pair level tau channel pin lender firm lang theme loss seed"
    query = "shock=A&" + "&".join(f"{name}={value}" for name in names.split())
    for url, view in every_view(client, query):
        assert words(part(view, "problems")), url


def test_a_threshold_that_empties_some_months_leaves_the_others(client):
    for url, view in every_view(client, "min_debt=6&shock=A"):
        assert "cannot be shown" not in words(view), url


def test_an_order_that_leaves_no_hyperedge_costs_only_the_uplift_metrics(tmp_path):
    table = awkward.written(tmp_path, "all tied")
    view = drawn(client_for(tmp_path, table), "/rankings?uplift=2")
    assert len(part(view, "ranks-grid")["props"]["columnDefs"]) == 1 + 9
    assert "Choose an order of 3 or more" in words(part(view, "problems"))
