"""Changes in the rankings and in credit, in words and as columns."""

import pandas as pd

from core.analysis import Analysis
from core.questions.changes import (
    WatchList,
    order_shift,
)
from core.supervision.movement import Movement
from dashboard.components.cards import sentences
from dashboard.components.tables import Column
from dashboard.figures.theme import metric_label
from dashboard.language import _, money, month_name, name_list, ngettext, number, percent, translate
from dashboard.sections.listing import signed_money
from dashboard.sections.parts import with_names


def changes_sentence(analysis: Analysis, month: str, found: WatchList, top: int) -> str:
    if found.previous is None:
        return _("There is no earlier month to compare with.")
    entered = found.events[found.events.event == "entered"].lender.unique()
    since = month_name(found.previous)
    news = _(
        "Since {month}, no lender has entered the top {top} under any metric.", top=top, month=since
    )
    if len(entered):
        news = ngettext(
            "Since {month}, {names} has entered the top {top} under at least one metric.",
            "Since {month}, {names} have entered the top {top} under at least one metric.",
            len(entered),
            top=top,
            month=since,
            names=name_list([analysis.register.lender_name(lender) for lender in entered], 4),
        )
    shift = order_shift(analysis, month, since=found.previous, one_order=found.one_order)
    return sentences(news, translate(shift) if shift else "")


def movement_labels() -> dict[str, str]:
    """The ways in which credit moves, by the ``event`` of a :class:`Movement`."""
    return {
        "new": _("New borrowers"),
        "rose": _("Debts that rose"),
        "fell": _("Debts that fell"),
        "lost": _("Borrowers that left"),
    }


def movement_sentence(analysis: Analysis, moved: Movement) -> str:
    """The change in all credit, and the borrower whose debt changed most."""
    whole = _(
        "Since {month}, credit has gone from {before} to {after} ({change}).",
        month=month_name(moved.since),
        before=money(moved.before),
        after=money(moved.after),
        change=percent(moved.after / moved.before - 1, signed=True),
    )
    if moved.borrowers.empty:
        return whole
    first = moved.borrowers.iloc[0]
    most = _(
        "The largest change was in the debt of {name}: {change}.",
        name=name_list([analysis.register.borrower_name(first.borrower)]),
        change=signed_money(first.change),
    )
    every = _("This counts every loan, whatever the minimum debt.")
    return sentences(whole, most, every if analysis.settings.min_debt else "")


def worded_events(analysis: Analysis, events: pd.DataFrame) -> pd.DataFrame:
    words = {
        "entered": _("Joined the leaders"),
        "left": _("Left the leaders"),
        "rose": _("Rose"),
        "fell": _("Fell"),
    }
    return with_names(analysis, events).assign(
        what=events.event.map(words), label=events.metric.map(metric_label)
    )


def event_columns() -> list[Column]:
    return [
        Column("what", _("What happened")),
        Column("label", _("Metric")),
        Column("before", _("Rank before"), number),
        Column("after", _("Rank now"), number),
    ]
