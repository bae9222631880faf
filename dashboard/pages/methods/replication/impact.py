"""`/impact`: which metric's top lenders do the most harm (Figure 9, Appendices C and D)."""

from collections import Counter
from dataclasses import replace
from statistics import fmean

import pandas as pd

from core.centrality.metrics import METRICS
from core.errors import message
from core.stress.debtrank import Impact
from core.stress.model import DebtRank, StressModel
from dashboard.components.cards import chart_card, lead, pending, tabbed, without_history
from dashboard.components.controls import k_field, segments, span_control, toolbar
from dashboard.components.grid import grid_card
from dashboard.components.impact import channel_control, impact_columns, impact_row
from dashboard.components.keys import family_key
from dashboard.components.links import Click
from dashboard.components.tables import Column, table_card
from dashboard.figures.series import DASHES, Line, over_time
from dashboard.figures.stress import impact_bars
from dashboard.figures.theme import axis, metric_colour, metric_label, metric_tick
from dashboard.language import _, month_name, name_list, percent, points
from dashboard.page import Node, Page, Tab
from dashboard.pages.methods.replication.reach import reach_tab
from dashboard.pages.methods.replication.verdict import size_tab, tops_tab, verdict_section

_BOTH = (DebtRank("hypergraph"), DebtRank("bipartite"))


def render(page: Page) -> list[Node]:
    tabs = [
        Tab("metrics", message("By metric"), _by_metric),
        Tab("months", message("Month by month"), _by_month),
        Tab("check", message("Bipartite check"), _check),
        Tab("size", message("Is it just size?"), size_tab),
        Tab("tops", message("By size of the top"), tops_tab),
        Tab("reach", message("Against the worst set"), reach_tab),
    ]
    return [_lead(page), *tabbed(page, tabs)]


def _impacts(page: Page, month: str, model: StressModel | None = None) -> dict[str, Impact]:
    impacts = page.analysis.impacts(month, top=page.k, model=model or page.paper_model)
    for warning in filter(None, (impact.warning for impact in impacts.values())):
        page.view.report(warning)
    return impacts


def _lead(page: Page) -> Node:
    page.rankings()
    impacts = _impacts(page, page.month)

    def winners(measure: str) -> tuple[str, str]:
        best = max(getattr(one, measure) for one in impacts.values())
        names = [metric_label(m) for m, one in impacts.items() if getattr(one, measure) == best]
        return name_list(names, 2), percent(best)

    (amplifier, amplified), (harmful, total) = winners("amplified"), winners("total")
    return lead(
        _(
            "If a metric's top {k} fail in {month}, distress is amplified most under {amplifier} "
            "({amplified} of all credit), and the total is largest under {harmful} ({total}).",
            k=page.k,
            month=month_name(page.month),
            amplifier=amplifier,
            amplified=amplified,
            harmful=harmful,
            total=total,
        )
    )


def _months(page: Page) -> list[str]:
    return list(page.analysis.populated_months()) if page.whole_period else [page.month]


def _means(page: Page, months: list[str], model: StressModel | None = None) -> dict[str, Impact]:
    """Each metric's mean impact over the months that have it, the most amplified first."""
    monthly = [_impacts(page, month, model) for month in months]
    means = {}
    for metric in METRICS:
        if runs := [impacts[metric] for impacts in monthly if metric in impacts]:
            means[metric] = replace(
                runs[-1],
                direct=fmean(run.direct for run in runs),
                amplified=fmean(run.amplified for run in runs),
                total=fmean(run.total for run in runs),
            )
    return dict(sorted(means.items(), key=lambda item: -item[1].amplified))


