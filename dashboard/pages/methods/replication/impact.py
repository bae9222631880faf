"""The tab on which each metric's top lenders fail (Figure 9 of the paper)."""

from dataclasses import replace
from statistics import fmean

import pandas as pd

from core.centrality.metrics import METRICS
from core.stress.debtrank import Impact
from core.stress.model import StressModel
from dashboard.components.cards import chart_card, lead, pending
from dashboard.components.controls import k_field, span_control, toolbar
from dashboard.components.impact import channel_control, impact_columns, impact_row
from dashboard.components.keys import family_key
from dashboard.components.tables import Column, table_card
from dashboard.figures.stress import impact_bars
from dashboard.figures.theme import metric_colour, metric_label, metric_tick
from dashboard.language import _, month_name, name_list, percent
from dashboard.page import Node, Page
from dashboard.pages.methods.replication.verdict import verdict_section


def impacts_of(page: Page, month: str, model: StressModel | None = None) -> dict[str, Impact]:
    impacts = page.analysis.impacts(month, top=page.k, model=model or page.paper_model)
    for warning in filter(None, (impact.warning for impact in impacts.values())):
        page.view.report(warning)
    return impacts


def opening(page: Page) -> Node:
    page.rankings()
    impacts = impacts_of(page, page.month)

    def winners(measure: str) -> tuple[str, str]:
        best = max(getattr(one, measure) for one in impacts.values())
        metrics = [metric for metric, one in impacts.items() if getattr(one, measure) == best]
        names = [f"“{metric_label(metric)}”" for metric in metrics]
        return name_list(names, 2), percent(best)

    (amplifier, amplified), (harmful, total) = winners("amplified"), winners("total")
    return lead(
        _(
            "If each metric's top {k} fail in {month}, those chosen by {amplifier} cause "
            "the most contagion: {amplified} of all credit. Those chosen by {harmful} "
            "affect the most in total: {total}.",
            k=page.k,
            month=month_name(page.month),
            amplifier=amplifier,
            amplified=amplified,
            harmful=harmful,
            total=total,
        )
    )


def chosen_months(page: Page) -> list[str]:
    return list(page.analysis.populated_months()) if page.whole_period else [page.month]


def mean_impacts(
    page: Page, months: list[str], model: StressModel | None = None
) -> dict[str, Impact]:
    """Each metric's mean impact over the months that have it, the most amplified first."""
    monthly = [impacts_of(page, month, model) for month in months]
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


def impact_tab(page: Page) -> list[Node]:
    months = chosen_months(page)
    controls = toolbar(k_field(page), span_control(page), channel_control(page))
    if len(months) > 1 and (waiting := pending(page, lambda month: impacts_of(page, month))):
        return [controls, waiting]
    means = mean_impacts(page, months)
    figure = impact_bars(
        [metric_tick(metric) for metric in means],
        list(means.values()),
        [metric_colour(metric) for metric in means],
    )
    note = _(
        "The largest lenders can cause less contagion than mid-sized ones and still do "
        "more harm, because their direct hit is larger. Read the total as well."
    )
    chart = chart_card(
        "impacts", _("If the top {k} of each metric fail", k=page.k), note, figure, family_key()
    )
    now, credit = impacts_of(page, page.month), float(page.network.credit.sum())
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
