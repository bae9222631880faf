import json
import subprocess
from urllib.parse import urlencode

import pytest

import core
from dashboard.language import _, money, percent
from tests.browser.window import assert_series
from tests.needs import shared
from tests.servers import HYPERCREDIT


def assert_shows(window, network, cascade):
    for name in ("direct", "amplified", "total"):
        share = getattr(cascade, name)
        assert window.text(f"#{name} strong") == percent(share)
        assert window.text(f"#{name} .detail").startswith(money(share * network.credit.sum()))


def latest(server):
    analysis = server.analysis
    return analysis.network(analysis.month()), analysis.ranking(analysis.month(), "BIP_strength")


def test_a_supervisors_first_session_on_real_data(window, fossil):
    banks = ["JPMorgan Chase", "Citi", "Barclays"]
    window.open(fossil).choose("field-month", "2019-12").click("Network")
    assert "JPMorgan Chase" in window.trace("bipartite", "nodes")["customdata"]
    assert (
        len(window.click("Lenders alone").trace("projection", "nodes")["x"])
        == fossil.analysis.topology("2019-12").lenders
    )
    sizes = window.click("Groups of co-lenders").traces("sizes")[0]
    assert sum(sizes["y"]) == fossil.analysis.topology("2019-12").hyperedges
    kendall = window.click("Methods").click("Where metrics agree").traces("kendall")[0]
    assert kendall["z"] == fossil.analysis.agreement("2019-12").kendall.tolist()

    window.click("Stress test")
    for bank in banks:
        window.search("add-lender", bank)
    table, chosen = shared("real/fossil-financing.csv"), [f"--lender={bank}" for bank in banks]
    command = [*HYPERCREDIT, "shock", "--data", table, "--month=2019-12", "--format=json", *chosen]
    printed = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    window.page.click("#play")
    assert window.text("#round").startswith("Round ")
    window.page.wait_for_selector("#play.play")
    assert window.text("#round").endswith(
        f"of {printed['rounds']}: {percent(printed['total'])} affected"
    )
    assert window.trace("curve", "so far")["y"][-1] == pytest.approx(printed["total"], rel=1e-12)
    assert window.text("#total strong") == percent(printed["total"])


def test_each_way_to_build_a_shock_gives_cores_figures(window, server):
    (network, size), analysis = latest(server), server.analysis
    first, second = size.top(2)
    window.open(server, "/stress").search("add-lender", analysis.register.lender_name(first))
    assert_shows(window, network, core.shock(network, [first]))

    window.click_point("spread", 1, "nodes")
    window.after(
        lambda: (
            window.page.fill(".chip:last-child input", "0.4"),
            window.page.keyboard.press("Enter"),
        )
    )
    assert_shows(window, network, core.shock(network, {first: 1, second: 0.4}))

    window.click("Firm by firm").enter("field-tau", 0.5)
    how = {"channel": "bipartite", "transmission": 0.5}
    assert_shows(window, network, core.shock(network, {first: 1, second: 0.4}, **how))

    window.click_point("spread", 0, "nodes")
    assert_shows(window, network, core.shock(network, {second: 0.4}, **how))
    window.after(window.page.locator(".chip .remove").click)
    assert {"shock", "level"}.isdisjoint(window.query)

    window.choose("field-metric", "HIP_HE_uplift_adj").enter("field-k", 4).click("Fail these")
    top = analysis.ranking(analysis.month(), "HIP_HE_uplift_adj").top(4)
    assert_shows(window, network, core.shock(network, top, **how))
    assert "No shock yet" in window.click("Clear").text("main")


@pytest.mark.parametrize(("data", "kind"), [("demo", "NFCCI"), ("eba", "DE")])
def test_a_type_adds_all_its_lenders(window, request, data, kind):
    server = request.getfixturevalue(data)
    network, types = latest(server)[0], server.analysis.register.lenders.types
    window.open(server, "/stress").choose("add-type", kind)
    assert_shows(
        window, network, core.shock(network, [one for one in network.lenders if types[one] == kind])
    )


