"""What people expect of any web application."""

import pandas as pd
import pytest

from tests.browser.window import Window


def month_of(window):
    return window.page.input_value("#field-month select")


def test_every_month_control_works_and_the_back_button_undoes_it(window, demo):
    page = window.open(demo).page
    assert month_of(window.click("Previous month")) == "2025-11"
    assert month_of(window.choose("field-month", "2024-03").click("Next month")) == "2024-04"
    assert month_of(window.after(lambda: page.fill("#month-slider input", "0"))) == "2023-08"
    page.focus("#main")
    assert "September 2023" in window.after(lambda: page.keyboard.press("]")).text(".lead")
    assert "August 2023" in window.after(page.go_back).text(".lead")
    assert month_of(window.after(page.go_back)) == "2024-04"
    assert page.input_value("#month-slider input") == "8"


def test_the_month_and_the_chosen_lenders_follow_the_user_and_a_link_restores_them(window, demo):
    window.open(demo, "/stress?month=2024-10&shock=B01&shock=B02&level=0.5:B02&tau=0.8")
    sentence = window.text(".lead")
    assert window.click("Rankings").page.locator(".ag-row.chosen a").count() == 2
    assert (
        window.click("Network").trace("bipartite", "nodes")["marker"]["line"]["width"].count(3) == 2
    )
    window.click("Stress test").page.reload()
    assert window.settle().text(".lead") == sentence


def test_a_chart_saves_with_its_title_and_source_and_a_table_with_its_rows(window, demo):
    window.open(demo)
    assert window.save("central", "PNG").path().read_bytes().startswith(b"\x89PNG")
    picture = window.save("central", "SVG").path().read_text()
    assert "Centrality against size" in picture
    assert "Synthetic data" in picture
    lenders = demo.analysis.topology("2025-12").lenders
    assert pd.read_csv(window.save("types", "CSV").path()).lenders.sum() == lenders
    assert (
        pd.read_excel(window.save("types", "Excel").path(), engine="calamine").lenders.sum()
        == lenders
    )


def test_a_table_that_cannot_be_saved_says_why_and_leaves_the_page(window, demo):
    page = window.open(demo, "/stress?shock=B01&tab=lenders").page
    link = page.locator("#distress .actions a").first
    link.evaluate("link => (link.href += '&tau=7')")
    link.click()
    assert "cannot be saved" in window.text("#download-problem")
    assert "transmission" in window.text("#download-problem")
    assert window.path == "/stress"
    window.faults.clear()


def test_theme_type_size_and_language_reach_the_charts_and_the_grid(window, demo):
    def style(selector, name):
        return window.page.locator(selector).first.evaluate(
            "(one, name) => getComputedStyle(one)[name]", name
        )

    window.open(demo).click("Dark theme").click("Español")
    assert (
        style(".main-svg", "backgroundColor")
        == style(".card", "backgroundColor")
        == "rgb(24, 32, 44)"
    )
    assert "diciembre de 2025" in window.text(".lead")
    assert window.text(
        "#borrowers strong"
    ) == f"{demo.analysis.topology('2025-12').borrowers:,}".replace(",", ".")
    assert window.page.get_attribute("html", "lang") == "es"
    usual = style(".ytick text", "fontSize")
    window.go("/?theme=dark&lang=es&present=1&slide=harm")
    assert float(style(".ytick text", "fontSize")[:-2]) > float(usual[:-2])
    window.open(demo, "/rankings")
    assert window.query == {"theme": ["dark"], "lang": ["es"]}
    assert style(".ag-root-wrapper", "backgroundColor") == "rgb(24, 32, 44)"


def test_a_first_visit_follows_the_systems_theme_and_language(browser, demo):
    with browser.new_context(locale="es-AR", color_scheme="dark") as context:
        assert Window(context.new_page()).open(demo, "/methods").query == {
            "theme": ["dark"],
            "lang": ["es"],
        }


def test_the_committee_switch_hides_names_and_keeps_the_result(window, demo):
    total = window.open(demo, "/stress?shock=B01").text("#total strong")
    window.page.click("#mask")
    window.page.wait_for_url("**mask=1**")
    assert window.settle().text("#total strong") == total
    assert "Banco" not in window.page.content()
    assert "B01" not in window.page.url
    window.page.evaluate("() => { window.old = true; history.back(); }")
    window.page.wait_for_function("() => !window.old && location.search.includes('mask=1')")
    assert "Banco" not in window.settle().page.content()
    window.page.click("#mask")
    window.page.wait_for_url("**shock=B01**")
    assert "Banco" in window.settle().text(".lead")


