"""`/exposures`: concentration and credit quality."""

from core.errors import message
from core.questions.exposures import concentration, known_quality
from core.supervision.concentration import Concentration
from dashboard.components.cards import lead, tabbed
from dashboard.page import Node, Page, Tab
from dashboard.pages.exposures.common import common_tab
from dashboard.pages.exposures.concentration import concentration_opening, concentration_tab
from dashboard.pages.exposures.quality import disagreement_tab, quality_tab
from dashboard.sections.capital import loss_rate
from dashboard.sections.exposures import common_sentence, disagreement_sentence, quality_sentence
from dashboard.sections.listing import every_loan_note


def render(page: Page) -> list[Node]:
    found = concentration(page.analysis, page.month, loss_rate=loss_rate(page.view))
    tabs = [
        Tab("common", message("Common and large exposures"), lambda _: common_tab(page, found)),
        Tab(
            "concentration",
            message("By lender and sector"),
            lambda _: concentration_tab(page, found),
        ),
        Tab("quality", message("Credit quality"), quality_tab),
        Tab("disagreement", message("Where lenders disagree"), disagreement_tab),
    ]
    return [lead(_opening(page, found)), *tabbed(page, tabs), every_loan_note(page)]


def _opening(page: Page, found: Concentration) -> str:
    analysis, tab = page.analysis, page.view.text("tab")
    if tab == "concentration":
        return concentration_opening(page, found)
    if tab == "disagreement" and (quality := known_quality(analysis, page.month)):
        return disagreement_sentence(analysis, quality)
    if tab == "quality" and (quality := known_quality(analysis, page.month)):
        since = page.earlier_date
        return quality_sentence(quality, since, known_quality(analysis, since) if since else None)
    return common_sentence(analysis, page.month, found)
