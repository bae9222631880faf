"""A tab that answers its question in several parts, one under another."""

from collections.abc import Callable
from functools import partial

from dash import html

from dashboard.components.cards import guarded
from dashboard.page import Node, Page


def tab_parts(page: Page, **parts: Callable[[Page], Node]) -> list[Node]:
    """Each part fails alone, and ``part=NAME`` in a link scrolls to it. Put the slowest last."""
    shown = []
    for name, render in parts.items():
        content = guarded(partial(render, page))
        shown.append(html.Div(content, className="stack part", id=f"part-{name}"))
        if page.wanted in page.tables:
            break
    return shown
