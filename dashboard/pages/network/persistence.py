"""How long hyperedges last."""

from core.questions.changes import (
    hyperedge_persistence,
)
from dashboard.components.cards import chart_card, empty, row
from dashboard.components.links import Click
from dashboard.components.tables import Column, table_card
from dashboard.figures.persistence import survival_curve, turnover_bars
from dashboard.language import _, month_name, number, percent
from dashboard.page import Node, Page
from dashboard.sections.parts import answer


def persistence_part(page: Page) -> Node:
    found = hyperedge_persistence(page.analysis)
    if found.survival.empty:
        remedy = _("This needs two months with shared borrowers. Import another month.")
        return empty(_("Nothing to compare with"), remedy)
    sentence = _(
        "From one date to the next, {share} of the groups of co-lenders keep exactly "
        "the same lenders. On average, these lasting groups hold {credit} of the shared "
        "credit.",
        share=percent(found.survival.share.iloc[0], 0),
        credit=percent(found.turnover.persisted_credit.mean(), 0),
    )
    turnover = chart_card(
        "turnover",
        _("Groups that last, form and break up"),
        _("When a group gains or loses a lender, it counts as breaking up, and a new one forms."),
        turnover_bars(found.turnover),
        click=Click(page.view.href(), "month"),
    )
    survival = chart_card(
        "survival",
        _("How long a group lasts"),
        _("The share of groups that still have the same lenders, without a break."),
        survival_curve(found.survival),
    )
    table = found.turnover.iloc[::-1]
    months = table_card(
        page,
        "turnover-table",
        _("Month by month"),
        _("These are the latest months. The saved file has them all."),
        table.assign(label=table.month.map(month_name)),
        [
            Column("label", _("Month")),
            Column("hyperedges", _("Groups"), number),
            Column("persisted", _("Lasted"), number),
            Column("appeared", _("Formed"), number),
            Column("dissolved", _("Broke up"), number),
            Column("persisted_credit", _("Shared credit in those that lasted"), percent),
        ],
        rows=6,
    )
    return [answer(page, sentence), row(turnover, survival, split="wide-first"), months]
