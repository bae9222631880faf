"""A lender's loan book: its capital, largest borrowers, sectors and grades."""

from typing import Any

import numpy as np
import pandas as pd
from dash import html

from core.questions.exposures import concentration, known_quality
from core.questions.portfolio import credit_by_grade, largest_loans
from core.supervision.book import Book
from dashboard.components.cards import row, sentences, tile, tiles
from dashboard.components.tables import Column
from dashboard.language import ABSENT, _, money, ngettext, number, percent
from dashboard.page import Node, Page
from dashboard.sections.capital import loss_rate
from dashboard.sections.exposures import bad_share
from dashboard.sections.listing import (
    borrower_column,
    every_loan_note,
    lacking,
    list_card,
    not_loaded,
    requirement_notice,
    screen_note,
    sector_column,
)


def loan_book(page: Page, lender: str) -> list[Node]:
    """These count every loan, whatever the minimum debt."""
    book = page.analysis.book(page.month)
    found = concentration(page.analysis, page.month, loss_rate=loss_rate(page.view))
    own = found.lenders[found.lenders.lender == lender].iloc[0]
    figures = tiles(*_capital(page, book, own), *_quality(page, lender))
    heading = html.H2(_("Its capital and its loans"))
    missing = lacking(book.need_capital)
    return [
        html.Div([heading, every_loan_note(page), figures], id="lender-capital"),
        html.P(missing, className="note") if missing else requirement_notice(page),
        _borrowers(page, book, lender),
        row(_sectors(page, book, found.sectors, lender), _grades(page, book, lender)),
    ]


def _capital(page: Page, book: Book, own: "pd.Series[Any]") -> list[Node]:
    at = book.lender_position(own.lender)
    capital, required, rwa = book.capital[at], book.required[at], book.rwa[at]
    largest = tile(
        _("Ten largest borrowers"),
        percent(own.top10),
        _("of its credit. The largest alone has {share}.", share=percent(own.largest)),
        id="top10",
    )
    if np.isnan(capital):
        return [tile(_("Capital"), ABSENT, _("No figure is loaded."), id="capital"), largest]
    against = sentences(
        _("That is {share} of risk-weighted assets.", share=percent(capital / rwa))
        if rwa > 0
        else "",
        _("It must hold {amount}.", amount=money(required)) if required else "",
    )
    defaults = None if pd.isna(own.defaults_to_breach) else int(own.defaults_to_breach)
    if defaults is None:
        meaning = _("It would withstand every borrower's default.")
    elif defaults == 0:
        meaning = _("It is below its requirement already.")
    else:
        rate = percent(loss_rate(page.view), 0)
        meaning = _("Its largest borrowers default first, and cost {rate} of each loan.", rate=rate)
    return [
        tile(_("Capital"), money(capital), against, id="capital"),
        tile(
            _("Defaults until short of capital"),
            number(defaults),
            meaning,
            id="defaults-to-breach",
            tone="danger" if defaults in (0, 1) else "",
        ),
        tile(
            _("Large exposures"),
            number(own.large),
            ngettext(
                "{count:,} is above 25% of capital.",
                "{count:,} are above 25% of capital.",
                int(own.over_limit),
            ),
            id="large-loans",
        ),
        largest,
    ]


def _quality(page: Page, lender: str) -> list[Node]:
    found = known_quality(page.analysis, page.month)
    if found is None:
        return []
    own = found.lenders[found.lenders.lender == lender].iloc[0]
    if not own.graded:
        why = _("It grades none of its loans.")
        return [tile(_("Non-performing share"), ABSENT, why, id="non-performing")]
    system = _("It is {share} for all lenders together.", share=percent(bad_share(found)))
    others = html.A(
        _("It grades these loans as sound, and other lenders do not."),
        href=page.view.href("/exposures", tab="disagreement"),
    )
    return [
        tile(_("Non-performing share"), percent(own.ratio), system, id="non-performing"),
        tile(_("Doubted credit"), money(own.doubted), others, id="doubted"),
    ]


def _borrowers(page: Page, book: Book, lender: str) -> Node:
    known = not np.isnan(book.capital[book.lender_position(lender)])
    columns = [
        borrower_column(page),
        *([sector_column(page)] if book.sectors else []),
        Column("amount", _("Amount"), money, bar=True),
        Column("share", _("Share of its credit"), percent),
        *([Column("share_of_capital", _("Share of capital"), percent)] if known else []),
        *([] if book.grades is None else [Column("grade", _("Grade"), number)]),
        Column("other_lenders", _("Other lenders"), number),
    ]
    table, note = largest_loans(page.analysis, page.month, lender), screen_note() if known else ""
    return list_card(page, "lender-borrowers", _("Its largest borrowers"), note, table, columns)


def _sectors(page: Page, book: Book, sectors: pd.DataFrame, lender: str) -> Node:
    title = _("The sectors that it lends to")
    if missing := not_loaded(title, book.need_sectors):
        return missing
    everyone = sectors.groupby("sector", dropna=False).credit.transform("sum") / book.credit.sum()
    table = sectors.assign(at_all_lenders=everyone)[sectors.lender == lender]
    columns = [sector_column(page), *_shares()]
    return list_card(page, "lender-sectors", title, "", table, columns, rows=6)


def _grades(page: Page, book: Book, lender: str) -> Node:
    title = _("How it grades its loans")
    if missing := not_loaded(title, book.need_grades):
        return missing
    note = _(
        "A higher grade is worse. From {grade} up, a loan is non-performing.",
        grade=book.non_performing_from,
    )
    table = credit_by_grade(page.analysis, page.month, lender)
    columns = [Column("grade", _("Grade"), number), *_shares()]
    return list_card(page, "lender-grades", title, note, table, columns, rows=25)


def _shares() -> list[Column]:
    return [
        Column("credit", _("Credit"), money),
        Column("share", _("Share of its credit"), percent, bar=True),
        Column("at_all_lenders", _("Share for all lenders"), percent),
    ]
