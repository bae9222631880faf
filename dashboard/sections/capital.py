"""Distress against capital: the loss rate, and the result in words."""

from core.analysis import Analysis
from core.loss_rate import LOSS_RATE
from core.questions.capital import month_capital
from core.stress.capital import CapitalLosses
from dashboard.components.controls import number_field
from dashboard.language import _, name_list, percent
from dashboard.page import Node, Page
from dashboard.view import View


def loss_rate(view: View) -> float:
    return view.fraction("loss", LOSS_RATE)


def loss_rate_field(page: Page) -> Node:
    return number_field("loss", _("Loss rate"), loss_rate(page.view), 0, 1, step=0.05)


def capital_sentence(analysis: Analysis, losses: CapitalLosses) -> str:
    name, table = analysis.register.lender_name, losses.table
    if not losses.breaches:
        return _(
            "If all the credit affected defaulted and {rate} of it were lost, no lender would "
            "lose all its capital. {name} would come closest, losing {share} of it.",
            rate=percent(losses.loss_rate, 0),
            name=name_list([name(table.lender.iloc[0])]),
            share=percent(table.loss_to_capital.iloc[0], 0),
        )
    largest = table[table.breach].sort_values("loss", ascending=False).lender
    return _(
        "If all the credit affected defaulted and {rate} of it were lost, losses would exceed "
        "capital at {count} of {known} lenders: {names}.",
        rate=percent(losses.loss_rate, 0),
        count=len(largest),
        known=len(table),
        names=name_list([name(lender) for lender in largest]),
    )


def has_capital(page: Page) -> bool:
    return bool(month_capital(page.analysis, page.month))


def without_capital(analysis: Analysis, losses: CapitalLosses) -> str:
    return _(
        "This leaves out {names}, for lack of a capital figure.",
        names=name_list([analysis.register.lender_name(lender) for lender in losses.without], 5),
    )
