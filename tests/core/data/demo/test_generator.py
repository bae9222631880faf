"""The demo has the structure that the paper reports. Nothing here looks at a ranking."""

import hashlib
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

from core.data.demo.generator import demo_register
from core.errors import InputError
from core.network.credit import CreditNetwork
from core.network.orders import covering_order
from core.network.topology import lender_types, topology
from core.supervision.book import build_book

DEMO = demo_register()


@pytest.fixture(scope="module")
def networks():
    return [CreditNetwork.from_frame(DEMO.exposures(month)) for month in DEMO.months]


@pytest.fixture(scope="module")
def statistics(networks):
    return pd.DataFrame([asdict(topology(network)) for network in networks])


def test_it_covers_the_papers_period_and_says_that_it_is_synthetic():
    assert DEMO.months == tuple(pd.period_range("2023-08", "2025-12", freq="M").astype(str))
    assert DEMO.synthetic


@pytest.mark.parametrize(
    ("statistic", "paper"),
    [
        ("lenders", 157),
        ("borrowers", 4132),
        ("links", 28326),
        ("hyperedges", 3455),
        ("hyperedge_mean_size", 6.9),
        ("bipartite_density", 0.045),
        ("bipartite_clustering", 0.264),
        ("projection_density", 0.32),
        ("projection_clustering", 0.82),
    ],
)
def test_means_are_within_five_percent_of_the_papers(statistics, statistic, paper):
    assert statistics[statistic].mean() == pytest.approx(paper, rel=0.05)


@pytest.mark.parametrize(
    ("count", "paper"), [("lenders", 14), ("borrowers", 917), ("links", 5567), ("hyperedges", 638)]
)
def test_counts_vary_between_months_about_as_in_the_paper(statistics, count, paper):
    assert statistics[count].std() == pytest.approx(paper, rel=0.15)


def test_sizes_and_orders(statistics, networks):
    assert statistics.hyperedge_modal_size.median() in (5, 6)
    assert 33 <= statistics.hyperedge_max_size.max() <= 38
    assert 17 <= max(map(covering_order, networks)) <= 21


def test_both_views_are_disassortative(statistics):
    assert (statistics.filter(like="assortativity") < 0).all(axis=None)


def test_types_follow_table_1(networks):
    months = pd.concat(lender_types(network, DEMO.lenders.types) for network in networks)
    table = months.groupby("type").mean().loc[["Banks", "NFCCI", "ONFCP", "Others"]]
    assert table.lenders.tolist() == pytest.approx([69, 7, 60, 20], rel=0.05)
    assert table.lender_degree.tolist() == pytest.approx([368, 323, 9, 5], rel=0.05)
    assert table.credit_share.tolist() == pytest.approx([0.984, 0.007, 0.007, 0.001], abs=0.004)


def test_every_firm_is_above_the_papers_threshold(networks):
    assert min(network.debt.min() for network in networks) > 2_742_160_000


def test_relationships_persist_while_firms_and_lenders_come_and_go(networks):
    before, after = (set(map(tuple, n.to_frame().to_numpy()[:, :2])) for n in networks[13:15])
    assert 0.9 < len(before & after) / len(before) < 1
    for side in ("lenders", "borrowers"):
        first, last = set(getattr(networks[0], side)), set(getattr(networks[-1], side))
        assert first - last
        assert last - first


def test_some_large_lenders_rise_and_some_fall(networks):
    first, last = (pd.Series(n.credit / n.credit.sum(), n.lenders) for n in networks[::28])
    growth = (last / first[first > 0.005]).dropna()
    assert growth.max() > 1.5
    assert growth.min() < 1 / 1.5


def test_names_are_distinct_and_most_lenders_have_capital(networks):
    latest = networks[-1]
    assert len({DEMO.lenders.names[lender] for lender in latest.lenders}) == len(latest.lenders)
    assert len({DEMO.borrower_names[firm] for firm in latest.borrowers}) == len(latest.borrowers)
    assert 0.8 < np.mean([lender in DEMO.lenders.capital for lender in latest.lenders]) < 1


def test_the_loans_and_names_are_those_that_were_released():
    loans = "".join(DEMO.exposures(month).to_csv(lineterminator="\n") for month in DEMO.months[::7])
    names = repr((DEMO.borrower_names, DEMO.lenders.names))
    assert hashlib.sha256((loans + names).encode()).hexdigest().startswith("2f142f260eab10fe")
    assert (DEMO.currency, DEMO.borrower_groups) == ("ARS", {})


def test_lenders_mostly_agree_on_grades_and_grades_drift():
    before, after = (DEMO.loans(month) for month in DEMO.months[-13::12])
    firms = after.groupby("borrower")["grade"].agg(["min", "max", "size"]).query("size > 1")
    assert 0.85 < (firms["min"] == firms["max"]).mean() < 0.97
    assert 0.02 < after["amount"][after["grade"] >= 3].sum() / after["amount"].sum() < 0.06
    both = before.merge(after, on=["lender", "borrower"])
    assert 0.03 < (both["grade_x"] != both["grade_y"]).mean() < 0.2
    assert after["sector"].nunique() == 10


@pytest.mark.parametrize("month", DEMO.months[::14])
def test_capital_is_at_banking_ratios_and_the_interbank_market_is_sparse(month):
    book = build_book(DEMO, DEMO.settings, month)
    low, middle, high = np.nanpercentile(book.capital / book.rwa, [0, 50, 100])
    assert 0.08 < low < 0.12 < middle < 0.16 < high < 0.3
    assert 0.005 < book.interbank.nnz / len(book.lenders) ** 2 < 0.02
    assert book.credit.all()


def test_the_seed_alone_decides_the_data():
    again = demo_register()
    again.exposures("2025-01")
    assert again.checksum == DEMO.checksum != demo_register(seed=1).checksum
    pd.testing.assert_frame_equal(again.exposures("2024-03"), DEMO.exposures("2024-03"))


def test_an_unknown_month_is_refused():
    with pytest.raises(InputError, match="2023-08"):
        DEMO.exposures("2020-01")
