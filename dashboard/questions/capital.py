"""Who would breach their capital?"""

from core.analysis import Analysis
from core.stress.capital import LOSS_RATE, CapitalLosses, capital_losses
from core.stress.debtrank import Cascade
from dashboard.components.cards import chart_card, empty, guarded, notice, row, tiles
from dashboard.components.controls import button, lender_search, number_field, toolbar
from dashboard.components.links import Click
from dashboard.components.tables import Column, grid_card, lender_column
from dashboard.figures.size import capital_bars
from dashboard.language import _, money, name_list, percent
from dashboard.page import Node, Page
from dashboard.questions.parts import answer, chips, impact_tiles, notices, with_names
from dashboard.questions.size import shock_tiles
from dashboard.scenario import Scenario
from dashboard.view import View, to_float

_SHOWN = 18


def loss_rate(view: View) -> float:
    """Unjudged, like a scenario's numbers: the computation says what is wrong with it."""
    return to_float(view.text("loss") or str(LOSS_RATE))


def loss_rate_field(page: Page) -> Node:
    rate = loss_rate(page.view)
    return number_field("loss", _("Loss rate"), rate if 0 <= rate <= 1 else None, 0, 1, step=0.05)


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


def capital_tab(page: Page) -> Node:
    if not any(lender in page.analysis.register.lenders.capital for lender in page.network.lenders):
        remedy = _(
            "Start the server, or import, with --lenders FILE: a table with the columns lender and "
            "capital."
        )
        return empty(_("The data has no lender's capital"), remedy)
    scenario = Scenario.from_view(page.view)
    chosen = list(scenario.levels)
    click = Click(page.view.href(), "shock", toggle=True)
    search = lender_search(page, "capital-search", _("Add a lender"), click, without=chosen)
    controls = toolbar(
        search, loss_rate_field(page), chips(page, "shock", chosen, page.names(chosen))
    )
    if not chosen:
        top = page.view.href(shock=list(page.ranking().top(page.k)))
        start = button(_("Fail the top {count}", count=page.k), top, primary=True)
        return [controls, empty(_("Choose the lenders that fail"), start)]

    def result() -> list[Node]:
        cascade = scenario.run(page.analysis, page.month)
        figures = [*impact_tiles(page, cascade, "capital"), *shock_tiles(page, scenario, cascade)]
        return [tiles(*figures), *notices(cascade.warning), *capital_cards(page, cascade)]

    shown = guarded(result)
    return [controls, *(shown if isinstance(shown, list) else [shown])]


def capital_cards(page: Page, cascade: Cascade) -> list[Node]:
    capital = page.analysis.register.lenders.capital
    losses = capital_losses(page.network, cascade, capital, loss_rate(page.view))
    table = with_names(page.analysis, losses.table)
    largest = table.nlargest(_SHOWN, "loss").sort_values("loss_to_capital", ascending=False)
    chart = chart_card(
        "capital-bars",
        _("Loss as a share of capital"),
        _("The lenders that lose the most money. Past the dashed line, the capital is gone."),
        capital_bars(largest),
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
            Column("loss_to_capital", _("Of capital"), lambda share: percent(share, 0)),
            Column("breaking_rate", _("Breaks at"), lambda share: percent(share, 0)),
        ],
    )
    parts = [answer(page, capital_sentence(page.analysis, losses)), row(chart, grid)]
    if losses.without:
        parts.append(notice(without_capital(page.analysis, losses), tone="info"))
    return parts


def without_capital(analysis: Analysis, losses: CapitalLosses) -> str:
    return _(
        "Left out for lack of a capital figure: {names}.",
        names=name_list([analysis.register.lender_name(lender) for lender in losses.without], 5),
    )
