"""A page is updated in place, and nothing of the view before may stay behind."""

import pytest

_SHOWN = """() => {
    const all = (selector, read) => [...document.querySelectorAll(selector)].map(read).sort();
    return {
        words: [...new Set(document.querySelector("main").innerText.split("\\n"))].sort(),
        links: all("a[href]", (link) => `${link.innerText} ${link.href}`),
        boxes: all(".field input, select", (box) => `${box.closest(".field").id} ${box.value}`),
        charts: all(".js-plotly-plot", (plot) => JSON.stringify(plot.data)),
    };
}"""


@pytest.mark.parametrize(
    "url", ["/rankings?", "/rankings?find-ranks=zzz&", "/stress?shock=B01&", "/?tab=watch&"]
)
def test_a_changed_view_is_the_same_as_one_drawn_from_nothing(window, demo, url):
    window.open(demo, url)
    for change in ("month=2025-11", "month=2025-11&k=3&lang=es"):
        redrawn = window.go(url + change).page.evaluate(_SHOWN)
        assert window.go("/nowhere").go(url + change).page.evaluate(_SHOWN) == redrawn


@pytest.mark.parametrize("typed", ["9999", "0", ""])
def test_a_refused_number_gives_way_to_the_one_in_use(window, demo, typed):
    box = window.open(demo, "/rankings").page.locator("#field-k input")
    box.fill(typed)
    box.press("Enter")
    window.page.wait_for_function(
        "box => box.value === '5'", arg=box.element_handle(), timeout=20_000
    )


def test_going_back_empties_a_search_box_that_has_the_cursor(window, demo):
    page = window.open(demo, "/rankings").enter("field-k", 3).enter("field-find-ranks", "ov").page
    window.after(page.go_back)
    assert page.input_value("#field-find-ranks input") == ""


def test_the_list_of_lenders_opens_at_full_height_after_a_narrow_search(window, demo):
    page = window.open(demo, "/stress").search("add-lender", "B02").page
    page.click("#add-lender .dash-dropdown")
    page.wait_for_selector(".dash-dropdown-option >> nth=6", timeout=20_000)
