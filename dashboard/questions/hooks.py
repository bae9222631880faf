"""Where each question appears."""

from dash import Dash

from core.stress.debtrank import Cascade
from dashboard.page import Node, Page, Tab
from dashboard.scenario import Scenario

OVERVIEW_TABS: list[Tab] = []
NETWORK_TABS: list[Tab] = []
RANKINGS_TABS: list[Tab] = []
STRESS_TABS: list[Tab] = []
IMPACT_TABS: list[Tab] = []


def install(app: Dash) -> None:
    """Add routes and callbacks."""


def briefing_links(page: Page) -> Node:
    return None


def shock_tiles(page: Page, scenario: Scenario, cascade: Cascade) -> list[Node]:
    return []


def shock_sections(page: Page, scenario: Scenario, cascade: Cascade) -> list[Node]:
    return []


def lender_sections(page: Page, lender: str) -> list[Node]:
    return []


def impact_sections(page: Page) -> list[Node]:
    return []


def methods_sections(page: Page) -> list[Node]:
    return []
