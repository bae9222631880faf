"""A chosen scenario as slides: how far a shock spreads, and who would need how much capital."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from dash import html

from core.questions.scenarios import ScenarioOutcome
from core.scenarios.named import Shock
from core.stress.debtrank import Cascade, distress_table
from core.supervision.losses import Losses
from dashboard.components.cards import chart_card, footnote, lead, notice, sentences
from dashboard.figures.bars import named_bars
from dashboard.figures.losses import capital_figure
from dashboard.figures.theme import look
from dashboard.language import _, money, percent, shorten
from dashboard.page import Node, Page
from dashboard.sections.capital import has_capital
from dashboard.sections.losses import limits_sentence
from dashboard.sections.parts import with_names
from dashboard.sections.scenarios import Chosen, chosen_scenarios, finding, left_out
from dashboard.sections.shock_losses import capital_after, capital_assumed
from dashboard.slides.slide import Slide

_BARS = 8


def scenario_slides(page: Page) -> dict[str, Callable[[], Slide]]:
    """A slide a scenario. A shock has a second for capital, where that is loaded."""
    slides: dict[str, Callable[[], Slide]] = {}
    for place, chosen in enumerate(chosen_scenarios(page), start=1):
        slides[f"scenario-{place}"] = partial(_result, page, chosen)
        if isinstance(chosen.scenario, Shock) and has_capital(page):
            slides[f"capital-{place}"] = partial(_capital, page, chosen)
    return slides


def _result(page: Page, chosen: Chosen) -> Slide:
    return _slide(page, chosen, chosen.run(page), chosen.assumptions)


def _capital(page: Page, chosen: Chosen) -> Slide:
    """Distress is not default, so capital is that of the loss scenario that the shock leads to."""
    spread = chosen.run(page)
    if (found := capital_after(page, spread)) is None:
        return _slide(page, chosen, spread, chosen.assumptions)
    assumed = capital_assumed(page, found)
    return _slide(page, chosen, replace(found, absent=spread.absent + found.absent), assumed)


def _slide(page: Page, chosen: Chosen, found: ScenarioOutcome, assumed: str) -> Slide:
    picture, limits = None, ""
    if isinstance(found.result, Cascade):
        picture = _hardest_hit(page, found.result)
    elif found.result is not None:
        picture, limits = _losses(page, found.result), limits_sentence(page.analysis, found.result)
    caution = left_out(page, found)
    return Slide(
        lead(finding(page, found)),
        picture,
        above=html.H2(shorten(chosen.name, 90)),
        below=html.P(sentences(assumed, shorten(chosen.note, 200))),
        cautions=[notice(caution) if caution else None, footnote(limits)],
    )


def _hardest_hit(page: Page, cascade: Cascade) -> Node:
    table = distress_table(page.network, cascade).nlargest(_BARS, "credit_affected")
    lenders, amounts = table.lender.tolist(), table.credit_affected.tolist()
    bars = named_bars(page.names(lenders), amounts, money, look().danger, lenders)
    return chart_card("picture", _("The lenders with the most credit affected"), "", bars)


def _losses(page: Page, found: Losses) -> Node:
    table = with_names(page.analysis, found.worst_first())
    if found.has_capital:
        title = _("Capital before and after, against the requirement")
        worst = table[table.capital.notna()].head(_BARS)
        return chart_card("picture", title, "", capital_figure(worst))
    top = table.nlargest(_BARS, "share_of_book")
    shares, lenders = top.share_of_book.tolist(), top.lender.tolist()
    bars = named_bars(top.name.tolist(), shares, percent, look().danger, lenders)
    return chart_card("picture", _("Loss as a share of each book"), "", bars)
