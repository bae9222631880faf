"""From the browser's address to a ``Page``, for the frame, a download or a page's own callback."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any
from urllib.parse import urlsplit

from dash import no_update, set_props
from flask import abort, request

from core.errors import HypercreditError
from core.network.orders import MAX_ORDER
from dashboard.components.cards import notice
from dashboard.components.links import with_prefix
from dashboard.figures.theme import styled
from dashboard.language import LANGUAGES, adopt_units, translate, use_language
from dashboard.page import Page
from dashboard.server.context import current_analysis
from dashboard.view import View


def with_page(function: Callable[..., Any]) -> Callable[..., Any]:
    """Give a callback the ``Page`` on show as its first argument.

    The callback's last dependency must be ``State("url", "href")``, from which the page is made.
    The function runs in the view's language and look, on data masked as the view is. If it raises
    one of our errors, the message appears at the top of the page and the outputs stay as they are.
    """

    @wraps(function)
    def answer(*values: Any) -> Any:
        *others, url = values
        view = view_at(url)
        with presenting(view):
            try:
                return with_prefix(function(open_page(view), *others))
            except HypercreditError as error:
                set_props("problems", {"children": [notice(translate(error.message))]})
                return no_update

    return answer


def view_at(url: object) -> View:
    """The view at the address in the browser's bar, which includes the server's URL prefix."""
    try:
        address = urlsplit(url) if isinstance(url, str) else abort(400)
    except ValueError:
        abort(400)
    return View(f"{address.path.removeprefix(request.script_root)}?{address.query}")


@contextmanager
def presenting(view: View) -> Iterator[None]:
    """Use the view's language and look inside the block."""
    dark = view.choice("theme", ["light", "dark"]) == "dark"
    # Not in the URL, since a link sent from a phone must open as usual on a desk.
    narrow = request.cookies.get("hypercredit.narrow") == "1"
    with (
        use_language(view.choice("lang", LANGUAGES)),
        styled(dark=dark, large=view.flag("present"), narrow=narrow),
    ):
        yield


def open_page(view: View, timeout: float = float("inf")) -> Page:
    """The served data under the view's settings, masked as the visitor and the view require."""
    analysis = current_analysis(
        min_debt=view.amount("min_debt"),
        uplift_order=view.whole("uplift", 2, MAX_ORDER),
        projection_order=view.whole("projection", 2, MAX_ORDER),
        mask_lenders=view.flag("mask"),
    )
    adopt_units(analysis.register)
    return Page(view, analysis, timeout)
