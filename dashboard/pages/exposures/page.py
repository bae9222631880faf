"""`/exposures`: concentration and credit quality."""

from core.errors import message
from core.questions.exposures import concentration
from dashboard.components.cards import lead, tabbed
from dashboard.page import Node, Page, Tab
from dashboard.pages.exposures.common import common_tab
from dashboard.pages.exposures.concentration import concentration_tab
from dashboard.pages.exposures.quality import disagreement_tab, quality_tab
from dashboard.sections.capital import loss_rate
from dashboard.sections.exposures import common_sentence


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
    return [lead(common_sentence(page.analysis, found)), *tabbed(page, tabs)]
