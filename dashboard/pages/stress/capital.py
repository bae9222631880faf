"""A shock's distress set against the lenders' capital."""

from dash import html

from core.stress.capital import CapitalLosses, capital_losses
from core.stress.debtrank import Cascade
from dashboard.components.cards import chart_card, empty, guarded
from dashboard.components.controls import button, toolbar
from dashboard.components.grid import grid_card
from dashboard.components.impact import impact_tiles
from dashboard.components.links import Click
from dashboard.components.tables import Column, lender_column
from dashboard.figures.bars import capital_bars
from dashboard.language import _, money, percent
from dashboard.page import Node, Page
from dashboard.scenario import Scenario
from dashboard.sections.capital import (
    capital_sentence,
    has_capital,
    loss_rate,
    loss_rate_field,
    without_capital,
)
from dashboard.sections.parts import answer, with_names
from dashboard.sections.size import shock_tiles

_SHOWN = 8


def capital_line(page: Page, cascade: Cascade) -> list[Node]:
    """Who breaches, in one sentence, where the data has capital."""
    if not has_capital(page):
        return []
    return [html.Div(_in_words(page, _losses(page, cascade)), id="breaches")]


def capital_tab(page: Page) -> Node:
    if not has_capital(page):
        remedy = _(
            "Whoever starts the server can add it, with a lender table (--lenders) that has "
            "the columns lender and capital."
        )
        return empty(_("The data has no lender's capital"), remedy)
    scenario = Scenario.from_view(page.view)
    if not scenario.levels:
        top = page.view.href(shock=list(page.ranking().top(page.k)))
        start = button(_("Fail the top {count}", count=page.k), top, primary=True)
        return empty(_("Choose the lenders that fail"), start)

    def result() -> Node:
        cascade = scenario.run(page.analysis, page.month)
        figures = impact_tiles(page, cascade, shock_tiles(page, cascade))
        return html.Div([figures, *_cards(page, cascade)], className="stack")

    return [toolbar(loss_rate_field(page)), guarded(result)]


def _losses(page: Page, cascade: Cascade) -> CapitalLosses:
    capital = page.analysis.register.lenders.capital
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
            "The lenders that lose the most of their capital, and those that lose the most "
            "money. Past the dashed line, the capital is gone. A shocked lender loses only "
            "the loss rate of its credit."
        ),
        capital_bars(table[notable]),
        click=Click(page.view.href("/lender"), "lender"),
    )
    grid = grid_card(
        page,
        "capital",
        _("Every lender with a capital figure"),
        _("The last column is the loss rate that would just use the capital up."),
        table,
        [
            lender_column(page),
            Column("loss", _("Loss"), money),
            Column("capital", _("Capital"), money),
            Column("loss_to_capital", _("Of capital"), lambda share: percent(share, 0)),
            Column("breaking_rate", _("Breaks at"), lambda share: percent(share, 0)),
        ],
    )
    return [*_in_words(page, losses), chart, grid]
