"""`/exposures`: concentration and credit quality."""

from dash import html

from core.errors import message
from core.questions.exposures import concentration, known_quality
from core.supervision.concentration import Concentration
from dashboard.components.cards import lead, tabbed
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
        Tab("large", message("Large exposures"), lambda _: large_tab(page, found)),
        Tab(
            "concentration",
            message("By lender and sector"),
            lambda _: concentration_tab(page, found),
        ),
        Tab("quality", message("Credit quality"), quality_tab),
        Tab("disagreement", message("Where lenders disagree"), disagreement_tab),
    ]
    return [_opening(page, found), *tabbed(page, tabs), every_loan_note(page)]


def _opening(page: Page, found: Concentration) -> Node:
    analysis, tab = page.analysis, page.view.text("tab")
    if tab == "concentration":
        return lead(concentration_opening(page, found))
    if tab == "disagreement" and (quality := known_quality(analysis, page.month)):
        return lead(disagreement_sentence(analysis, quality))
    if tab == "quality" and (quality := known_quality(analysis, page.month)):
        since = page.earlier_date
        before = known_quality(analysis, since) if since else None
        return lead(quality_sentence(quality, since, before))
    sentence = common_sentence(analysis, page.month, found)
    firms = most_widespread(analysis, page.month, found).borrower[:1]
    return html.P(linked(page, sentence, firms), className="lead")
