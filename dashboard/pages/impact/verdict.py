"""Whether the paper's result holds, and whether it is just size."""

from dash import html

from core.questions.verdict import Verdict, verdict
from dashboard.components.cards import chart_card, pending
from dashboard.components.controls import k_field, toolbar
from dashboard.components.impact import channel_control
from dashboard.components.links import Click
from dashboard.components.tables import Column, table_card
from dashboard.figures.size import size_plot
from dashboard.figures.theme import metric_label
from dashboard.language import _, month_name, points, translate
from dashboard.page import Node, Page
from dashboard.sections.parts import answer, share_columns
from dashboard.sections.size import size_plot_note


def verdict_section(page: Page) -> Node:
    return _waiting(page) or _judged(page, _verdict(page))


def _judged(page: Page, found: Verdict) -> Node:
    claim = _(
        "The paper finds that the top lenders of its two adjusted metrics amplify a shock "
        "most. The traditional three are Borrowers, Credit and Eigenvector."
    )
    return html.Div([answer(page, translate(found.sentence)), html.P(claim, className="note")])


def size_tab(page: Page) -> Node:
    controls = toolbar(k_field(page), channel_control(page))
    if bar := _waiting(page):
        return [controls, bar]
    found = _verdict(page)
    page.analysis.network(page.month)  # A month that the threshold empties says so.
    now = found.table[found.table.month == page.month]
    plot = chart_card(
        "size-plot",
        _("Amplified against direct impact"),
        size_plot_note(page.k),
        size_plot(found.table, page.month, width=1050),
        click=Click(page.view.href(), "month"),
    )
    table = table_card(
        page,
        "excess-table",
        _("Excess in {month}", month=month_name(page.month)),
        _(
            "A shock that falls on few lenders loses distress to their own loans, so its excess is "
            "usually negative. Compare the metrics with one another."
        ),
        now.assign(label=now.metric.map(metric_label)),
        [Column("label", _("Metric")), *share_columns(), Column("excess", _("Excess"), points)],
    )
    return [_judged(page, found), controls, plot, table]


def _waiting(page: Page) -> Node:
    top, model = page.k, page.paper_model
    return pending(page, lambda month: page.analysis.impacts(month, top=top, model=model))


def _verdict(page: Page) -> Verdict:
    return verdict(page.analysis, top=page.k, model=page.paper_model)
