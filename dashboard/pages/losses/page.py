"""`/losses`: build a scenario, and see who would need capital."""

from collections.abc import Callable
from dataclasses import replace

from dash import html

from core.errors import InputError, message
from core.questions.losses import losses
from core.supervision.losses import Losses
from core.supervision.scenario import LossScenario
from dashboard.components.cards import empty, lead, tabbed
from dashboard.components.tab_parts import tab_parts
from dashboard.components.terms import explained
from dashboard.language import _, month_name, translate
from dashboard.page import Node, Page, Tab
from dashboard.pages.losses.builder import builder
from dashboard.pages.losses.lenders import lenders_tab, table_tab
from dashboard.pages.losses.months import months_tab
from dashboard.pages.losses.ready import OPENING_LARGEST
from dashboard.pages.losses.rounds import rounds_tab
from dashboard.sections.loss_scenario import is_chosen, own_parameters, read_scenario
from dashboard.sections.losses import loss_sentence, scenario_sentence
from dashboard.sections.saving import beside_tabs


def render(page: Page) -> list[Node]:
    found, instead = None, None
    try:
        if not (scenario := _scenario(page)).is_empty:
            found = losses(page.analysis, scenario, page.month)
    except InputError as error:
        instead = empty(_("This scenario cannot be run"), translate(error.message))

    def once_run(tab: Callable[[Page, Losses], Node]) -> Callable[[Page], Node]:
        remedy = _("Choose a ready scenario, or add who defaults.")
        return lambda page: (
            tab(page, found) if found else instead or empty(_("No scenario yet"), remedy)
        )

    tabs = [
        Tab("lenders", message("Who needs capital"), once_run(lenders_tab)),
        Tab("table", message("Every lender, and interbank contagion"), once_run(_in_detail)),
        Tab("months", message("Over all months"), once_run(months_tab)),
    ]
    menu, content = tabbed(page, tabs, keep=own_parameters(page.view))
    menu = beside_tabs(page, menu, found.scenario if found else None)
    workbench = html.Div([builder(page, found), content], className="workbench")
    return [*_opening(page, found), menu, workbench]


def _in_detail(page: Page, found: Losses) -> Node:
    return tab_parts(
        page, table=lambda page: table_tab(page, found), rounds=lambda page: rounds_tab(page, found)
    )


def _scenario(page: Page) -> LossScenario:
    scenario = read_scenario(page.view)
    return scenario if is_chosen(page.view) else replace(scenario, largest=OPENING_LARGEST)


def _opening(page: Page, found: Losses | None) -> list[Node]:
    if found is None:
        invitation = _(
            "Choose who defaults in {month}, and see which lenders would need capital.",
            month=month_name(page.month),
        )
        return [lead(invitation), None]
    for warning in found.warnings:
        page.view.report(warning)
    assumed = html.P(explained(scenario_sentence(page.analysis, found.scenario)), id="assumed")
    return [lead(loss_sentence(page.analysis, found)), assumed]
