"""The tour, and arriving at one part of a tab."""

from dashboard.tour import STEPS


def test_the_tour_is_offered_once_and_runs_from_the_keyboard(window, demo):
    page = window.open(demo, "/data").page
    page.evaluate("localStorage.clear()")
    page.reload()
    offer = window.settle().go("/").page.locator("#tour-offer")
    assert offer.is_visible()
    page.emulate_media(media="print")
    assert not offer.is_visible()
    page.emulate_media(media="screen")
    page.get_by_role("button", name="No, thanks").press("Enter")
    assert not offer.is_visible()
    page.reload()
    window.settle()
    assert (offer.count(), offer.is_visible()) == (1, False)

    window.click("Take the tour")
    page.wait_for_selector("#tour-next:focus")
    window.after(lambda: page.keyboard.press("Enter"))
    assert window.path == STEPS[1][0]
    assert window.text("#tour h2").startswith(f"2 of {len(STEPS)}")
    page.wait_for_selector("#tour-next:focus")
    window.after(lambda: page.keyboard.press("Escape"))
    assert (window.path, page.locator("#tour").count()) == (STEPS[1][0], 0)


def test_an_old_address_scrolls_to_its_part_and_a_control_does_not_scroll_back(window, demo):
    page = window.open(demo, "/rankings?tab=across").page
    page.wait_for_function("document.querySelector('#bump').getBoundingClientRect().top < 400")
    page.evaluate("scrollTo(0, 0)")
    window.enter("overlap-depth", 7)
    assert page.evaluate("scrollY") == 0
