"""The tab that repeats the comparison in every month, and firm by firm (Appendices C and D)."""

from collections import Counter

import pandas as pd

from core.centrality.metrics import METRICS
from core.stress.model import DebtRank
from dashboard.components.cards import chart_card, pending, without_history
from dashboard.components.controls import k_field, segments, span_control, toolbar
from dashboard.components.grid import grid_card
from dashboard.components.impact import channel_control, impact_columns, impact_row
from dashboard.components.keys import family_key
from dashboard.components.links import Click
from dashboard.components.tab_parts import tab_parts
from dashboard.components.tables import Column, table_card
from dashboard.figures.series import DASHES, Line, over_time
from dashboard.figures.stress import impact_bars
from dashboard.figures.theme import axis, metric_colour, metric_label, metric_tick
from dashboard.language import _, percent, points
from dashboard.page import Node, Page
from dashboard.pages.methods.replication.impact import chosen_months, impacts_of, mean_impacts

_BOTH = (DebtRank("hypergraph"), DebtRank("bipartite"))


def checks_tab(page: Page) -> list[Node]:
    return [toolbar(k_field(page)), *tab_parts(page, months=_by_month, bipartite=_check)]


def _by_month(page: Page) -> list[Node]:
    measures = {
        "amplified": _("Contagion"),
        "direct": _("Direct hit"),
        "total": _("Total affected"),
    }
    measure = page.view.choice("measure", measures)
    controls = toolbar(
        segments(page, "measure", _("Show"), measures, measure),
        channel_control(page),
    )
    if waiting := pending(page, lambda month: impacts_of(page, month)):
        return [controls, waiting]
    table = pd.DataFrame(
        {"month": month, "metric": metric, "name": metric_label(metric)}
        | impact_row(one, float(page.analysis.network(month).credit.sum()))
        for month in page.analysis.populated_months()
        for metric, one in impacts_of(page, month).items()
    )
    series = table.pivot(index="month", columns="metric", values=measure)
    seen: Counter[str] = Counter()
    lines = []
    for metric in (name for name in METRICS if name in series):
        family = metric_colour(metric)
        lines.append(
            Line(
                metric_label(metric),
                series[metric],
                metric_colour(metric),
                DASHES[seen[family] % len(DASHES)],
            )
        )
        seen[family] += 1
    chart = chart_card(
        "impact-series",
        _(
            "{measure} in each month, if the top {k} of each metric fail",
            measure=measures[measure],
            k=page.k,
        ),
        _(
            "Each line is a share of that month's credit. Metrics that choose the same "
            "lenders lie on one line. Click a name in the legend to hide it."
        ),
        over_time(lines, percent, axis(tickformat="~%"), height=440, ticks=8),
        click=Click(page.view.href(tab="impact"), "month"),
    )
    columns = [Column("month", _("Month")), Column("name", _("Metric")), *impact_columns()]
    latest_first = table.sort_values("month", ascending=False, kind="stable")
    return [
        controls,
        without_history(page) or chart,
        grid_card(page, "monthly", _("Month by month"), "", latest_first, columns),
    ]


def _check(page: Page) -> list[Node]:
    months = chosen_months(page)
    controls = toolbar(span_control(page))
    if len(months) > 1 and (
        waiting := pending(page, lambda month: [impacts_of(page, month, one) for one in _BOTH])
    ):
        return [controls, waiting]
    hyper, bipartite = (mean_impacts(page, months, one) for one in _BOTH)
    table = pd.DataFrame(
        (
            metric,
            metric_label(metric),
            one.direct,
            hyper[metric].amplified,
            one.amplified,
            one.amplified - hyper[metric].amplified,
            hyper[metric].total,
            one.total,
        )
        for metric, one in bipartite.items()
    ).set_axis(
        [
            "metric",
            "name",
            "direct",
            "amplified_hypergraph",
            "amplified_bipartite",
            "difference",
            "total_hypergraph",
            "total_bipartite",
        ],
        axis=1,
    )
    chart = chart_card(
        "bipartite-impacts",
        _("The same failures, spreading firm by firm"),
        _(
            "Here distress travels firm by firm, on the bipartite network, and not through "
            "groups of co-lenders. That changes contagion by at most {gap}.",
            gap=_gap(table.difference.abs().max()).lstrip("+"),
        ),
        impact_bars(
            [metric_tick(m) for m in bipartite],
            list(bipartite.values()),
            [metric_colour(m) for m in bipartite],
        ),
        family_key(),
    )
    columns = [
        Column("name", _("Metric")),
        Column("direct", _("Direct hit"), percent),
        Column("amplified_hypergraph", _("Contagion through groups"), percent),
        Column("amplified_bipartite", _("Contagion firm by firm"), percent),
        Column("difference", _("Difference"), _gap),
        Column("total_hypergraph", _("Total through groups"), percent),
        Column("total_bipartite", _("Total firm by firm"), percent),
    ]
    return [
        controls,
        chart,
        table_card(page, "check", _("Through groups, or firm by firm"), "", table, columns),
    ]


def _gap(difference: float) -> str:
    return points(difference, 2)