def test_the_network_the_curve_and_the_list_move_together_without_a_request(window, demo):
    network = latest(demo)[0]
    cascade, shares = core.shock(network, ["B01"]), network.credit / network.credit.sum()
    page = window.open(demo, "/stress?shock=B01").page
    asked = len(window.requests)

    def assert_at(number):
        levels, nodes = cascade.history[number], window.trace("spread", "nodes")
        drawn = [levels[network.lender_position(one)] for one in nodes["customdata"]]
        assert nodes["marker"]["color"] == pytest.approx(drawn, rel=1e-4)
        assert window.trace("curve", "so far")["y"][-1] == pytest.approx(levels @ shares)
        hardest = ((levels - cascade.history[0]) * shares).argmax()
        name = demo.analysis.register.lender_name(network.lenders[hardest])
        assert window.text("#hardest-list li").split("\n") == [name, percent(levels[hardest])]
        assert window.text("#round").startswith(f"Round {number} of {cascade.rounds}")

    page.fill("#player input", "2")
    assert_at(2)
    page.click("#next")
    assert_at(3)
    page.focus("#player input")
    page.keyboard.press("ArrowLeft")
    page.click("#previous")
    assert_at(1)
    page.click("#play")
    page.wait_for_function("() => document.querySelector('#player input').value > 2")
    page.click("#play")
    paused = int(page.input_value("#player input"))
    page.wait_for_timeout(700)
    assert_at(paused)
    assert len(window.requests) == asked


def test_a_pinned_scenario_stands_beside_the_next_and_loads_again(window, demo):
    network = latest(demo)[0]
    window.open(demo, "/stress?shock=B01&tau=0.5").click("Pin to compare").click("Clear")
    window.enter("field-tau", 1).click("Fail the 3 largest")
    totals = [
        core.shock(network, latest(demo)[1].top(3)).total,
        core.shock(network, ["B01"], transmission=0.5).total,
    ]
    assert [(row[0], row[4]) for row in window.rows("pinned")] == [
        ("Current", percent(totals[0])),
        ("Pinned 1", percent(totals[1])),
    ]
    assert window.trace("curve", "Pinned 1")["y"][-1] == pytest.approx(totals[1])
    assert window.click("Pinned 1").text("#total strong") == percent(totals[1])
    assert "pin" not in window.click("Remove Pinned 1").query


def test_a_scenario_runs_over_all_months_and_lender_by_lender(window, server):
    analysis, (network, size) = server.analysis, latest(server)
    window.open(server, "/stress?" + urlencode({"shock": size.top(1)[0]}))
    window.click(_("Over all months"))
    totals = [core.shock(analysis.network(month), size.top(1)).total for month in analysis.months]
    assert_series(window, "over-months", "Total affected", totals)
    cascade = core.shock(network, size.top(1))
    by_name = {analysis.register.lender_name(one): level for one, level in cascade.distress.items()}
    rows = window.click("Who is hit, and how").rows("distress")
    assert len(rows) > 10
    assert [row[4] for row in rows] == [percent(by_name[row[0]]) for row in rows]


def test_a_paused_shock_keeps_its_chart_and_its_caption_on_the_same_round(window, demo):
    def rounds():
        return window.trace("curve", "so far")["x"][-1], int(window.text("#round").split()[1])

    window.open(demo, "/stress?shock=B01").page.fill("#player input", "2")
    for change in ("Dark theme", "Pin to compare"):
        window.click(change)
        assert rounds() == (2, 2)
    window.enter("field-tau", 0.5)
    assert set(rounds()) == {core.shock(latest(demo)[0], ["B01"], transmission=0.5).rounds}


def test_a_spared_lender_can_be_found_and_shocked_again(window, demo):
    name = demo.analysis.register.lender_name("B01")
    window.open(demo, "/stress").search("add-lender", name).click(f"Remove {name}")
    assert window.text("#add-lender .dash-dropdown") == "Add a lender"
    assert window.search("add-lender", name).query["shock"] == ["B01"]
