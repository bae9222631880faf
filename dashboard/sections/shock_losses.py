"""From a shock, which measures distress, to the loss scenario that says who would need capital."""

from core.scenarios.named import Shock
from core.supervision.scenario import LossScenario
from dashboard.page import Page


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
