from core.questions.borrower import borrower_profile, leading_borrowers
from core.questions.portfolio import common_exposures
from dashboard.language import percent


def test_a_firm_is_found_and_opened_from_the_keyboard(window, demo):
    register, keys = demo.analysis.register, window.open(demo, "/methods").page.keyboard
    firm = leading_borrowers(demo.analysis).borrower[0]
    # Enter is pressed before the matches are there.
    keys.press("/")
    keys.type(register.borrower_name(firm).upper())
    window.after(lambda: keys.press("Enter"))
    assert (window.path, window.query["borrower"]) == ("/borrower", [firm])
    lenders = borrower_profile(demo.analysis, firm).lenders.lender.map(register.lender_name)
    window.page.wait_for_selector("#borrower-lenders .ag-row")
    assert [row[0] for row in window.rows("borrower-lenders")][:10] == lenders.tolist()[:10]

    keys.press("/")
    keys.type("banco")
    window.page.wait_for_selector("#finder-matches a:nth-child(10)")
    second = window.text("#finder-matches a:nth-child(2)")
    keys.press("ArrowDown")
    keys.press("ArrowDown")
    window.after(lambda: keys.press("Enter"))
    assert second.startswith(register.lender_name(window.query["lender"][0]))
    assert not window.page.locator("#finder-matches").is_visible()


def test_a_common_exposure_leads_to_its_firm_and_that_to_both_stress_models(window, demo):
    loans = common_exposures(demo.analysis, demo.analysis.month())
    firm = loans.borrower[0]
    cells = window.open(demo, "/exposures").traces("common")[0]
    column = next(at for at, value in enumerate(cells["z"][0]) if value)
    own = loans.share_of_capital[loans.borrower == firm]
    assert cells["text"][0][column] in {percent(share, 0) for share in own}
    window.click_point("common", [column, 0])
    assert (window.path, window.query["borrower"]) == ("/borrower", [firm])

    total = window.text("#total strong")
    window.click("Open in the stress test")
    assert window.text("#total strong") == total
    loss = window.go(f"/borrower?borrower={firm}").text("#default-loss strong")
    window.click("Open in Losses")
    assert loss in window.text("main")


def test_a_firm_among_the_lenders_of_a_chart_leads_to_its_own_page(window, demo):
    nodes = window.open(demo, "/network").trace("bipartite", "nodes")
    at = next(at for at, x in enumerate(nodes["x"]) if x == 1 and 0.5 < nodes["y"][at] < 0.8)
    window.click_point("bipartite", at, "nodes")
    assert window.path == "/borrower"
    name = demo.analysis.register.borrower_name(window.query["borrower"][0])
    assert name in nodes["hovertext"][at]
