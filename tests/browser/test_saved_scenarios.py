"""Saving, comparing and deleting scenarios as a person does it."""

import json

import core


def submit(window, **texts):
    for name, text in texts.items():
        window.page.locator(f"dialog [name={name}]").press_sequentially(text)
    window.page.click("dialog .primary")


def test_a_scenario_is_saved_on_either_page_compared_renamed_and_deleted(window, demo):
    page = window.open(demo, "/stress?shock=B01").page
    page.click("#save-scenario")
    submit(window, name="<b>One</b> fails", note="[a]")
    page.wait_for_selector("#saved-as")
    assert window.text("#saved-as") == "Saved as “<b>One</b> fails”"
    assert "month" not in window.query

    window.go("/losses?largest=2")
    page.click("#save-scenario")
    submit(window, name="<b>one</b> fails")
    assert "You already have" in page.wait_for_selector("dialog .notice").inner_text()
    page.fill("dialog [name=name]", "Largest")
    submit(window)
    window.after(lambda: page.click("#saved-as"))
    window.after(lambda: page.get_by_role("checkbox", name="<b>One</b> fails").press(" "))
    rows = {row[0]: row[1:] for row in window.rows("scenarios")}
    total = core.shock(demo.analysis.network(demo.analysis.months[-1]), ["B01"]).total
    assert rows["Total affected"][1] == f"{total:.1%}"
    assert window.spilled() == []

    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_label("Copy link to Largest").click()
    page.wait_for_selector(".copied")
    link = f"{window.origin}/stress?tab=saved&scenario={window.query['scenario'][0]}"
    assert page.evaluate("navigator.clipboard.readText()") == link

    page.get_by_label("Edit Largest").click()
    page.fill("dialog [name=name]", "Two largest")
    submit(window)
    with page.expect_download() as saving:
        page.get_by_label("Export Two largest as a file").click()
    assert json.loads(saving.value.path().read_text())["losses"]["largest"] == 2

    for name in ("Two largest", "<b>One</b> fails"):
        page.get_by_label(f"Delete {name}").click()
        window.after(lambda: submit(window))
    assert "No scenario has been saved yet" in window.text("main")
    # The browser logs the refused name.
    window.faults = [one for one in window.faults if "400" not in one]
