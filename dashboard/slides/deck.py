"""The order of the slides: the page in hand, the Overview's findings, then the chosen scenarios."""

from collections.abc import Callable
from functools import partial

from dash import html

from core.errors import HypercreditError
from dashboard.components.cards import guarded
from dashboard.components.links import attributes
from dashboard.language import _
from dashboard.page import Node, Page
from dashboard.slides import findings
from dashboard.slides.of_page import page_slide
from dashboard.slides.scenarios import scenario_slides
from dashboard.slides.slide import Slide, laid_out


def presentation(page: Page, content: Callable[[Page], Node]) -> list[Node]:
    """The slide that ``slide=`` names, and the way to the others. ``content`` renders the page."""
    slides = _slides(page, content)
    keys, asked = list(slides), page.view.text("slide")
    # Another month may have fewer slides, which is no fault of the link.
    key = asked if asked in slides else keys[0]
    return [guarded(lambda: laid_out(slides[key]())), _steps(keys, keys.index(key))]


def _slides(page: Page, content: Callable[[Page], Node]) -> dict[str, Callable[[], Slide]]:
    own: dict[str, Callable[[], Slide]] = {"page": lambda: page_slide(page, content(page))}
    try:
        asked = {
            key: partial(findings.question_slide, page, key) for key in findings.questions(page)
        }
    except HypercreditError:
        # The month has no network, and the page itself says why.
        return own
    at_overview = page.view.path == "/" and page.view.text("tab") in (None, "month")
    return {
        **({} if at_overview else own),
        "overview": partial(findings.opening_slide, page),
        **asked,
        **scenario_slides(page),
    }


def _steps(keys: list[str], at: int) -> Node:
    def step(name: str, label: str, by: int) -> Node:
        return html.Button(
            id=f"{name}-slide",
            title=label,
            className=f"icon {name}",
            disabled=not 0 <= at + by < len(keys),
            **attributes(aria_label=label, data_step=by),
        )

    parts = [
        step("previous", _("Previous slide"), -1),
        html.Span(_("{number} of {count}", number=at + 1, count=len(keys)), role="status"),
        step("next", _("Next slide"), 1),
    ]
    described = attributes(aria_label=_("Slides"), data_slides={"keys": keys, "at": at})
    return html.Nav(parts, id="slides", **described)
