"""`/data`: where the data came from, how much of it is analysed, and a way to add more."""

from contextlib import suppress

import pandas as pd
from dash import html

from core.errors import HypercreditError, Message
from dashboard.components.cards import (
    card,
    empty,
    guarded,
    lead,
    notice,
    pending,
    sentences,
    tile,
    tiles,
)
from dashboard.components.tables import Column, downloads, table_card
from dashboard.language import _, calendar_month, money, month_name, number, percent, translate
from dashboard.page import Node, Page
from dashboard.pages.data.account import account_frame, account_list, month_columns, span
from dashboard.pages.data.history import history_card, units_card
from dashboard.pages.data.staging import stored
from dashboard.pages.data.upload_cards import Step, upload_step
from dashboard.sections.overview import members_sentence
from dashboard.server.context import current_visitor, upload_target
from dashboard.units import base_month, unit_name
from dashboard.view import View

_ACCOUNTS_SHOWN = 60
_MEMBERS_SHOWN = 100


def render(page: Page) -> list[Node]:
    step = _managing(page.view, page)
    page.unfinished |= step.unfinished
    # While a file waits, the figures of the data on show could be taken for its own.
    if step.waiting:
        return step.cards
    return [
        _opening(page),
        _settings(page),
        *step.cards,
        _accounts(page),
        guarded(lambda: _coverage(page)),
    ]


def without_data(view: View, why: Message) -> tuple[list[Node], bool]:
    """Any page whose data cannot be opened, and whether it is unfinished.

    This one still offers the ways to mend that: another file, or an undo.
    """
    step, remedy = Step([]), []
    if view.path == "/data":
        with suppress(HypercreditError):
            step = _managing(view, None)
    elif upload_target():
        remedy = [" ", html.A(_("Go to the Data page."), href=view.href("/data"))]
    refusal = empty(_("The data cannot be opened"), [translate(why), *remedy])
    return step.cards if step.waiting else [refusal, *step.cards], step.unfinished


def _opening(page: Page) -> Node:
    register = page.analysis.register
    if register.synthetic:
        return lead(
            _(
                "This is the synthetic demo, which describes no real lender or firm. It covers "
                "{months}.",
                months=span(register.months),
            )
        )
    return lead(_("{name} covers {months}.", name=register.name, months=span(register.months)))


def _settings(page: Page) -> Node:
    analysis, settings = page.analysis, page.analysis.settings
    populated = page.month in analysis.populated_months()
    base, currency = base_month(analysis), analysis.register.currency
    return tiles(
        tile(
            _("Months"),
            number(len(analysis.months)),
            _("the latest is {month}", month=month_name(analysis.months[-1])),
        ),
        tile(
            _("Minimum debt"),
            money(settings.min_debt) if settings.min_debt else _("None"),
            _("borrowers that owe no more are left out")
            if settings.min_debt
            else _("every borrower counts"),
        ),
        tile(
            _("Share of credit kept"),
            percent(analysis.coverage(page.month) if populated else 0),
            _("after the minimum debt, in {month}", month=month_name(page.month)),
        ),
        tile(
            _("Currency"),
            currency or _("Not stated"),
            _("the data is in {unit}", unit=unit) if (unit := unit_name()) else None,
        ),
        tile(
            _("Prices"),
            calendar_month(base, short=True) if base else _("As reported"),
            _("constant, by the price index") if settings.cpi else _("no price index"),
        ),
    )


def _managing(view: View, page: Page | None) -> Step:
    if not current_visitor().may_import:
        return Step([])
    target = upload_target()
    if view.flag("mask") or target is None:
        why = (
            _("Uploads and the history show names, so they are hidden while lenders' names are.")
            if target
            else _(
                "This server shows a fixed set of data. To upload files, ask its "
                "administrator to start it on a workspace."
            )
        )
        return Step([card(_("Add data"), why, id="upload")])
    step = upload_step(view, target, page)
    if step.waiting:
        check = lead(_("Check how the file is read. Nothing changes until you import it."))
        return step._replace(cards=[check, *step.cards])
    held = stored(target)
    cards = [history_card(view, held, page)] if held.history.changes else []
    if held.months and not view.text("upload"):
        cards.append(units_card(view, held))
    return step._replace(cards=[*step.cards, *cards])


def _accounts(page: Page) -> Node:
    register, title = page.analysis.register, _("What became of each file's rows")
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
        sentences(
            _("These figures count the borrowers above the minimum debt."),
            members_sentence(analysis, _MEMBERS_SHOWN),
        ),
        frame,
        [*month_columns(), Column("coverage", _("Share of credit kept"), percent)],
        rows=len(frame),
    )
