from playwright.sync_api import expect

_INSIDE = """tip => {
    const {left, top, right, bottom} = tip.getBoundingClientRect();
    return left >= 0 && top >= 0 && right <= innerWidth && bottom <= innerHeight;
}"""


def test_a_term_explains_itself_on_hover_on_focus_and_on_tap_until_dismissed(window, demo):
    page = window.open(demo, "/stress?shock=B01&tab=lenders").page
    tip, term = page.get_by_role("tooltip"), page.locator(".lead .term").last
    term.hover()
    expect(tip).to_have_text(term.get_attribute("aria-description"))
    tip.hover()
    expect(tip).to_be_visible()
    page.mouse.move(0, 0)
    expect(tip).to_be_hidden()

    term.focus()
    expect(tip).to_be_visible()
    page.keyboard.press("Escape")
    expect(tip).to_be_hidden()
    term.dispatch_event("pointerup", {"pointerType": "touch"})
    expect(tip).to_be_visible()
    page.locator("main").dispatch_event("pointerup", {"pointerType": "touch"})
    expect(tip).to_be_hidden()


def test_a_field_and_a_grids_last_column_are_explained_in_spanish_within_the_window(window, demo):
    page = window.open(demo, "/stress?shock=B01&tab=lenders&lang=es").page
    tip = page.get_by_role("tooltip")
    page.locator("#field-tau input").focus()
    expect(tip).to_contain_text("se traslada")
    page.locator(".ag-header-cell[col-id=credit_affected]").focus()
    expect(tip).to_contain_text("no un pronóstico")
    assert tip.evaluate(_INSIDE)
