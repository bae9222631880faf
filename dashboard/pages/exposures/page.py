"""`/exposures`: concentration and credit quality."""

from dash import html

from core.errors import message
from core.questions.exposures import concentration, known_quality
from core.supervision.concentration import Concentration
from dashboard.components.cards import lead, tabbed
from dashboard.components.tab_parts import tab_parts
from dashboard.page import Node, Page, Tab
from dashboard.pages.exposures.common import common_tab, large_tab
from dashboard.pages.exposures.concentration import concentration_opening, concentration_tab
from dashboard.pages.exposures.quality import disagreement_tab, quality_tab
from dashboard.sections.capital import loss_rate
from dashboard.sections.exposures import (
    common_sentence,
    disagreement_sentence,
    most_widespread,
    quality_sentence,
)
from dashboard.sections.listing import every_loan_note
from dashboard.sections.parts import linked


def render(page: Page) -> list[Node]:
    found = concentration(page.analysis, page.month, loss_rate=loss_rate(page.view))
    tabs = [
        Tab("common", message("Common exposures"), lambda _: common_tab(page, found)),
        Tab(
            "concentration",
            message("Concentration and large exposures"),
            lambda _: _concentration(page, found),
        ),
        Tab("quality", message("Credit quality"), _quality),
    ]
    return [_opening(page, found), *tabbed(page, tabs), every_loan_note(page)]


def _concentration(page: Page, found: Concentration) -> Node:
    if page.view.text("sector"):
        return concentration_tab(page, found)
    return tab_parts(
        page,
        lenders=lambda page: concentration_tab(page, found),
        large=lambda page: large_tab(page, found),
    )


def _quality(page: Page) -> Node:
    if (quality := known_quality(page.analysis, page.month)) is None:
        return quality_tab(page)
    opening = lead(disagreement_sentence(page.analysis, quality))
    return tab_parts(
        page,
        quality=quality_tab,
        disagreement=lambda page: [opening, html.Div(disagreement_tab(page), className="stack")],
    )


def _opening(page: Page, found: Concentration) -> Node:
    analysis, tab = page.analysis, page.view.text("tab")
    if tab == "concentration":
        return lead(concentration_opening(page, found))
    if tab == "quality" and (quality := known_quality(analysis, page.month)):
        since = page.earlier_date
        before = known_quality(analysis, since) if since else None
        return lead(quality_sentence(quality, since, before))
    sentence = common_sentence(analysis, page.month, found)
    firms = most_widespread(analysis, page.month, found).borrower[:1]
    return html.P(linked(page, sentence, firms), className="lead")
