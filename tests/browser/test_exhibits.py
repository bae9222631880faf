"""The overview, impact, lender and methods pages against `core`."""

from statistics import fmean, stdev
from urllib.parse import urlencode

import pytest

import core
from dashboard.figures.theme import metric_label
from dashboard.language import _, money, number, percent
from tests.browser.window import assert_series


def test_the_overview_shows_the_month_and_the_period(window, server):
    analysis, month = server.analysis, server.analysis.month()
    window.open(server).choose("field-metric", "HIP_vec_cent")
    assert window.text("#credit strong") == money(analysis.topology(month).credit)
    assert window.text("#hyperedges strong") == number(analysis.topology(month).hyperedges)
    assert tuple(window.traces("central")[2]["customdata"]) == analysis.ranking(
        month, "HIP_vec_cent"
    ).top(10)
    if analysis.register.lenders.types:
        assert sum(int(row[1]) for row in window.rows("types")) == analysis.topology(month).lenders

    borrowers = [analysis.topology(one).borrowers for one in analysis.months]
    assert_series(
        window.click("Network").click("Over time"), "series-borrowers", "Borrowers", borrowers
    )
    deviation = number(stdev(borrowers) if len(borrowers) > 1 else None)
    assert ["Borrowers", number(fmean(borrowers)), deviation] in window.rows("statistics")


def test_impact_shows_figure_9_and_its_appendices_for_any_k(window, server):
    analysis, month = server.analysis, server.analysis.month()

    def amplified(months, channel="hypergraph"):
        runs = [analysis.impacts(one, top=3, channel=channel) for one in months]
        return sorted(
            (fmean(run[metric].amplified for run in runs) for metric in core.METRICS), reverse=True
        )

    window.open(server, "/impact").enter("field-k", 3)
    assert window.traces("impacts")[0]["x"] == pytest.approx(amplified([month]))
    assert percent(amplified([month])[0]) in window.text(".lead")
    assert window.click(_("Mean of all months")).traces("impacts")[0]["x"] == pytest.approx(
        amplified(analysis.months)
    )
    assert window.click("Does it always hold?").traces("bipartite-impacts")[0][
        "x"
    ] == pytest.approx(amplified([month], "bipartite"))
    totals = [analysis.impacts(one, top=3)["BIP_degree"].total for one in analysis.months]
    assert_series(
        window.click("Total affected"), "impact-series", metric_label("BIP_degree"), totals
    )
    assert window.click("The paper's result").click(
        metric_label("BIP_degree"), within="#tops"
    ).text("#total strong") == percent(totals[-1])


def test_a_lenders_page(window, server):
    analysis, month = server.analysis, server.analysis.month()
    network, lender = analysis.network(month), analysis.ranking(month, "BIP_strength").top(3)[-1]
    position = network.lender_position(lender)
    window.open(server, "/lender").search("find-lender", analysis.register.lender_name(lender))
    assert window.text("#total strong") == percent(core.shock(network, [lender]).total)
    assert [int(row[1]) for row in window.rows("lender-ranks")] == [
        one.ranks[position] for one in analysis.rankings(month).values()
    ]
    sizes = [analysis.ranking(one, "BIP_strength") for one in analysis.months]
    assert_series(
        window,
        "history",
        metric_label("BIP_strength"),
        [one.ranks[one.lenders.index(lender)] for one in sizes],
    )

    threats = window.click("Who it is linked to").traces("threats")[0]
    assert threats["x"][0] == pytest.approx(
        core.shock(network, threats["customdata"][:1]).distress[lender]
    )
    partners, loans = window.traces("co-lenders")[0], network.to_frame()
    theirs = loans.borrower[loans.lender == partners["customdata"][0]]
    together = loans.amount[(loans.lender == lender) & loans.borrower.isin(theirs)].sum()
    assert partners["x"][0] == pytest.approx(together / network.credit[position])
    assert sum(window.traces("by-size")[0]["y"]) == pytest.approx(1)
    assert window.click("Watch its failure spread").query["shock"] == [lender]


def test_a_lender_absent_from_the_month_leads_to_one_that_has_it(window, demo):
    first, last = (demo.analysis.network(demo.analysis.months[i]).lenders for i in (0, -1))
    gone = min(set(first) - set(last))
    window.open(demo, "/lender?" + urlencode({"lender": gone}))
    assert "has no credit in December 2025" in window.text(".empty")
    assert "It is number " in window.after(window.page.locator(".empty a").click).text(".lead")


def test_a_firm_of_figure_1_shows_its_hyperedge(window, demo):
    window.open(demo, "/methods").click_point("example-loans", [0.25, 0])
    assert window.text("#example-hyperedges .note") == (
        "Lenders A, B and C form one group of co-lenders, because they are the lenders of Firm 2 "
        "and Firm 3."
    )
    assert all(metric in window.text("main") for metric in core.METRICS)
