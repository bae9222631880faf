"""The tab of common and large exposures."""

from dash import html

from core.questions.portfolio import common_exposures
from core.supervision.concentration import Concentration
from dashboard.components.cards import card, empty, notice, sentences
from dashboard.components.controls import toolbar
from dashboard.components.links import Click
from dashboard.components.tables import Column, lender_column
from dashboard.figures.exposures import band_colours, common_map, has_capital
from dashboard.language import _, money, number, percent
from dashboard.page import Node, Page
from dashboard.sections.capital import loss_rate, loss_rate_field
from dashboard.sections.exposures import limit_sentence, unscreened_sentence
from dashboard.sections.listing import (
    borrower_column,
    chart_with_table,
    lacking,
    list_card,
    long_card,
    requirement_notice,
    screen_note,
    yes_or_no,
)


def common_tab(page: Page, found: Concentration) -> list[Node]:
    if why := lacking(page.analysis.book(page.month).need_capital):
        return [
            _picture(page),
            empty(_("Large exposures cannot be found without capital figures"), why),
        ]
    unknown = page.names(found.lenders.lender[found.lenders.large.isna()])
    return [
        _picture(page),
        notice(unscreened_sentence(unknown), tone="info") if unknown else None,
        requirement_notice(page),
        _firms(page, found),
    ]


def _picture(page: Page) -> Node:
    title, loans = _("Common exposures"), common_exposures(page.analysis, page.month)
    if loans.empty:
        return card(title, "", empty(_("There are none"), _("No borrower has two lenders.")))
    key = None
    note = _(
        "The firms that matter most, and their main lenders. Without capital figures, a cell is "
        "the loan as a share of the lender's credit. Click a cell for the firm's page."
    )
    if has_capital(loans):
        note = _(
            "Each cell is a loan as a share of the lender's capital. A row with several coloured "
            "cells is a firm that can hurt several lenders at once. The number after its name "
            "counts the lenders for which it is a large exposure. Click a cell for the firm's page."
        )
        words = _("Under 10% of capital"), _("Large: 10% to 25%"), _("Over the limit: above 25%")
        swatches = [
            html.Span([html.Span(className="swatch", style={"background": colour}), text])
            for colour, text in zip(band_colours(), words, strict=True)
        ]
        key = html.P(swatches, className="note key")
    figure = common_map(page.analysis.register, loans)
    click = Click(page.view.href("/borrower"), "borrower")
    return chart_with_table(page, "common", title, note, figure, loans, key, click=click)


def _firms(page: Page, found: Concentration) -> Node:
    return list_card(
        page,
        "common-borrowers",
        _("What one firm's default would do"),
        _(
            "These firms are a large exposure for some lender, or would leave one short of "
            "capital. Each defaults alone, and its lenders lose {rate} of their loans.",
            rate=percent(loss_rate(page.view), 0),
        ),
        found.borrowers.sort_values(["breaches", "shortfall"], ascending=False, kind="stable"),
        [
            borrower_column(page),
            Column("debt", _("Debt"), money),
            Column("lenders", _("Lenders"), number),
            Column("large", _("Lenders for which it is a large exposure"), number, bar=True),
            Column("breaches", _("Lenders left short of capital"), number),
            Column("shortfall", _("Extra capital needed if it defaults"), money, bar=True),
        ],
        controls=toolbar(loss_rate_field(page)),
        rows=12,
    )


def large_tab(page: Page, found: Concentration) -> Node:
    if why := lacking(page.analysis.book(page.month).need_capital):
        return empty(_("Large exposures cannot be found without capital figures"), why)
    return long_card(
        page,
        "large-exposures",
        _("Large exposures"),
        sentences(limit_sentence(found), screen_note()),
        found.exposures,
        [
            lender_column(page),
            borrower_column(page),
            Column("amount", _("Amount"), money),
            Column("share_of_capital", _("Share of the lender's capital"), percent, bar=True),
            Column("over_limit", _("Over the limit"), yes_or_no),
        ],
    )
