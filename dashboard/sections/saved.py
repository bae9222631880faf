"""Saved scenarios as a view may show them."""

from dataclasses import replace

from core.scenarios.named import NamedScenario
from core.supervision.scenario import LossScenario
from dashboard.language import _
from dashboard.page import Page
from dashboard.server import saved_scenarios
from dashboard.server.rate_tables import SAVED
from dashboard.server.saved_scenarios import Saved
from dashboard.server.scenario_masks import disguised, mask_of, shows_text
from dashboard.server.served import Mask


def page_mask(page: Page) -> Mask:
    return mask_of(mask_lenders=page.view.flag("mask"))


def opened(page: Page, id: str) -> NamedScenario:
    """Raises ``InputError`` if it is gone, damaged, or a colleague's own."""
    return shown(page, saved_scenarios.find(id))


def visible(page: Page) -> dict[str, NamedScenario]:
    return {one.id: shown(page, one) for one in saved_scenarios.listed()[0]}


def shown(page: Page, saved: Saved) -> NamedScenario:
    mask = page_mask(page)
    scenario = disguised(saved.named.scenario, mask)
    if isinstance(scenario, LossScenario) and scenario.rates:
        scenario = replace(scenario, rates=replace(scenario.rates, token=SAVED + saved.id))
    if shows_text(saved, mask):
        return replace(saved.named, scenario=scenario)
    return NamedScenario(hidden_name(saved), scenario)


def hidden_name(saved: Saved) -> str:
    """The same on every masked screen, so that colleagues can tell each other which they mean."""
    return _("Scenario {code}", code=saved.id[:4].upper())
