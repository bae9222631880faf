"""`/data`: where the data came from, how much of it is analysed, and a way to add more."""

import pandas as pd

from dashboard.components.cards import card, guarded, lead, notice, pending, tile, tiles
from dashboard.components.tables import Column, downloads, table_card
from dashboard.language import _, money, month_name, number, percent, translate
from dashboard.page import Node, Page
from dashboard.pages.data.account import account_frame, account_list, month_columns, span
from dashboard.pages.data.upload_cards import upload_cards
from dashboard.server.context import current_visitor, upload_target

_ACCOUNTS_SHOWN = 60


def render(page: Page) -> list[Node]:
    adding = _adding(page)
    # While a file waits, the figures of the data on show could be taken for its own.
    if any(one.id == "waiting" for one in adding if one is not None):
        return [
            lead(_("Check how the file is read. Nothing changes until you import it.")),
            *adding,
        ]
    return [
        _opening(page),
        _settings(page),
        *adding,
        _accounts(page),
        guarded(lambda: _coverage(page)),
    ]


def _opening(page: Page) -> Node:
    register = page.analysis.register
    if register.synthetic:
        return lead(
            _(
                "This is the synthetic demo, which describes no real lender or firm: {months}.",
                months=span(register.months),
            )
        )
    return lead(_("{name} covers {months}.", name=register.name, months=span(register.months)))


def _settings(page: Page) -> Node:
    analysis, settings = page.analysis, page.analysis.settings
    populated = page.month in analysis.populated_months()
    base = month_name(settings.base_month or analysis.months[-1], short=True)
    return tiles(
        tile(
            _("Months"),
            number(len(analysis.months)),
            _("the latest is {month}", month=month_name(analysis.months[-1])),
        ),
        tile(
            _("Minimum debt"),
            money(settings.min_debt) if settings.min_debt else _("None"),
            _("that a borrower must exceed") if settings.min_debt else _("every borrower counts"),
        ),
        tile(
            _("Coverage"),
            percent(analysis.coverage(page.month) if populated else 0),
            _("of the credit of {month}", month=month_name(page.month)),
        ),
        tile(
            _("Prices"),
            base if settings.cpi else _("As reported"),
            _("constant, by the price index") if settings.cpi else _("no price index"),
        ),
    )


def _adding(page: Page) -> list[Node]:
    if not current_visitor().may_import:
        return []
    if page.view.flag("mask"):
        why = _("Uploads are hidden while lenders are masked, since a file shows their names.")
    elif target := upload_target():
        return upload_cards(page, target)
    else:
        why = _("This server shows a fixed source. To upload, start it on a workspace.")
    return [card(_("Add data"), why, id="upload")]


def _accounts(page: Page) -> Node:
    register, title = page.analysis.register, _("The account of each source")
    if not register.accounts:
        notices = [notice(translate(warning), tone="info") for warning in register.warnings]
        return card(_("Warnings"), "", *notices, id="accounts") if notices else None
    latest_first = register.accounts[::-1]
    frame = pd.concat(map(account_frame, latest_first), ignore_index=True)
    return card(
        title,
        _("Every row read is either kept or left out for a reason. The latest source is first."),
        *account_list(latest_first[:_ACCOUNTS_SHOWN], dated=True),
        actions=downloads(page, "accounts", title, frame),
        id="accounts",
    )


def _coverage(page: Page) -> Node:
    analysis = page.analysis

    def measure(month: str) -> list[float]:
        def count() -> list[float]:
            network = analysis.network(month)
            sizes = len(network.lenders), len(network.borrowers), network.exposures.nnz
            return [*sizes, float(network.credit.sum()), analysis.coverage(month)]

        return analysis.memoize(["data page", month], count)

    if bar := pending(page, measure):
        return bar
    populated = analysis.populated_months()
    frame = pd.DataFrame(
        [[one, *(measure(one) if one in populated else [0] * 5)] for one in analysis.months[::-1]],
        columns=["month", "lenders", "borrowers", "links", "credit", "coverage"],
    )
    return table_card(
        page,
        "coverage",
        _("What is analysed"),
        _("Each month above the minimum debt. Coverage is the share of credit that is kept."),
        frame,
        [*month_columns(), Column("coverage", _("Coverage"), percent)],
        rows=len(frame),
    )
