"""What a firm's default does, under each of the two stress models."""

from dash import html

from core.questions.borrower import Profile
from core.stress.debtrank import Cascade
from core.supervision.book import position
from dashboard.components.cards import card, empty, sentences, tile, tiles
from dashboard.components.controls import button, toolbar
from dashboard.components.impact import impact_tiles
from dashboard.language import _, money, name_list, ngettext, number, percent
from dashboard.page import Node, Page
from dashboard.sections.capital import loss_rate, loss_rate_field
from dashboard.sections.exposures import unscreened_sentence
from dashboard.sections.listing import lacking
from dashboard.sections.paths import runaway_sentence
from dashboard.sections.slow_shock import when_defaulted


def spreading_card(page: Page, firm: str) -> Node:
    title, network, model = _("How far would its default spread?"), page.network, page.model
    if position(network.borrowers, firm) is None:
        remedy = html.A(_("Drop the minimum debt."), href=page.view.href(min_debt=0))
        return card(title, "", empty(_("It owes less than the minimum debt"), remedy))
    meaning = _(
        "Its default puts its lenders under strain, and they pass that on to the other lenders of "
        "their borrowers. These shares of all credit assume a pass-through of {rate}.",
        rate=percent(model.transmission, 0),
    )

    def show(cascade: Cascade) -> list[Node]:
        caution = runaway_sentence(page.analysis, page.month, cascade)
        return [
            html.P(caution, className="note") if caution else None,
            html.Div(impact_tiles(page, cascade), className="group"),
        ]

    follow = page.view.href("/stress", tab="borrowers", borrower=firm)
    return card(
        title,
        meaning,
        *when_defaulted(page, [firm], 1.0, show),
        toolbar(button(_("Open in the stress test"), follow, primary=True)),
        id="default-spreading",
    )


def losses_card(page: Page, found: Profile) -> Node:
    table = found.lenders[found.lenders.amount > 0]
    known, below = table.breach.notna(), page.names(table.lender[table.breach.fillna(False)])
    result = _("No lender would fall below its capital requirement because of it.")
    if below:
        result = ngettext(
            "{names} would fall below its capital requirement.",
            "{names} would fall below their capital requirements.",
            len(below),
            names=name_list(below),
        )
    unknown = unscreened_sentence(page.names(table.lender[~known]))
    note = sentences(
        _(
            "Its lenders would lose {rate} of their loans, before profits, provisions and "
            "collateral.",
            rate=percent(loss_rate(page.view), 0),
        ),
        result if known.any() else "",
        lacking(page.analysis.book(page.month).need_capital) or unknown,
    )
    figures = tiles(
        tile(_("Lenders' loss"), money(table.loss.sum()), id="default-loss"),
        tile(
            _("Lenders left short of capital"),
            number(len(below) if known.any() else None),
            tone="danger" if below else "",
            id="default-breaches",
        ),
        tile(
            _("Extra capital needed"),
            money(table.shortfall.sum(min_count=1)),
            id="default-shortfall",
        ),
    )
    follow = page.view.href("/losses", borrower=found.borrower)
    return card(
        _("What would its default cost its lenders?"),
        note,
        html.Div(figures, className="group"),
        toolbar(button(_("Open in Losses"), follow, primary=True), loss_rate_field(page)),
        id="default-losses",
    )
