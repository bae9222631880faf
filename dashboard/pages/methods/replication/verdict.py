"""Whether the paper's result holds, and whether it is just size."""

from dash import html

from core.questions.verdict import LEAST_LEAD, Verdict, compared_tops, lead_by_top, verdict
from dashboard.components.cards import chart_card, footnote, pending, sentences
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
        "The paper finds that the lenders chosen by its two adjusted metrics cause the "
        "most contagion, and more than those chosen by the three traditional metrics."
    )
    others = html.A(
        _("See what happens if more or fewer lenders fail."),
        href=page.view.href(tab="size", part="tops"),
    )
    detail = footnote(sentences(claim, translate(found.detail) if found.detail else ""))
    more = None if page.view.text("tab") == "size" else html.P(others, className="note")
    return html.Div([answer(page, translate(found.finding)), detail, more], id="verdict")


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
        _("Contagion against the size of the shock"),
        size_plot_note(page.k),
        size_plot(found.table, page.month, width=1050),
        click=Click(page.view.href(), "month"),
    )
    table = table_card(
        page,
        "excess-table",
        _("Contagion beyond size in {month}", month=month_name(page.month)),
        _(
            "The last column is usually below zero, because part of a shock to a few "
            "lenders comes back to lenders that have already failed. What matters is how "
            "the metrics compare."
        ),
        now.assign(label=now.metric.map(metric_label)),
        [
            Column("label", _("Metric")),
            *share_columns(),
            Column("excess", _("Beyond size"), points),
        ],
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
            "The lead is how much more contagion the adjusted metrics find than the "
            "traditional metrics, on average over the months. The gap between the lines is "
            "due only to the size of the shock. Click a point to fail that many lenders."
        ),
        lead_plot(leads, page.k),
        click=Click(page.view.href(), "k"),
    )
    outcomes = {"holds": _("Holds"), "partly": _("Holds in part"), "fails": _("Does not hold")}
    columns = [
        Column(
            "top", _("Number of lenders"), number, link=lambda row: page.view.href(k=row["top"])
        ),
        Column("credit_share", _("Credit held by as many of the largest"), percent),
        Column("lead", _("Lead"), points),
        Column("excess_lead", _("Lead beyond size"), points),
        Column("months_first", _("Months in first place"), number),
        Column("months", _("Months tested"), number),
        Column("outcome", _("The paper's result")),
    ]
    shown = leads.assign(outcome=leads.outcome.map(outcomes))
    title = _("Does the result hold if more or fewer lenders fail?")
    rule = _(
        "The result holds if an adjusted metric comes first in every month and the lead "
        "is {least} points or more. It holds in part if only one of the two is true.",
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
