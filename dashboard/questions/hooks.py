"""Where each question appears."""

from dash import Dash

from core.errors import message
from core.stress.debtrank import Cascade
from dashboard.page import Node, Page, Tab
from dashboard.questions.borrowers import borrowers_tab
from dashboard.questions.briefing import briefing_links, briefing_tab
from dashboard.questions.capital import capital_line, capital_tab
from dashboard.questions.harm import harm_tab
from dashboard.questions.merger import merger_tab
from dashboard.questions.methods import extensions_card
from dashboard.questions.over_time import persistence_tab, watch_tab
from dashboard.questions.size import shock_tiles, size_tab, verdict_section
from dashboard.questions.stability import stability_tab
from dashboard.questions.why import why_sections
from dashboard.questions.worst import reach_tab, worst_tab
from dashboard.scenario import Scenario

__all__ = ["briefing_links", "shock_tiles"]

OVERVIEW_TABS = [
    Tab("watch", message("Watch list"), watch_tab),
    Tab("briefing", message("Briefing"), briefing_tab),
]
NETWORK_TABS = [Tab("persistence", message("Over time"), persistence_tab)]
RANKINGS_TABS = [Tab("stability", message("Would it hold?"), stability_tab)]
STRESS_TABS = [
    Tab("worst", message("The worst set"), worst_tab),
    Tab("capital", message("Capital"), capital_tab),
    Tab("harm", message("Who hurts whom"), harm_tab),
    Tab("borrowers", message("Borrowers in default"), borrowers_tab),
    Tab("merger", message("Mergers"), merger_tab),
]
OWN_SHOCK_TABS = {"worst", "harm", "borrowers", "merger"}
IMPACT_TABS = [
    Tab("size", message("Is it just size?"), size_tab),
    Tab("reach", message("Against the worst set"), reach_tab),
]


def install(app: Dash) -> None:
    # Here, because the route renders through the pages, which import this module.
    from dashboard.questions.download import download_briefing

    app.server.add_url_rule("/briefing.<any(pdf,html,xlsx):kind>", view_func=download_briefing)


def shock_sections(page: Page, scenario: Scenario, cascade: Cascade) -> list[Node]:
    return capital_line(page, cascade)


def lender_sections(page: Page, lender: str) -> list[Node]:
    return why_sections(page, lender)


def impact_sections(page: Page) -> list[Node]:
    return [verdict_section(page)]


def methods_sections(page: Page) -> list[Node]:
    return [extensions_card()]
