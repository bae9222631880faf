"""Whether the paper's result holds, and whether it is just size."""

from dash import html

from core.questions.verdict import LEAST_LEAD, Verdict, compared_tops, lead_by_top, verdict
from dashboard.components.cards import chart_card, pending
from dashboard.components.controls import k_field, toolbar
from dashboard.components.impact import channel_control
from dashboard.components.links import Click
from dashboard.components.tab_parts import tab_parts
from dashboard.components.tables import Column, table_card
from dashboard.figures.size import lead_plot, size_plot
from dashboard.figures.theme import metric_label
from dashboard.language import _, month_name, number, percent, points, translate
from dashboard.page import Node, Page
from dashboard.pages.methods.replication.reach import reach_part
from dashboard.sections.parts import answer, share_columns
from dashboard.sections.size import size_plot_note


def verdict_section(page: Page) -> Node:
    return _waiting(page) or _judged(page, _verdict(page))


def _judged(page: Page, found: Verdict) -> Node:
    claim = _(
        "The paper finds that the top lenders of its two adjusted metrics amplify a shock "
        "most. The traditional three are Borrowers, Credit and Eigenvector."
    )
    others = html.A(_("See other sizes of the top."), href=page.view.href(tab="size", part="tops"))
    note: Node = [claim] if page.view.text("tab") == "size" else [claim, " ", others]
    return html.Div([answer(page, translate(found.sentence)), html.P(note, className="note")])


def size_tab(page: Page) -> Node:
    controls = toolbar(k_field(page), channel_control(page))
    if bar := _waiting(page):
        return [controls, bar]
    return [controls, *tab_parts(page, size=_against_size, tops=_by_top, reach=reach_part)]


def _against_size(page: Page) -> Node:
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
    return [_judged(page, found), plot, table]


def _by_top(page: Page) -> Node:
    analysis, model = page.analysis, page.paper_model
    tops = compared_tops(analysis, page.k)
    if bar := pending(
        page, lambda month: [analysis.impacts(month, top=k, model=model) for k in tops]
    ):
        return bar
    leads = lead_by_top(analysis, tops, model=model)
    if leads.empty:
        return None
    plot = chart_card(
        "lead-plot",
        _("The lead depends on how many lenders fail"),
        _(
            "How much more the adjusted metrics' top amplifies than the traditional three's, on "
            "average over the months. The gap between the lines is only the size of the shock. "
            "Click a point to choose that top."
        ),
        lead_plot(leads, page.k),
        click=Click(page.view.href(), "k"),
    )
    outcomes = {"holds": _("Holds"), "partly": _("Holds in part"), "fails": _("Does not hold")}
    columns = [
        Column(
            "top", _("Number of lenders"), number, link=lambda row: page.view.href(k=row["top"])
        ),
        Column("credit_share", _("Held by the largest"), percent),
        Column("lead", _("Lead"), points),
        Column("excess_lead", _("What is left after size"), points),
        Column("months_first", _("Months in first place"), number),
        Column("months", _("Months tested"), number),
        Column("outcome", _("The paper's result")),
    ]
    shown = leads.assign(outcome=leads.outcome.map(outcomes))
    title = _("The verdict for each size of the top")
    rule = _(
        "The result holds if an adjusted metric is first in every month and the lead is {least} "
        "points or more. It holds in part if only one of the two is so.",
        least=number(100 * LEAST_LEAD),
    )
    return [
        plot,
        table_card(page, "leads", title, rule, shown, columns, saved=leads),
    ]


def _waiting(page: Page) -> Node:
    top, model = page.k, page.paper_model
    return pending(page, lambda month: page.analysis.impacts(month, top=top, model=model))


def _verdict(page: Page) -> Verdict:
    return verdict(page.analysis, top=page.k, model=page.paper_model)