def test_a_shock_can_be_built_and_played_with_the_keyboard_alone(window, demo):
    window.open(demo, "/stress").page.reload()
    page = window.settle().page
    for key in ("Tab", "Enter"):
        page.keyboard.press(key)
    assert page.evaluate("document.activeElement.id") == "main"

    def tab_to(selector):
        for _ in range(40):
            page.keyboard.press("Tab")
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
        raise AssertionError(f"The keyboard never reaches {selector}")

    tab_to("#add-lender .dash-dropdown")
    page.keyboard.press("Enter")
    page.wait_for_selector(".dash-dropdown-search:focus")
    page.keyboard.type("B03")
    page.wait_for_selector(".dash-dropdown-option:has-text('B06')", state="detached")
    assert window.after(lambda: page.keyboard.press("Enter")).query["shock"] == ["B03"]
    tab_to("#play")
    page.keyboard.press("Space")
    assert window.text("#play") == "Pause"


def test_slow_work_shows_its_progress(window, demo):
    window.open(demo, "/rankings?tab=agreement&projection=7")
    window.page.get_by_text("Mean of all months").click()
    window.page.wait_for_selector("progress")
    assert window.page.locator("#kendall").count() == 0


def test_a_server_that_stops_answering_is_announced(window, demo):
    window.open(demo).page.route("**/_dash-update-component*", lambda route: route.abort())
    window.page.click("#previous-month")
    window.page.wait_for_selector("body[data-offline*='out of date']")
    window.page.wait_for_timeout(300)
    window.faults.clear()


def test_a_number_typed_just_before_a_click_counts(window, demo):
    page = window.open(demo, "/stress?shock=B01&lang=es").page
    page.fill("#field-tau input", "0,5")
    page.get_by_text("Fijar y comparar").click()
    page.wait_for_url("**pin=**")
    assert window.query["pin"] == ["shock=B01&tau=0.5"]
    assert window.settle().page.input_value("#field-tau input") == "0,5"


def test_a_share_may_be_typed_as_a_percentage(window, demo):
    window.open(demo, "/losses?sector=Farming")
    for typed, meant in [("40", "0.4"), ("7.3 %", "0.073"), ("1%", "0.01"), ("1", "1")]:
        assert window.enter("field-loss", typed).query["loss"] == [meant]
    for unclear in ("1.5", "140"):
        assert f'"{unclear}" was ignored' in window.enter("field-loss", unclear).text("#problems")


@pytest.mark.parametrize(
    ("language", "typed", "meant"),
    [
        ("en", "2,500,000.5", "2500000.5"),
        ("es", "2.500.000,5", "2500000.5"),
        ("es", "1.000", "1000"),
        ("en", "1bn", "1bn"),
    ],
)
def test_an_amount_is_read_in_the_pages_spelling_or_refused(window, demo, language, typed, meant):
    window.open(demo, f"/methods?lang={language}").page.click("#settings summary")
    assert window.enter("field-min_debt", typed).query["min_debt"] == [meant]
    assert ("was ignored" in window.text("#problems")) == (typed == "1bn")


def test_quick_steps_through_the_months_add_up(window, demo):
    window.open(demo).page.focus("#main")
    window.page.keyboard.type("[[[[[]")
    assert "August 2025" in window.settle().text(".lead")


def test_charts_follow_the_window_and_offer_no_upload_to_plotlys_cloud(window, demo):
    page = window.open(demo, "/network?tab=projection").page
    window.hover_point("projection", 0, "nodes")
    assert page.locator(".modebar-btn").count() == 0
    fits = """() => document.querySelector("#projection .main-svg").clientWidth
        === document.querySelector("#projection .chart").clientWidth"""
    for width in (1100, 1366):
        page.set_viewport_size({"width": width, "height": 768})
        page.wait_for_function(fits, timeout=10_000)
        assert window.spilled() == []


def test_a_slow_answer_fades_the_old_figures(window, demo):
    page, held = window.open(demo).page, []
    page.route("**/_dash-update-component*", lambda request: held.append(request))  # noqa: PLW0108
    page.click("#previous-month")
    opacity = "getComputedStyle(document.querySelector('main')).opacity"
    page.wait_for_function(f"() => {opacity} < 0.5", timeout=10_000)
    held[0].continue_()
    assert window.settle().page.evaluate(opacity) == "1"
