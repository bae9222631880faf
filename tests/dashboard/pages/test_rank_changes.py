import re

import pytest

from tests.dashboard.visit import client_for, words
from tests.registers import loans_of, monthly
from tests.servers import drawn

PAIRS = loans_of(f="AB", g="BC", h="CD", i="ABC")
TRIOS = loans_of(f="ABC", g="BCD", h="AB")
SHIFT = "The subgroup size went from 2 to 3"


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    folder = tmp_path_factory.mktemp("orders")
    monthly(PAIRS, TRIOS).to_csv(folder / "loans.csv", index=False)
    return client_for(folder, folder / "loans.csv")


@pytest.mark.parametrize("url", ["/?", "/?tab=watch&", "/?tab=briefing&", "/rankings?", "/lender?"])
def test_a_change_of_rank_says_when_the_order_changed_too(client, url):
    assert SHIFT in words(drawn(client, f"{url}k=1"))
    assert SHIFT not in words(drawn(client, f"{url}k=1&projection=2"))


def test_a_change_of_score_says_so_only_for_a_projected_metric(client):
    assert SHIFT in words(drawn(client, "/lender?tab=why&split=HIP_HE_upproj_trad"))
    uplifted = words(drawn(client, "/lender?tab=why&split=HIP_HE_uplift_adj"))
    assert "Its rank went from" in uplifted
    assert SHIFT not in uplifted


def test_pages_compare_at_one_order_unless_asked_for_each_dates_own(client):
    def before(query):
        text = words(drawn(client, f"/lender?tab=explain&lender=A&{query}"))
        return re.search(r"scores from (\S+)", text)[1]

    assert before("") == before("projection=3") != before("orders=own") == before("projection=2")
    assert "both dates are ranked at a size of 3" in words(drawn(client, "/rankings"))
    assert "That alone moves the ranks" in words(drawn(client, "/rankings?orders=own"))