def _by_metric(page: Page) -> list[Node]:
    months = _months(page)
    controls = toolbar(k_field(page), span_control(page), channel_control(page))
    if len(months) > 1 and (waiting := pending(page, lambda month: _impacts(page, month))):
        return [controls, waiting]
    means = _means(page, months)
    figure = impact_bars(
        [metric_tick(metric) for metric in means],
        list(means.values()),
        [metric_colour(metric) for metric in means],
    )
    note = _(
        "Five giants can amplify less than five mid-sized lenders and still do more harm in "
        "total, so read all three. Figure 9 of the paper."
    )
    chart = chart_card(
        "impacts", _("The impact of each metric's top {k}", k=page.k), note, figure, family_key()
    )
    now, credit = _impacts(page, page.month), float(page.network.credit.sum())
    table = pd.DataFrame(
        {
            "metric": metric,
            "name": metric_label(metric),
            "lenders": "; ".join(page.names(one.lenders)),
        }
        | impact_row(one, credit)
        for metric, one in sorted(now.items(), key=lambda item: -item[1].amplified)
    )
    columns = [
        Column(
            "name",
            _("Metric"),
            link=lambda row: page.view.href(
                "/stress", shock=now[row["metric"]].lenders, level=None, tau=None
            ),
        ),
        Column("shown", _("Lenders that fail")),
        *impact_columns(),
    ]
    listed = table_card(
        page,
        "tops",
        _("Who fails, in {month}", month=month_name(page.month)),
        _("Click a metric to watch its shock spread."),
        table.assign(shown=[name_list(page.names(now[one].lenders), 6) for one in table.metric]),
        columns,
        saved=table,
    )
    return [controls, chart, verdict_section(page), listed]


def _by_month(page: Page) -> list[Node]:
    measures = {"amplified": _("Amplified"), "direct": _("Direct"), "total": _("Total")}
    measure = page.view.choice("measure", measures)
    controls = toolbar(
        k_field(page),
        segments(page, "measure", _("Impact"), measures, measure),
        channel_control(page),
    )
    if waiting := pending(page, lambda month: _impacts(page, month)):
        return [controls, waiting]
    table = pd.DataFrame(
        {"month": month, "metric": metric, "name": metric_label(metric)}
        | impact_row(one, float(page.analysis.network(month).credit.sum()))
        for month in page.analysis.populated_months()
        for metric, one in _impacts(page, month).items()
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
        _("{measure} impact of each metric's top {k}", measure=measures[measure], k=page.k),
        _(
            "As a share of each month's credit. Metrics with the same top lie on one line; click "
            "a name in the legend to hide it. Appendix C of the paper."
        ),
        over_time(lines, percent, axis(tickformat="~%"), height=440, ticks=8),
        click=Click(page.view.href(tab=None), "month"),
    )
    columns = [Column("month", _("Month")), Column("name", _("Metric")), *impact_columns()]
    latest_first = table.sort_values("month", ascending=False, kind="stable")
    return [
        controls,
        without_history(page) or chart,
        grid_card(page, "monthly", _("Month by month"), "", latest_first, columns),
    ]


def _check(page: Page) -> list[Node]:
    months = _months(page)
    controls = toolbar(k_field(page), span_control(page))
    if len(months) > 1 and (
        waiting := pending(page, lambda month: [_impacts(page, month, one) for one in _BOTH])
    ):
        return [controls, waiting]
    hyper, bipartite = (_means(page, months, one) for one in _BOTH)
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
        _("The same shocks on the bipartite network"),
        _(
            "Distress travels through single borrowers here, not through hyperedges. The "
            "amplified impact differs by at most {gap}. Appendix D of the paper.",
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
        Column("direct", _("Direct"), percent),
        Column("amplified_hypergraph", _("Amplified, hypergraph"), percent),
        Column("amplified_bipartite", _("Amplified, bipartite"), percent),
        Column("difference", _("Difference"), _gap),
        Column("total_hypergraph", _("Total, hypergraph"), percent),
        Column("total_bipartite", _("Total, bipartite"), percent),
    ]
    return [
        controls,
        chart,
        table_card(page, "check", _("Hypergraph against bipartite"), "", table, columns),
    ]


def _gap(difference: float) -> str:
    return points(difference, 2)
