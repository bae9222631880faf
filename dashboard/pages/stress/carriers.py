"""Who a shock hits, and through which firms."""

import math
from collections.abc import Mapping

import pandas as pd
from dash import html

from core.stress.debtrank import Cascade
from core.supervision.loans import positions_in
from dashboard.components.cards import card, chart_card, row
from dashboard.components.grid import GRID_ROWS, grid_card
from dashboard.components.links import Click
from dashboard.components.tables import Column, lender_column, plain_table, table_card
from dashboard.figures.stress import transmission_figure
from dashboard.language import _, money, percent
from dashboard.page import Node, Page
from dashboard.sections.listing import borrower_column
from dashboard.sections.losses import times
from dashboard.sections.parts import answer, linked, with_names
from dashboard.sections.paths import carrier_lists, carriers, carriers_sentence, curve, traced

_LENDERS_SHOWN = 6


def rate_curve(page: Page, cascade: Cascade, levels: Mapping[str, float]) -> Node:
    totals = curve(page.analysis, page.month, cascade, levels)
    return chart_card(
        "transmission",
        _("If less distress is passed on"),
        _("The share of all credit affected at each pass-through. Click a point to use it."),
        transmission_figure(totals, cascade.model.transmission),
        click=Click(page.view.href(), "tau"),
    )


def main_carriers(page: Page, cascade: Cascade) -> Node:
    """The firms that carry the most."""
    found, title = (
        carriers(page.analysis, page.month, cascade),
        _("The firms that carry the contagion"),
    )
    table = plain_table(title, _in_money(page, cascade, found.main), _columns(page))
    sentence = html.P(_sentence(page, cascade))
    return card(title, "", sentence, table if found.half else None, id="carriers")


def carriers_line(page: Page, cascade: Cascade) -> Node:
    """The same in one sentence, with the way to the tab that lists them."""
    more = html.A(_("See every firm and loan"), href=page.view.href(tab="paths"))
    sentence = html.P(_sentence(page, cascade))
    return card(_("The firms that carry the contagion"), "", sentence, actions=more, id="carriers")


def _sentence(page: Page, cascade: Cascade) -> Node:
    found = carriers(page.analysis, page.month, cascade)
    return linked(page, carriers_sentence(page.analysis, cascade, found), found.main.borrower[:1])


def all_carriers(page: Page, cascade: Cascade, levels: Mapping[str, float]) -> list[Node]:
    main = carriers(page.analysis, page.month, cascade)
    sentence = answer(page, carriers_sentence(page.analysis, cascade, main), main.main.borrower[:1])
    if not main.half:
        return [sentence, rate_curve(page, cascade, levels)]
    most = None if math.isinf(page.timeout) else GRID_ROWS
    (firms, all_firms), (loans, all_loans) = carrier_lists(page.analysis, page.month, cascade, most)
    firms = _in_money(page, cascade, firms)
    loans = with_names(page.analysis, _in_money(page, cascade, loans))
    note = _(
        "Distress passes from one lender to another through the firms that they share. The firms' "
        "parts add up exactly to the contagion."
    )
    return [
        sentence,
        row(
            grid_card(
                page,
                "by-firm",
                _("Contagion through each firm"),
                note,
                firms,
                _columns(page),
                total=all_firms,
            ),
            rate_curve(page, cascade, levels),
            split="wide-first",
        ),
        grid_card(
            page,
            "by-loan",
            _("Contagion through each loan"),
            _("How much of the contagion reached each lender through each of its loans."),
            loans,
            [lender_column(page), *_columns(page)],
            total=all_loans,
        ),
    ]


def who_is_hit(page: Page, cascade: Cascade) -> Node:
    """The two lists on which lenders differ: the first round, and distress for their size."""
    network = page.network
    table = traced(page.analysis, page.month, cascade).by_lender()
    places = positions_in(network.lenders, table.lender.tolist())
    table["credit"] = network.credit[places]
    when = _("The share of each lender's book that is affected after one round.")
    if not cascade.lenders:
        # A default reaches its own lenders before any round.
        table["first"] = cascade.history[0][places]
        when = _("The share of each lender's book that the default hits at once.")
    table = with_names(page.analysis, table[~table.lender.isin(cascade.lenders)])
    if not table.amplified.any():
        return None
    usual = (table.distress * table.credit).sum() / table.credit.sum()
    table = table[table.distress > 0].assign(times_average=lambda hit: hit.distress / usual)
    who, credit = lender_column(page), Column("credit", _("Credit"), money)
    first = table_card(
        page,
        "exposed-first",
        _("Who is hit first"),
        when,
        table[table["first"] > 0].sort_values("first", ascending=False, kind="stable"),
        [who, credit, Column("first", _("Distress"), percent, bar=True)],
        rows=_LENDERS_SHOWN,
    )
    worst = table_card(
        page,
        "out-of-proportion",
        _("Who is hit hardest for its size"),
        _(
            "The share of each book affected at the end. The average outside the shock is {usual}.",
            usual=percent(usual),
        ),
        table[table.times_average >= 1 - 1e-9].sort_values(
            "distress", ascending=False, kind="stable"
        ),
        [
            who,
            credit,
            Column("distress", _("Distress"), percent, bar=True),
            Column("times_average", _("Times the average"), times),
        ],
        rows=_LENDERS_SHOWN,
    )
    return row(first, worst)


def _in_money(page: Page, cascade: Cascade, table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(
        share=table.amplified / (cascade.amplified or 1),
        amount=table.amplified * float(page.network.credit.sum()),
        borrower_name=table.borrower.map(page.analysis.register.borrower_name),
    )


def _columns(page: Page) -> list[Column]:
    return [
        borrower_column(page),
        Column("share", _("Share of the contagion"), lambda share: percent(share, 2), bar=True),
        Column("amount", _("Credit affected"), money),
    ]
