"""Each lender's capital before and after, and what is behind its loss."""

import pandas as pd
from dash import html

from core.questions.losses import breaking_point
from core.supervision.losses import Losses, claim_losses, loan_losses, sector_losses
from dashboard.components.cards import card, chart_card, notice, row, sentences, tile, tiles
from dashboard.components.grid import grid_card
from dashboard.components.links import Click
from dashboard.components.tables import Column, downloads, plain_table
from dashboard.components.terms import explained
from dashboard.figures.bars import named_bars
from dashboard.figures.losses import capital_figure, notable
from dashboard.figures.theme import look
from dashboard.language import _, money, name_list, ngettext, number, percent, shorten
from dashboard.page import Node, Page
from dashboard.sections.listing import borrower_column, sector_column
from dashboard.sections.losses import limits_sentence, reverse_sentence, times
from dashboard.sections.parts import with_names

_BARS = 14
_ROWS = 8


def lenders_tab(page: Page, found: Losses) -> list[Node]:
    table = _worst_first(page, found)
    limits = html.P(explained(limits_sentence(page.analysis, found)), className="note", id="limits")
    if not found.has_capital:
        remedy = _(
            "No lender has a capital figure for this month, so losses are shown as a share of "
            "each book. To see who would need capital, load a lender table with the columns "
            "lender, capital, and rwa or required, on the Data page or with --lenders FILE."
        )
        top = [notice(remedy, tone="info"), _book_shares(page, table, limits)]
        return [*top, _behind(page, found, table)]
    chart = chart_card(
        "capital",
        _("Capital before and after, against the requirement"),
        _(
            "These lenders need the most capital, have the thinnest safety margin or lose the "
            "most. Click one to see what is behind its loss."
        ),
        capital_figure(notable(table, _BARS)),
        limits,
        click=Click(page.view.href(), "lender"),
    )
    point = breaking_point(page.analysis, found.scenario, page.month)
    reverse = card(
        _("How bad would it have to be?"),
        _(
            "This leaves out lenders that were already below their requirement, or that the "
            "scenario assumes to fail."
        ),
        html.P(explained(reverse_sentence(page.analysis, found.scenario, point))),
        id="reverse",
    )
    return [_tiles(found), chart, _behind(page, found, table), reverse]


def _tiles(found: Losses) -> Node:
    tested = len(found.table) - len(found.without_capital)
    among = _("of {count:,} lenders tested", count=tested)
    interbank = float(found.table.interbank_loss.sum())
    table, share = found.table[found.table.capital.notna()], percent(found.share_of_capital)
    lost = _("The lenders tested lose {share} of their capital.", share=share)
    if (own := float((table.loss + table.interbank_loss).sum())) < 0.999 * found.loss:
        lost = _(
            "The lenders tested lose {amount} of it, which is {share} of their capital.",
            amount=money(own),
            share=share,
        )
    where = sentences(
        lost if found.share_of_capital > 0 else "",
        _("{amount} of the loss is on claims on other lenders.", amount=money(interbank))
        if interbank
        else "",
    )
    return tiles(
        tile(
            _("Capital needed"),
            money(found.shortfall),
            _("to meet every requirement"),
            id="needed",
            tone="danger" if found.below else "",
        ),
        tile(_("Loss"), money(found.loss), where, id="lost"),
        tile(_("Below the requirement"), number(len(found.below)), among, id="below"),
        tile(_("Lenders that fail"), number(len(found.failed)), among, id="failed"),
    )


def _book_shares(page: Page, table: pd.DataFrame, limits: Node) -> Node:
    top = table[table.share_of_book.notna()].head(_BARS)
    bars = named_bars(
        top.name.tolist(), top.share_of_book.tolist(), percent, look().danger, top.lender.tolist()
    )
    return chart_card(
        "book-shares",
        _("Loss as a share of each book"),
        _("Click a lender to see what is behind its loss."),
        bars,
        limits,
        click=Click(page.view.href(), "lender"),
    )


def _behind(page: Page, found: Losses, table: pd.DataFrame) -> Node:
    """The chosen lender's loss taken apart or, until one is chosen, that of the worst hit."""
    chosen = table[table.lender == page.view.text("lender")]
    own = (chosen if len(chosen) else table).iloc[0]
    book = page.analysis.book(page.month)
    loans = loan_losses(book, found.scenario, own.lender)
    loans["borrower_name"] = loans.borrower.map(page.borrower_name)
    claims = claim_losses(book, found)
    claims = claims[claims.lender == own.lender]
    outright = dict(found.scenario.lenders).get(own.lender, 0) * own.capital
    words = sentences(
        ngettext(
            "It loses {amount} on one loan, which is {share} of its book.",
            "It loses {amount} on {count:,} loans, which is {share} of its book.",
            len(loans),
            amount=money(loans.loss.sum()),
            share=percent(own.share_of_book),
        )
        if len(loans)
        else _("The scenario reaches none of its loans."),
        _("The scenario assumes that it loses {amount} of its capital.", amount=money(outright))
        if outright > 0
        else "",
        _(
            "It loses {amount} on what {names} owe it.",
            amount=money(own.interbank_loss),
            names=name_list(page.names(claims.debtor)),
        )
        if len(claims)
        else "",
    )
    title = _("Behind the loss of {name}", name=shorten(own["name"], 60))
    link = html.A(_("Open this lender's page"), href=page.lender_href(own.lender))
    return card(
        title,
        "",
        html.P([words, " ", link]),
        _parts(page, loans) if len(loans) else None,
        actions=downloads(page, "behind", title, loans),
        id="behind",
    )


def _parts(page: Page, loans: pd.DataFrame) -> Node:
    loss = Column("loss", _("Loss"), money, bar=True)
    firm = borrower_column(page)
    rate = Column("rate", _("Loss rate"), percent)
    columns = [firm, Column("amount", _("Lent"), money), rate, loss]
    firms = plain_table(_("Borrowers"), loans.head(_ROWS), columns)
    if loans.sector.isna().all():
        return firms
    by_sector = sector_losses(loans).head(_ROWS)
    sectors = plain_table(_("Sectors"), by_sector, [sector_column(page), loss])
    return row(firms, sectors, split="wide-first")


def _worst_first(page: Page, found: Losses) -> pd.DataFrame:
    table = with_names(page.analysis, found.worst_first())
    if found.has_capital:
        return table
    return table.sort_values(["share_of_book", "loss"], ascending=False, ignore_index=True)


def table_tab(page: Page, found: Losses) -> Node:
    """Every lender's figures. A name leads to what is behind its loss, on the first tab."""
    table = _worst_first(page, found)
    who = Column(
        "name", _("Lender"), link=lambda one: page.view.href(lender=one["lender"], tab=None)
    )
    columns = [who, Column("loss", _("Loss"), money)]
    if found.scenario.second_round != "none":
        columns.append(Column("interbank_loss", _("Interbank loss"), money))
    note = ""
    if found.has_capital:
        table = table.assign(capital_after=table.capital - table.loss - table.interbank_loss)
        columns += [
            Column("capital", _("Capital before"), money),
            Column("capital_after", _("Capital after"), money),
            Column("required", _("Requirement"), money),
            Column("shortfall", _("Capital needed"), money),
            Column("cover", _("Safety margin"), times),
        ]
        note = _(
            "The safety margin is how many times over a lender could bear this scenario, before "
            "interbank losses, and still meet its requirement."
        )
    columns.append(Column("share_of_book", _("Loss as a share of its book"), percent))
    return grid_card(page, "losses", _("Every lender"), note, table, columns)
