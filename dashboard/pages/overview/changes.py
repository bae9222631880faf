"""The tab of changes since the date compared with."""

import pandas as pd

from core.questions.changes import (
    DEPTH,
    LEAST_MOVE,
    watch_list,
)
from dashboard.components.cards import empty, lead, sentences, without_earlier
from dashboard.components.comparing import order_control, since_control
from dashboard.components.controls import k_field, toolbar
from dashboard.components.grid import grid_card
from dashboard.components.marks import signed_metric, thin_note
from dashboard.components.tables import Column, lender_column, table_card
from dashboard.language import _, month_name, number
from dashboard.page import Node, Page
from dashboard.pages.overview.movement import credit_movement
from dashboard.sections.changes import changes_sentence, event_columns, worded_events
from dashboard.sections.parts import answer


def changes_tab(page: Page) -> Node:
    if page.earlier_date is None:
        first = _("The data has nothing earlier than {month}.", month=month_name(page.month))
        return [lead(first), without_earlier(page)]
    controls = toolbar(since_control(page), order_control(page))
    return [controls, *credit_movement(page), *(_ranks(page) if page.previous_month else [])]


def _ranks(page: Page) -> list[Node]:
    found = watch_list(
        page.analysis, page.month, top=page.k, since=page.previous_month, one_order=page.one_order
    )
    opening = [
        answer(page, changes_sentence(page.analysis, page.month, found, page.k)),
        toolbar(k_field(page)),
    ]
    rule = _(
        "A lender is listed if it entered or left the top {top} under some metric, or moved "
        "{places} places or more within, into or out of the top {depth}.",
        top=page.k,
        places=LEAST_MOVE,
        depth=max(DEPTH, page.k),
    )
    if found.events.empty:
        return [*opening, empty(_("No lender's rank moved much"), rule)]
    notable, events = (_signed(page, table) for table in (found.by_lender(), found.events))
    which = _("Each is shown with its most notable move.")
    lenders = table_card(
        page,
        "watch-list",
        _("Lenders whose rank moved"),
        sentences(rule, which, thin_note(events.label)),
        notable,
        [
            lender_column(page),
            *event_columns(),
            Column("metrics", _("Metrics that show it"), number),
        ],
    )
    columns = [lender_column(page), *event_columns()]
    return [
        *opening,
        lenders,
        grid_card(page, "events", _("Every move, metric by metric"), "", events, columns),
    ]


def _signed(page: Page, events: pd.DataFrame) -> pd.DataFrame:
    labels = [signed_metric(page, *one) for one in zip(events.metric, events.lender, strict=True)]
    return worded_events(page.analysis, events).assign(label=labels)
