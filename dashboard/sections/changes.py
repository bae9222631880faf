"""What is changing?"""

import pandas as pd

from core.analysis import Analysis
from core.questions.changes import (
    DEPTH,
    LEAST_MOVE,
    WatchList,
    hyperedge_persistence,
    order_shift,
    watch_list,
)
from dashboard.components.cards import chart_card, empty, pending, row, sentences, without_earlier
from dashboard.components.controls import k_field, toolbar
from dashboard.components.grid import grid_card
from dashboard.components.links import Click
from dashboard.components.marks import shift_note, signed_metric, thin_note
from dashboard.components.tables import Column, lender_column, table_card
from dashboard.figures.persistence import survival_curve, turnover_bars
from dashboard.figures.theme import metric_label
from dashboard.language import _, month_name, name_list, number, percent
from dashboard.page import Node, Page
from dashboard.sections.parts import answer, with_names


def watch_sentence(analysis: Analysis, month: str, found: WatchList, top: int) -> str:
    if found.previous is None:
        return _("There is no earlier month to compare with.")
    entered = found.events[found.events.event == "entered"].lender.unique()
    since = month_name(found.previous)
    news = _("No lender has entered any metric's top {top} since {month}.", top=top, month=since)
    if len(entered):
        news = _(
            "New in some metric's top {top} since {month}: {names}.",
            top=top,
            month=since,
            names=name_list([analysis.register.lender_name(lender) for lender in entered], 4),
        )
    return sentences(news, shift_note(order_shift(analysis, month)))


def worded_events(analysis: Analysis, events: pd.DataFrame) -> pd.DataFrame:
    words = {
        "entered": _("Entered the top"),
        "left": _("Left the top"),
        "rose": _("Rose"),
        "fell": _("Fell"),
    }
    return with_names(analysis, events).assign(
        what=events.event.map(words), label=events.metric.map(metric_label)
    )


def event_columns() -> list[Column]:
    return [
        Column("what", _("Event")),
        Column("label", _("Metric")),
        Column("before", _("Rank before"), number),
        Column("after", _("Rank now"), number),
    ]


def watch_tab(page: Page) -> Node:
    found = watch_list(page.analysis, page.month, top=page.k)
    if found.previous is None:
        return without_earlier(page)
    opening = [
        answer(page, watch_sentence(page.analysis, page.month, found, page.k)),
        toolbar(k_field(page)),
    ]
    rule = _(
        "Lenders that entered or left a metric's top {top}, or moved {places} places or more in or "
        "out of its first {depth}.",
        top=page.k,
        places=LEAST_MOVE,
        depth=max(DEPTH, page.k),
    )
    if found.events.empty:
        return [*opening, empty(_("Nobody to watch this month"), rule)]
    notable, events = (_signed(page, table) for table in (found.by_lender(), found.events))
    which = _("Each is shown with its most notable event.")
    lenders = table_card(
        page,
        "watch-list",
        _("Watch list"),
        sentences(rule, which, thin_note(events.label)),
        notable,
        [lender_column(page), *event_columns(), Column("metrics", _("Metrics that agree"), number)],
    )
    columns = [lender_column(page), *event_columns()]
    return [*opening, lenders, grid_card(page, "events", _("Every event"), "", events, columns)]


def _signed(page: Page, events: pd.DataFrame) -> pd.DataFrame:
    labels = [signed_metric(page, *one) for one in zip(events.metric, events.lender, strict=True)]
    return worded_events(page.analysis, events).assign(label=labels)


def persistence_tab(page: Page) -> Node:
    if bar := pending(page, page.analysis.topology):
        return bar
    found = hyperedge_persistence(page.analysis)
    if found.survival.empty:
        remedy = _("This needs two months with shared borrowers. Import another month.")
        return empty(_("Nothing to compare with"), remedy)
    sentence = _(
        "From one reporting date to the next, {share} of the hyperedges keep exactly the "
        "same lenders. They hold {credit} of the shared credit, on average.",
        share=percent(found.survival.share.iloc[0], 0),
        credit=percent(found.turnover.persisted_credit.mean(), 0),
    )
    turnover = chart_card(
        "turnover",
        _("Hyperedges that persist, appear and dissolve"),
        _("A hyperedge that gains or loses a lender dissolves, and another appears."),
        turnover_bars(found.turnover),
        click=Click(page.view.href(), "month"),
    )
    survival = chart_card(
        "survival",
        _("How long they last"),
        _("The share of hyperedges that are still there, without a break."),
        survival_curve(found.survival),
    )
    table = found.turnover.iloc[::-1]
    months = table_card(
        page,
        "turnover-table",
        _("Month by month"),
        _("The latest months. The saved file has them all."),
        table.assign(label=table.month.map(month_name)),
        [
            Column("label", _("Month")),
            Column("hyperedges", _("Hyperedges"), number),
            Column("persisted", _("Persisted"), number),
            Column("appeared", _("Appeared"), number),
            Column("dissolved", _("Dissolved"), number),
            Column("persisted_credit", _("Credit in those that persisted"), percent),
        ],
        rows=6,
    )
    return [answer(page, sentence), row(turnover, survival, split="wide-first"), months]
