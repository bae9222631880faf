"""Each follow-up question on its page, against what ``core`` says."""

import io

import pandas as pd
import pytest
from pypdf import PdfReader

from core.questions.changes import hyperedge_persistence, watch_list
from core.questions.explain import explain
from core.questions.failures import defaults, failures
from core.questions.merge import merger
from core.questions.stability import decider, intervals, sensitivity
from core.questions.verdict import verdict
from core.questions.worst import reach, worst
from core.stress.capital import capital_losses
from core.stress.debtrank import shock, shock_borrowers
from core.stress.peers import size_check
from dashboard.language import number, percent, points

YEAR = "2019-12"


def further(check):
    return f"{(check.peers > check.excess).sum()} of {len(check.peers)}"


def test_the_button_finds_the_worst_set_which_can_then_be_played(window, fossil):
    window.open(fossil, f"/stress?month={YEAR}&k=3").click("Find the 3 most damaging")
    found = worst(fossil.analysis, YEAR, 3, "total")
    assert window.text("#total strong") == percent(found.value)
    assert "proven worst" in window.text("#part-worst .answer")
    window.click("Contagion", "#field-objective")
    found = worst(fossil.analysis, YEAR, 3, "amplified")
    assert [row[0] for row in window.rows("worst-set")] == list(found.cascade.lenders)

    window.click("Watch this failure spread")
    check = size_check(fossil.analysis.network(YEAR), found.cascade)
    assert window.query["shock"] == list(found.cascade.lenders)
    assert window.text("#amplified strong") == percent(found.value)
    assert window.text("#excess strong") == points(check.excess)
    assert window.text("#percentile strong") == further(check)


def test_a_small_shock_gets_its_percentile_on_request(window, demo):
    network = demo.analysis.network("2025-12")
    check = size_check(network, shock(network, ["B25", "B30"]))
    window.open(demo, "/stress?shock=B25&shock=B30")
    assert window.text("#excess strong") == points(check.excess)
    assert window.click("Compare with random shocks").text("#percentile strong") == further(check)


def test_impact_gives_the_verdict_the_size_curve_and_each_metrics_reach(window, fossil):
    expected = verdict(fossil.analysis)
    window.open(fossil, "/impact")
    assert expected.outcome == "fails"
    assert "does not hold on these data" in window.text(".answer")
    window.click("Is it just size?")
    latest = expected.table[expected.table.month == "2022-12"]
    dots = window.trace("size-plot", "2022")
    assert sorted(dots["y"]) == pytest.approx(sorted(latest.amplified))
    assert max(window.trace("size-plot", "Expected from size")["y"]) == pytest.approx(
        0.374, abs=1e-3
    )
    reached = reach(fossil.analysis, "2022-12", 5, "amplified").table.reach.tolist()
    assert window.traces("reach")[0]["x"] == pytest.approx(reached)


def test_rankings_give_seeded_intervals_other_settings_and_the_deciding_hyperedge(window, fossil):
    analysis, metric = fossil.analysis, "HIP_HE_uplift_adj"
    window.open(fossil, f"/rankings?month={YEAR}&metric={metric}&tab=stability&resamples=30")
    window.enter("field-seed", 7)
    table = intervals(analysis, YEAR, metric, resamples=30, seed=7).table
    saved = pd.read_csv(window.save("interval-table", "CSV").path())
    assert saved[table.columns].to_numpy() == pytest.approx(table.to_numpy())
    assert window.traces("intervals")[3]["text"] == [percent(one, 0) for one in table.chance[:15]]
    varied = sensitivity(analysis, YEAR, metric)
    first = table.lender[0]
    for card, variants in (("by-order", varied.orders), ("by-threshold", varied.thresholds)):
        assert window.traces(card)[0]["text"][0] == [str(one.ranks[first]) for one in variants]
    assert decider(analysis, YEAR, metric).borrowers[0][:20] in window.text(
        "#tab-stability .notice"
    )


def test_long_work_shows_progress_lets_others_through_and_can_be_cancelled(window, demo):
    window.open(demo, "/methods")
    slow = "/rankings?tab=stability&metric=HIP_HE_upproj_trad&resamples=5000"
    window.page.evaluate("url => hypercredit.go(url)", slow)
    window.page.wait_for_selector(".long-work progress")
    other = window.page.request.get(f"{window.origin}/download/watch-list.csv/?tab=watch")
    assert "entered" in other.text()
    window.click("Cancel")
    assert "Cancelled" in window.text("#tab-stability")
    window.go(slow)
    assert "Cancelled" in window.text("#tab-stability")
    window.page.get_by_role("link", name="Start again").click()
    window.page.wait_for_selector(".long-work progress")
    window.click("Cancel")


def test_a_lenders_score_is_split_and_compared_with_last_month(window, demo):
    found = explain(demo.analysis, "2025-12", "B05", "HIP_HE_uplift_adj")
    window.open(demo, "/lender?lender=B05&tab=why").choose("field-split", "HIP_HE_uplift_adj")
    owing, _ = demo.analysis.network("2025-12").behind(found.now.parts.edge[0])
    first = window.rows("why")[0]
    assert first[0] == demo.analysis.register.borrower_name(owing[0])
    assert first[-1] == percent(found.now.parts.share[0])
    assert (
        number(100 * found.changes.change[0], 3, signed=True) in window.rows("why-changes")[0][-1]
    )
    saved = pd.read_csv(window.save("why", "CSV").path())
    assert saved.contribution.sum() == pytest.approx(found.now.score)


