"""A shock's distress set against the lenders' capital."""

from collections.abc import Mapping

from dash import html

from core.questions.capital import month_capital
from core.scenarios.named import Shock
from core.stress.capital import CapitalLosses, capital_losses
from core.stress.debtrank import Cascade
from core.supervision.scenario import LossScenario
from dashboard.components.cards import card, chart_card, empty, guarded
from dashboard.components.controls import button, toolbar
from dashboard.components.grid import grid_card
from dashboard.components.links import Click
from dashboard.components.tables import Column, lender_column
from dashboard.components.terms import explained
from dashboard.figures.bars import capital_bars
from dashboard.language import _, money, percent
from dashboard.page import Node, Page
from dashboard.sections.capital import (
    capital_sentence,
    has_capital,
    loss_rate,
    loss_rate_field,
    without_capital,
)
from dashboard.sections.loss_scenario import parameters
from dashboard.sections.parts import answer, with_names
from dashboard.sections.shock_losses import as_losses

_SHOWN = 8


def capital_line(
    page: Page, cascade: Cascade, borrowers: Mapping[str, float] | None = None
) -> Node:
    """Lead from a shock, of lenders or else of these ``borrowers``, to its losses."""
    question = html.Span(_("Who would need capital?"), id="to-losses")
    return toolbar(question, _link(page, cascade, borrowers))


def _link(
    page: Page, cascade: Cascade | None, borrowers: Mapping[str, float] | None = None
) -> Node:
    scenario = LossScenario(borrowers=borrowers or {}, loss_rate=loss_rate(page.view))
    if cascade and cascade.lenders:
        levels = dict(zip(page.network.lenders, cascade.history[0].tolist(), strict=True))
        shocked = {lender: levels[lender] for lender in cascade.lenders}
        scenario = as_losses(page, Shock(shocked, loss_rate=scenario.loss_rate))
    href = page.view.href("/losses", **({} if scenario.is_empty else parameters(scenario)))
    return button(_("See the losses against capital"), href, primary=True)


def capital_tab(page: Page, cascade: Cascade | None) -> Node:
    difference = _(
        "The figures below treat every loan that the strain reaches as if it had defaulted. That "
        "overstates losses, and makes the large lenders look alike. To see who would need "
        "capital, use the Losses page: it counts only the defaults that you assume and what "
        "lenders owe each other, and sets the losses against each lender's requirement."
    )
    pointer = card(
        _("Distress is not default"), "", html.P(explained(difference)), _link(page, cascade)
    )
    return [pointer, html.Div(_as_default(page, cascade), className="stack")]


def _as_default(page: Page, cascade: Cascade | None) -> Node:
    if not has_capital(page):
        remedy = _(
            "Load a lender table with the columns lender and capital, on the Data page or with "
            "--lenders FILE."
        )
        return empty(_("No capital figures are loaded"), remedy)
    if cascade is None:
        return None
    result = guarded(lambda: html.Div(_cards(page, cascade), className="stack"))
    return [toolbar(loss_rate_field(page)), result]


def _losses(page: Page, cascade: Cascade) -> CapitalLosses:
    capital = month_capital(page.analysis, page.month)
    return capital_losses(page.network, cascade, capital, loss_rate(page.view))


def _in_words(page: Page, losses: CapitalLosses) -> list[Node]:
    words = [answer(page, capital_sentence(page.analysis, losses))]
    if losses.without:
        words.append(html.P(without_capital(page.analysis, losses), className="note"))
    return words


def _cards(page: Page, cascade: Cascade) -> list[Node]:
    losses = _losses(page, cascade)
    table = with_names(page.analysis, losses.table)
    notable = table.index.isin([*table.index[:_SHOWN], *table.nlargest(_SHOWN, "loss").index])
    chart = chart_card(
        "capital-bars",
        _("Loss as a share of capital"),
        _(
            "These lenders lose the largest share of their capital, or the most money. Past the "
            "dashed line, the capital is gone. Even a lender that fails loses only part of its "
            "loans, as set by the loss rate."
        ),
        capital_bars(table[notable]),
        click=Click(page.view.href("/lender"), "lender"),
    )
    grid = grid_card(
        page,
        "capital",
        _("Every lender with a capital figure"),
        _(
            "The last column shows how high the loss rate would have to be to use up all of a "
            "lender's capital."
        ),
        table,
        [
            lender_column(page),
            Column("loss", _("Loss"), money),
            Column("capital", _("Capital"), money),
            Column("loss_to_capital", _("Share of its capital"), lambda share: percent(share, 0)),
            Column(
                "breaking_rate", _("Loss rate that uses it up"), lambda share: percent(share, 0)
            ),
        ],
    )
    return [html.Div(_in_words(page, losses), id="breaches"), chart, grid]
