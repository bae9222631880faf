"""`/data`: where the data came from."""

from dash import Dash

from dashboard.components.cards import lead
from dashboard.page import Node, Page


def install(app: Dash) -> None:
    """Add routes and callbacks."""


def render(page: Page) -> list[Node]:
    return [lead(page.analysis.register.name)]
