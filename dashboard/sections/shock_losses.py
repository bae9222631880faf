"""From a shock, which measures distress, to the loss scenario that says who would need capital."""

from core.questions.scenarios import ScenarioOutcome, outcome
from core.scenarios.named import Shock
from core.supervision.scenario import LossScenario
from dashboard.components.cards import sentences
from dashboard.language import _
from dashboard.page import Page
from dashboard.sections.capital import has_capital
from dashboard.sections.losses import scenario_sentence
from dashboard.sections.scenarios import finding


def as_losses(page: Page, shock: Shock) -> LossScenario:
    """The shocked borrowers default, or the shocked lenders fail on what they owe other lenders."""
    if shock.of == "borrower":
        return LossScenario(borrowers=shock.levels, loss_rate=shock.loss_rate)
    linked = page.analysis.book(page.month).interbank is not None
    return LossScenario(
        lenders=shock.levels,
        loss_rate=shock.loss_rate,
        second_round="cascade" if linked else "none",
    )


def capital_after(page: Page, spread: ScenarioOutcome) -> ScenarioOutcome | None:
    """Nothing, unless ``spread`` is that of a shock and there is capital to set it against."""
    if not (isinstance(spread.rest, Shock) and has_capital(page)):
        return None
    return outcome(page.analysis, as_losses(page, spread.rest), page.month)


def capital_assumed(page: Page, capital: ScenarioOutcome) -> str:
    only = _("Strain alone costs no capital, so the capital needed is worked out separately.")
    if not isinstance(capital.rest, LossScenario):
        return only
    return sentences(only, scenario_sentence(page.analysis, capital.rest))


def capital_finding(page: Page, capital: ScenarioOutcome) -> str:
    return sentences(capital_assumed(page, capital), finding(page, capital))