def test_the_matrix_of_failures_leads_to_the_shock_of_a_row(window, eba):
    found = failures(eba.analysis, YEAR)
    window.open(eba, "/stress?tab=harm")
    assert window.traces("harm-matrix")[0]["z"][2][0] == pytest.approx(
        found.distress[2, found.failed[0]]
    )
    bubbles = window.traces("vulnerability")[0]
    assert bubbles["y"] == pytest.approx(found.to_frame().vulnerability.tolist())
    window.click_point("harm-matrix", [0, 2])
    assert window.query["shock"] == [found.lenders[found.failed[2]]]


def test_borrowers_are_found_shocked_and_removed(window, eba):
    network, table = eba.analysis.network(YEAR), defaults(eba.analysis, YEAR).table
    window.open(eba, "/stress?tab=borrowers")
    assert [row[0] for row in window.rows("defaults")] == table.borrower.tolist()
    window.after(window.page.locator("#defaults a", has_text="Add").nth(1).click)
    window.enter("field-find", "it corp")
    window.click("+ IT Corporates").enter("field-default", 0.5)
    cascade = shock_borrowers(network, {table.borrower[1]: 0.5, "IT Corporates": 0.5})
    assert window.text("#total strong") == percent(cascade.total)
    window.click("Remove IT Corporates")
    assert window.query["borrower"] == [table.borrower[1]]
    window.go("/stress?tab=borrowers&borrower=Nobody&default=3")
    assert "no borrower of this month: Nobody" in window.text("#problems")
    assert "default must be a number from 0 to 1" in window.text("#problems")


def test_losses_are_set_against_capital_at_the_chosen_rate(window, eba, fossil):
    window.open(eba, "/stress?tab=capital").click("Fail the 3 largest").enter("field-loss", 0.1)
    network = eba.analysis.network(YEAR)
    cascade = shock(network, window.query["shock"])
    losses = capital_losses(network, cascade, eba.analysis.register.lenders.capital, 0.1)
    assert f"at {len(losses.breaches)} of 105 lenders" in window.text("#breaches")
    assert percent(losses.table.loss_to_capital[0], 0) in window.rows("capital")[0]
    window.open(fossil, "/stress?tab=capital")
    assert "--lenders" in window.text("#part-capital")


def test_two_lenders_are_merged(window, fossil):
    window.open(fossil, f"/stress?tab=merger&month={YEAR}")
    assert "two or more" in window.text("#tab-merge")
    window.search("merge-search", "Barclays").search("merge-search", "HSBC")
    found = merger(fossil.analysis, YEAR, window.query["merge"])
    assert [row[-1] for row in window.rows("merger-ranks")] == list(
        map(str, found.party_ranks().merged)
    )
    assert window.rows("merger-failures")[-1][-1] == percent(found.failures.total.iloc[-1])


def test_the_watch_list_and_the_turnover_of_hyperedges(window, fossil):
    window.open(fossil, f"/?month={YEAR}").click("Changes")
    expected = watch_list(fossil.analysis, YEAR).by_lender().lender.tolist()[:25]
    assert [row[0] for row in window.rows("watch-list")] == expected
    window.go("/?month=2016-12&tab=watch")
    assert "Nothing to compare with" in window.text("#tab-changes")
    window.go("/network").click("Over time")
    turnover = hyperedge_persistence(fossil.analysis).turnover
    assert window.trace("turnover", "Formed")["y"] == turnover.appeared.tolist()


def test_methods_mark_the_extensions_as_ours(window, demo):
    window.open(demo, "/methods")
    assert "None of these is in the paper" in window.text("#extensions")


def test_one_click_saves_the_briefing_with_the_pinned_scenario(window, fossil, browser, tmp_path):
    view = f"month={YEAR}&metric=BIP_strength&pin=shock%3DBarclays&lang=es"
    window.open(fossil, f"/methods?{view}")
    with window.page.expect_download(timeout=120_000) as saving:
        window.page.locator("#briefing-links").get_by_text("PDF").click()
    assert saving.value.suggested_filename == f"briefing-{YEAR}.pdf"
    first = " ".join(
        PdfReader(io.BytesIO(saving.value.path().read_bytes())).pages[0].extract_text().split()
    )
    total = percent(shock(fossil.analysis.network(YEAR), ["Barclays"]).total).replace(".", ",")
    assert "Shock a Barclays" in first
    assert f"{total} del crédito" in first
    assert "save" not in window.settle().query

    window.page.locator("#briefing-words [name=mark]").fill("Reservado")
    window.page.locator("#briefing-words [name=comments]").fill("Vigilar <Zyx>")
    window.after(window.page.locator("#section-annex").click)
    assert "Zyx" not in window.page.url
    with window.page.expect_download() as saving:
        window.page.locator("#briefing").get_by_role("link", name="HTML").click()
    saving.value.save_as(tmp_path / "briefing.html")
    offline, requests = browser.new_context(offline=True), []
    page = offline.new_page()
    page.on("request", lambda request: requests.append(request.url[:5]))
    page.goto((tmp_path / "briefing.html").as_uri())
    assert f"{total} del crédito" in page.inner_text("#summary")
    assert "Vigilar <Zyx>" in page.inner_text("#summary")
    assert page.inner_text(".marks").strip() == "Reservado"
    assert "Anexo" not in page.inner_text("main")
    assert page.locator("svg").first.bounding_box()["height"] > 100
    assert [url for url in requests if url != "data:"] == ["file:"]
    offline.close()
