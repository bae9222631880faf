"""The tab of each lender's concentration, by name and by sector."""

from functools import partial

from core.errors import message
from core.questions.portfolio import sector_borrowers
from core.supervision.concentration import Concentration
from dashboard.components.cards import notice, row, sentences
from dashboard.components.controls import button, toolbar
from dashboard.components.links import Click
from dashboard.components.tables import Column, lender_column
from dashboard.figures.exposures import sector_map
from dashboard.figures.sectors import sector_name
from dashboard.language import _, money, name_list, number, percent
from dashboard.page import Node, Page
from dashboard.sections.capital import loss_rate_field
from dashboard.sections.exposures import concentration_sentence, fragility_sentence
from dashboard.sections.listing import (
    borrower_column,
    chart_with_table,
    lacking,
    list_card,
    long_card,
    not_loaded,
    requirement_notice,
    screen_note,
)


def concentration_opening(page: Page, found: Concentration) -> str:
    sector = page.view.text("sector")
    lenders = found.sectors[found.sectors.sector == sector]
    if sector is None or lenders.empty:
        return sentences(
            fragility_sentence(page.analysis, found), concentration_sentence(page.analysis, found)
        )
    return _(
        "The sector {sector} owes {amount}, or {share} of all credit. Its main lender is {name}.",
        sector=name_list([sector_name(sector)]),
        amount=money(lenders.credit.sum()),
        share=percent(lenders.credit.sum() / found.sectors.credit.sum()),
        name=name_list([page.name(lenders.lender.iloc[0])]),
    )


def concentration_tab(page: Page, found: Concentration) -> list[Node]:
    book, sector = page.analysis.book(page.month), page.view.text("sector")
    title = _("Credit by sector")
    sectors = not_loaded(title, book.need_sectors) or _sectors(page, found, title)
    if sector and sector in book.sectors:
        return [*_one_sector(page, found, sector), sectors]
    if sector:
        page.view.report(message("No borrower of this month is in that sector."))
    why = lacking(book.need_capital)
    opening = notice(why, tone="info") if why else toolbar(loss_rate_field(page))
    return [opening, requirement_notice(page), _lenders(page, found, with_capital=not why), sectors]


def _lenders(page: Page, found: Concentration, *, with_capital: bool) -> Node:
    columns = [
        lender_column(page),
        Column("credit", _("Credit"), money),
        Column("largest", _("Share of largest borrower"), percent),
        Column("top10", _("Share of ten largest"), percent),
        Column("hhi", _("Concentration index, by borrower"), partial(number, decimals=3)),
    ]
    note = _(
        "The concentration index runs from 0 to 1: at 0.1, a lender is as concentrated as one "
        "with ten equal borrowers."
    )
    if "sector_hhi" in found.lenders:
        columns.append(
            Column("sector_hhi", _("Concentration index, by sector"), partial(number, decimals=3))
        )
    if with_capital:
        columns += [
            Column("large", _("Large exposures"), number),
            Column("over_limit", _("Over the limit"), number),
            Column("defaults_to_breach", _("Defaults until short of capital"), number),
        ]
        last = _(
            "The last column is how many of its largest borrowers must default to take it below "
            "its capital requirement. A dash means that it would withstand them all, or that its "
            "capital is unknown."
        )
        note = sentences(note, last, screen_note())
    title = _("Each lender's concentration")
    return long_card(page, "concentration", title, note, found.lenders, columns)


def _sectors(page: Page, found: Concentration, title: str) -> Node:
    note = _(
        "Each column is one of the largest lenders, and shows how its credit is split among the "
        "sectors. Click a cell for that sector's lenders and firms."
    )
    figure = sector_map(page.analysis.register, found.sectors)
    click = Click(page.view.href(), "sector")
    return chart_with_table(page, "sectors", title, note, figure, found.sectors, click=click)


def _one_sector(page: Page, found: Concentration, sector: str) -> list[Node]:
    lenders = found.sectors[found.sectors.sector == sector]
    lending = [
        lender_column(page),
        Column("credit", _("Credit"), money, bar=True),
        Column("share", _("Share of its credit"), percent),
        Column("share_of_capital", _("Share of capital"), percent),
    ]
    owing = [
        borrower_column(page),
        Column("debt", _("Debt"), money, bar=True),
        Column("lenders", _("Lenders"), number),
    ]
    firms = sector_borrowers(page.analysis, page.month, sector)
    return [
        toolbar(
            button(
                _("See the losses if this sector defaults"),
                page.view.href("/losses", sector=sector),
            ),
            button(_("Back to every lender"), page.view.href(sector=None)),
        ),
        row(
            list_card(page, "sector-lenders", _("Who lends to it"), "", lenders, lending),
            list_card(page, "sector-borrowers", _("Its largest borrowers"), "", firms, owing),
        ),
    ]
