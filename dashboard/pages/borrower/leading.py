"""With no firm chosen: the firms that matter most, and why."""

from collections.abc import Hashable
from typing import Any

from dash import html

from core.questions.borrower import leading_borrowers
from dashboard.components.cards import notice
from dashboard.components.controls import button, toolbar
from dashboard.components.tables import Column
from dashboard.language import _, money, month_name, name_list, number, percent
from dashboard.page import Node, Page
from dashboard.sections.capital import loss_rate, loss_rate_field
from dashboard.sections.listing import borrower_column, lacking, list_card, requirement_notice
from dashboard.sections.parts import linked


def leading_firms(page: Page) -> list[Node]:
    book = page.analysis.book(page.month)
    table = leading_borrowers(page.analysis, page.month, loss_rate=loss_rate(page.view))
    first, credit = table.iloc[0], float(book.credit.sum())
    opening = _(
        "The largest borrower in {month} is {name}, with {amount}, or {share} of all credit.",
        month=month_name(page.month),
        name=name_list([page.borrower_name(first.borrower)]),
        amount=money(first.debt),
        share=percent(first.debt / credit),
    )
    why, said = lacking(book.need_capital), linked(page, opening, [first.borrower])
    if table.shortfall.max() > 0:
        worst = table.iloc[int(table.shortfall.argmax())]
        costliest = _(
            "The default of {name} would leave lenders needing the most new capital: {amount}.",
            name=name_list([page.borrower_name(worst.borrower)]),
            amount=money(worst.shortfall),
        )
        said += [" ", *linked(page, costliest, [worst.borrower])]
    columns = [
        borrower_column(page),
        Column("why", _("Why it matters")),
        Column("debt", _("Debt"), money, bar=True),
        Column("lenders", _("Lenders"), number),
        Column("largest_at", _("Lenders whose largest borrower it is"), number),
    ]
    if not why:
        columns += [
            Column("large", _("Lenders for which it is a large exposure"), number),
            Column("shortfall", _("Extra capital needed if it defaults"), money, bar=True),
        ]
    firms = list_card(
        page,
        "leading-borrowers",
        _("The firms that matter most"),
        _(
            "A firm is listed for its debt, for the capital that its default would cost, or for "
            "being a main borrower of several lenders. To find any other, use the search box."
        ),
        table,
        columns,
        rows=25,
        worded=lambda rows: rows.assign(why=[_reason(one) for one in rows.to_dict("records")]),
    )
    controls = toolbar(
        None if why else loss_rate_field(page),
        button(_("See the common exposures"), page.view.href("/exposures")),
        button(_("See whose default spreads furthest"), page.view.href("/stress", tab="borrowers")),
    )
    missing = notice(why, tone="info") if why else requirement_notice(page)
    return [html.P(said, className="lead"), controls, firms, missing]


def _reason(firm: dict[Hashable, Any]) -> str:
    match firm["reason"]:
        case "debt":
            return _("Number {place} by debt", place=firm["place"])
        case "shortfall":
            return _("Number {place} by the capital that its default costs", place=firm["place"])
        case "large":
            return _("A large exposure at {count} of its lenders", count=firm["large"])
    return _("The largest borrower of {count} lenders", count=firm["largest_at"])
