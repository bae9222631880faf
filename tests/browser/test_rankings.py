import pytest

import core
from core.questions.overview import central


def assert_grid_is(window, analysis):
    rankings = analysis.rankings(analysis.month())
    lenders = analysis.network(analysis.month()).lenders
    expected = {
        analysis.register.lender_name(lender): [str(one.ranks[i]) for one in rankings.values()]
        for i, lender in enumerate(lenders)
    }
    rows = window.rows("ranks")
    assert len(rows) > 10
    assert {name: ranks for name, *ranks in rows}.items() <= expected.items()


def test_the_grid_shows_cores_ranks_and_whom_size_misses(window, server):
    analysis = server.analysis
    assert_grid_is(window.open(server, "/rankings").enter("field-k", 8), analysis)
    missed = central(analysis, analysis.month(), 8).lender
    assert [row[0] for row in window.rows("missed")] == list(
        map(analysis.register.lender_name, missed)
    )


def test_sorting_and_searching_are_kept_in_the_address(window, demo):
    name = demo.analysis.register.lender_name
    last = demo.analysis.ranking("2025-12", "BIP_strength").top(1000)[-1]
    heading = window.open(demo, "/rankings").page.locator(".ag-header-cell[col-id=BIP_strength]")
    window.after(heading.click).after(heading.click)
    window.page.reload()
    assert window.settle().rows("ranks")[0][0] == name(last)
    window.after(lambda: window.page.fill("#field-find-ranks input", name("B07").lower()))
    window.page.reload()
    assert [row[0] for row in window.settle().rows("ranks")] == [name("B07")]
    window.page.click(".ag-cell[col-id=BIP_degree]")
    window.page.keyboard.press("ArrowLeft")
    assert window.after(lambda: window.page.keyboard.press("Enter")).query["lender"] == ["B07"]


def test_changes_and_thin_leads_are_marked_and_explained(window, fossil):
    now, before = (
        fossil.analysis.ranking(month, "HIP_HE_uplift_adj") for month in ("2019-12", "2018-12")
    )
    window.open(fossil, "/rankings?month=2019-12").choose("field-metric", "HIP_HE_uplift_adj")
    for place, lender in enumerate(now.top(8)):
        cell = window.page.locator(f"[row-index='{place}'] [col-id=HIP_HE_uplift_adj] .rank")
        gain = before.ranks[before.lenders.index(lender)] - now.ranks[now.lenders.index(lender)]
        assert cell.locator("small").inner_text() == (
            f"{'▲' if gain > 0 else '▼'}{abs(gain)}" if gain else ""
        )
        assert ("A near tie" in (cell.get_attribute("title") or "")) == (lender in now.thin_leads)
    assert now.top(1)[0] in now.thin_leads


def test_the_threshold_and_both_orders_change_the_ranks(window, server):
    threshold = float(round(sorted(server.analysis.network(server.analysis.month()).debt)[-150]))
    window.open(server, "/rankings").page.click("#settings summary")
    window.enter("field-uplift", 30).enter("field-projection", 3).enter("field-min_debt", threshold)
    settings = core.Settings(min_debt=threshold, uplift_order=30, projection_order=3)
    assert_grid_is(window, core.Analysis(server.analysis.register, settings))
    assert_grid_is(window.click("Restore the defaults"), server.analysis)


def test_a_heat_map_cell_opens_that_pair(window, server):
    analysis, month = server.analysis, server.analysis.month()
    window.open(server, "/rankings?tab=agreement").enter("overlap-depth", 7)
    assert window.traces("overlap")[0]["z"] == analysis.agreement(month, top=7).overlap.tolist()
    dots = window.click_point("kendall", [1, 8]).traces("pair")[1]
    assert dots["x"] == analysis.ranking(month, "BIP_strength").ranks.tolist()
    assert dots["y"] == analysis.ranking(month, "HIP_HE_uplift_adj").ranks.tolist()
    dots = window.choose("across", "HIP_TH_max,HIP_HE_uplift_adj").traces("pair")[1]
    assert dots["x"] == analysis.ranking(month, "HIP_TH_max").ranks.tolist()


def test_agreement_over_the_period_and_the_bump_chart(window, fossil):
    analysis = fossil.analysis
    window.open(fossil, "/rankings?tab=agreement").click("Mean of all years")
    assert window.traces("kendall")[0]["z"] == analysis.agreement().kendall.tolist()
    rankings = analysis.rankings(analysis.month())
    *lines, names = window.traces("bump")
    assert {line["customdata"][0] for line in lines} == {
        one for r in rankings.values() for one in r.top(5)
    }
    ends = {line["name"]: line["y"][-1] for line in lines}
    assert names["y"] == pytest.approx([ends[name] for name in names["text"]], rel=1e-3)
    for line in lines:
        assert line["y"] == [
            r.ranks[r.lenders.index(line["customdata"][0])] for r in rankings.values()
        ]
