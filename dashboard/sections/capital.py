"""Who would breach their capital?"""

from dash import html

from core.analysis import Analysis
from core.stress.capital import LOSS_RATE, CapitalLosses, capital_losses
from core.stress.debtrank import Cascade
from dashboard.components.cards import chart_card, empty, guarded
from dashboard.components.controls import button, number_field, toolbar
from dashboard.components.grid import grid_card
from dashboard.components.impact import impact_tiles
from dashboard.components.links import Click
from dashboard.components.tables import Column, lender_column
from dashboard.figures.bars import capital_bars
from dashboard.language import _, money, name_list, percent
from dashboard.page import Node, Page
from dashboard.scenario import Scenario
from dashboard.sections.parts import answer, with_names
from dashboard.sections.size import shock_tiles
from dashboard.view import View

_SHOWN = 8


def loss_rate(view: View) -> float:
    return view.fraction("loss", LOSS_RATE)


def loss_rate_field(page: Page) -> Node:
    return number_field("loss", _("Loss rate"), loss_rate(page.view), 0, 1, step=0.05)


def capital_sentence(analysis: Analysis, losses: CapitalLosses) -> str:
    name, table = analysis.register.lender_name, losses.table
    if not losses.breaches:
        return _(
            "If {rate} of affected credit is lost, no lender loses all its capital. The closest is "
            "{name}, at {share}.",
            rate=percent(losses.loss_rate, 0),
            name=name_list([name(table.lender.iloc[0])]),
            share=percent(table.loss_to_capital.iloc[0], 0),
        )
    largest = table[table.breach].sort_values("loss", ascending=False).lender
    return _(
        "If {rate} of affected credit is lost, losses exceed capital at {count} of {known} "
        "lenders: {names}.",
        rate=percent(losses.loss_rate, 0),
        count=len(largest),
        known=len(table),
        names=name_list([name(lender) for lender in largest]),
    )


def has_capital(page: Page) -> bool:
    capital = page.analysis.register.lenders.capital
    return any(capital.get(lender, 0) > 0 for lender in page.network.lenders)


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


def without_capital(analysis: Analysis, losses: CapitalLosses) -> str:
    return _(
        "Left out for lack of a capital figure: {names}.",
        names=name_list([analysis.register.lender_name(lender) for lender in losses.without], 5),
    )
