"""The tab on which borrowers default."""

from functools import partial
from itertools import islice

import numpy as np
from dash import html

from core.errors import listing, message
from core.questions.failures import defaults
from core.stress.debtrank import Cascade, distress_table
from core.stress.failures import Defaults
from core.supervision.book import position
from dashboard.components.cards import card, chart_card, guarded, notice, row
from dashboard.components.controls import button, field, number_field, toolbar
from dashboard.components.impact import impact_tiles
from dashboard.components.links import Click
from dashboard.components.tables import Column, table_card
from dashboard.figures.bars import named_bars
from dashboard.figures.theme import look
from dashboard.language import _, money, name_list, number, percent, shorten
from dashboard.page import Node, Page
from dashboard.pages.stress import carriers
from dashboard.pages.stress.capital import capital_line
from dashboard.sections.listing import borrower_column
from dashboard.sections.long_work import when_done
from dashboard.sections.parts import answer, chips, notices, share_columns
from dashboard.sections.paths import assumption, firm_links, runaway_notice
from dashboard.sections.size import shock_tiles
from dashboard.sections.slow_shock import when_defaulted
from dashboard.server.context import audit

_MATCHES = 6
_HARDEST = 8


def borrowers_tab(page: Page) -> Node:
    analysis, month, model = page.analysis, page.month, page.model
    asked = page.view.texts("borrower")
    chosen = [one for one in asked if position(page.network.borrowers, one) is not None]
    if absent := [shorten(one, 40) for one in asked if one not in chosen]:
        page.view.report(
            message("Left out, as no borrower of this month: {names}.", names=listing(absent, 5))
        )

    def show(found: Defaults) -> list[Node]:
        # Until the user chooses, the borrower that matters most is the one in default.
        shocked = chosen or [found.table.borrower.iloc[0]]
        table = _defaults(page, found, chosen)
        shown = partial(_shock, page, shocked)
        spread = partial(when_defaulted, page, shocked, _level(page), shown)
        result = guarded(lambda: html.Div(spread(paths=True), className="stack"))
        return [_builder(page, chosen), result, *notices(found.limit), table]

    return when_done(
        page,
        ["defaults", month, model],
        _("Trying each large borrower's default…"),
        lambda progress: defaults(analysis, month, model=model, progress=progress),
        show,
    )


def _level(page: Page) -> float:
    return page.view.fraction("default", 1.0)


def _builder(page: Page, chosen: list[str]) -> Node:
    network, name = page.network, page.analysis.register.borrower_name
    words = page.view.text("find") or ""
    order = np.argsort(-network.debt, stable=True) if words else np.arange(0)
    largest_first = (network.borrowers[f] for f in order)
    found = (f for f in largest_first if words.casefold() in f"{name(f)} {f}".casefold())
    matches = [
        button(f"+ {shorten(name(one), 30)}", page.view.href(borrower=[*chosen, one], find=None))
        for one in islice(found, _MATCHES)
    ]
    controls = toolbar(
        field("find", _("Add a borrower"), "search", words),
        number_field("default", _("Level"), _level(page), 0, 1, step=0.05),
        *matches,
    )
    nothing = notice(_("Nothing matches"), tone="info") if words and not matches else None
    picked = chips(page, "borrower", chosen, [name(one) for one in chosen])
    note = _("A level of 1 is a default on all of the debt.")
    if not chosen:
        note += " " + _("Until you add one, the borrower that matters most defaults.")
    pages = firm_links(page, chosen) if chosen else None
    return card(
        _("Borrowers in default"), note, controls, nothing, picked, pages, id="borrower-builder"
    )


def _shock(page: Page, borrowers: list[str], cascade: Cascade) -> list[Node]:
    network, level, register = page.network, _level(page), page.analysis.register
    levels = dict.fromkeys(borrowers, level)
    audit("shock", month=page.month, borrowers=borrowers, level=level)
    sentence = _(
        "A default of {names} hits {direct} of all credit at once, and {total} by the end.",
        names=name_list([register.borrower_name(one) for one in borrowers]),
        direct=percent(cascade.direct),
        total=percent(cascade.total),
    )
    hit = distress_table(network, cascade).head(_HARDEST)
    hardest = chart_card(
        "borrower-hits",
        _("Hardest hit"),
        _("Each lender's affected credit at the end."),
        named_bars(
            page.names(hit.lender),
            hit.credit_affected.tolist(),
            money,
            look().danger,
            hit.lender.tolist(),
        ),
        click=Click(page.view.href("/lender"), "lender"),
    )
    beside = shock_tiles(page, cascade)
    return [
        answer(page, f"{sentence} {assumption(page.analysis, page.month, cascade, levels)}"),
        runaway_notice(page, cascade),
        impact_tiles(page, cascade, beside),
        hardest,
        carriers.who_is_hit(page, cascade),
        row(
            carriers.main_carriers(page, cascade),
            carriers.rate_curve(page, cascade, levels),
            split="wide-first",
        ),
        capital_line(page, cascade, levels),
    ]


def _defaults(page: Page, found: Defaults, chosen: list[str]) -> Node:
    name = page.analysis.register.borrower_name
    return table_card(
        page,
        "defaults",
        _("The borrowers whose default matters most"),
        _("Each defaults alone, on the bipartite network."),
        found.table.assign(borrower_name=found.table.borrower.map(name), add=_("Add")),
        [
            borrower_column(page),
            Column("debt", _("Debt"), money),
            Column("lenders", _("Lenders"), number),
            *share_columns(),
            Column(
                "add",
                _("Shock"),
                link=lambda one: page.view.href(borrower=[*chosen, one["borrower"]]),
            ),
        ],
        saved=found.table.assign(name=found.table.borrower.map(name)),
    )
