"""The briefing's tables, whole and at full precision, with the command line's column names."""

import pandas as pd

from core.centrality.attribution import SPLIT_METRICS
from core.progress import Progress, stage
from core.questions.capital import month_capital
from core.questions.changes import watch_list
from core.questions.explain import explain
from core.questions.exposures import concentration
from core.questions.failures import defaults, failures
from core.questions.scenarios import comparison
from core.questions.stability import sensitivity, variant_table
from core.questions.verdict import verdict
from core.questions.worst import reach
from core.scenarios.named import NamedScenario, Shock
from core.stress.capital import capital_losses
from core.stress.debtrank import Cascade, distress_table
from core.supervision.losses import Losses
from dashboard.language import _
from dashboard.report.chapters.changes import indicators, trend_dates
from dashboard.report.findings import Case, Findings
from dashboard.report.provenance import command, settings
from dashboard.sections.listing import named
from dashboard.sections.overview import answer_table, worded
from dashboard.sections.scenarios import described
from dashboard.sections.size import checked

_SHARES = ("direct", "amplified", "total")

Sheets = dict[str, pd.DataFrame | None]


def every_sheet(found: Findings, progress: Progress) -> dict[str, pd.DataFrame]:
    """All of them, whichever sections were chosen. One whose data is not loaded is left out."""
    analysis, prices = found.analysis, found.analysis.settings.cpi
    tables: Sheets = {
        **_ranks(found, stage(progress, 0, 0.5)),
        **_impacts(found, stage(progress, 0.5, 0.85)),
        **_scenarios(found),
        **_failures(found, stage(progress, 0.85, 1)),
        **_loans(found),
    }
    listed = [*settings(found, resampled=True), (_("Command"), command(found))]
    return {
        **{title: named(analysis, table) for title, table in tables.items() if table is not None},
        _("Who matters"): answer_table(found.overview, worded(analysis, found.overview)),
        **(
            {_("Price index"): pd.DataFrame(prices.items(), columns=["month", "cpi"])}
            if prices
            else {}
        ),
        _("Settings"): pd.DataFrame(listed, columns=["setting", "value"]),
    }


def _ranks(found: Findings, progress: Progress) -> Sheets:
    analysis, month, metric = found.analysis, found.month, found.ranking.metric
    ranks = pd.concat(
        (table := one.to_frame()).assign(metric=name, near_tie=table.lender.isin(one.thin_leads))
        for name, one in analysis.rankings(month).items()
    )
    ranks = named(analysis, ranks)[["metric", "lender", "score", "rank", "name", "near_tie"]]
    drawn, varied = found.intervals(progress), sensitivity(analysis, month, metric, top=found.k)
    return {
        _("Rankings"): ranks,
        _("Why the first lender leads"): _why(found) if metric in SPLIT_METRICS else None,
        _("Rank intervals"): drawn.table if drawn else None,
        _("The top under other settings"): variant_table(varied, metric),
    }


def _why(found: Findings) -> pd.DataFrame:
    [first], network = found.ranking.top(1), found.page.network
    parts = explain(found.analysis, found.month, first, found.ranking.metric).now.parts
    owing, lending = zip(*(network.behind(edge) for edge in parts.edge), strict=True)
    return parts.drop(columns="edge").assign(
        lender=first,
        largest_borrowers=["; ".join(some[:20]) for some in owing],
        lenders=["; ".join(some) for some in lending],
    )


def _impacts(found: Findings, progress: Progress) -> Sheets:
    judged = verdict(found.analysis, top=found.k, progress=stage(progress, 0, 0.8))
    worst = [
        reach(found.analysis, found.month, found.k, "total", progress=stage(progress, 0.8, 0.9)),
        reach(found.analysis, found.month, found.k, "amplified", progress=stage(progress, 0.9, 1)),
    ]
    return {
        _("Impact"): judged.table,
        _("The worst set"): pd.DataFrame(
            {
                "objective": one.worst.objective,
                "lenders": "; ".join(one.worst.cascade.lenders),
                "exhaustive": one.worst.exhaustive,
                **{share: getattr(one.worst.cascade, share) for share in _SHARES},
            }
            for one in worst
        ),
        _("Against the worst set"): pd.concat(
            one.table.assign(objective=one.worst.objective) for one in worst
        ),
    }


def _scenarios(found: Findings) -> Sheets:
    """``Scenarios`` has the figures of shocks, and ``Scenarios compared`` those of both kinds."""
    title = _("If the top {count} fail", count=found.k)
    top = Shock(found.ranking.top(found.k), loss_rate=found.loss_rate)
    cases = {title: found.case(described(found.page, NamedScenario(title, top)))}
    cases |= {_("Scenario {number}", number=n): one for n, one in enumerate(found.cases, start=1)}
    shocks = []
    for title, case in cases.items():
        if isinstance(cascade := case.outcome.result, Cascade):
            size = checked(found.analysis, found.month, cascade, found.seed)
            shocks.append(
                {
                    "scenario": title,
                    "lenders": "; ".join(cascade.lenders),
                    "network": cascade.model.channel,
                    "transmission": cascade.model.transmission,
                    **{share: getattr(cascade, share) for share in _SHARES},
                    "rounds": cascade.rounds,
                    "converged": cascade.converged,
                    "size_benchmark": size.benchmark,
                    "excess": size.excess,
                    "percentile": size.percentile,
                }
            )
    runs = [(one.chosen.name, one.chosen.scenario, one.outcome) for one in cases.values()]
    compared = comparison(found.analysis, runs).assign(
        sheet=list(cases), assumptions=[one.chosen.assumptions for one in cases.values()]
    )
    needs = [
        one.capital.result.worst_first().assign(scenario=title)
        for title, one in cases.items()
        if found.has_capital and one.capital and isinstance(one.capital.result, Losses)
    ]
    return {
        _("Scenarios"): pd.DataFrame(shocks),
        _("Scenarios compared"): compared,
        _("Capital needed"): pd.concat(needs) if needs else None,
        **{title: _hit_lenders(found, case) for title, case in cases.items()},
    }


def _hit_lenders(found: Findings, case: Case) -> pd.DataFrame | None:
    """Every lender in a scenario, against its capital where it has a figure."""
    result, network = case.outcome.result, found.page.network
    if not isinstance(result, Cascade):
        return result.worst_first() if result else None
    hit = distress_table(network, result)
    if capital := month_capital(found.analysis, found.month):
        losses = capital_losses(network, result, capital, case.chosen.scenario.loss_rate)
        hit = hit.merge(losses.table.drop(columns=["distress", "shocked"]), how="left")
    return hit


def _failures(found: Findings, progress: Progress) -> Sheets:
    analysis, month, page = found.analysis, found.month, found.page
    alone = failures(analysis, month, progress=stage(progress, 0, 0.8))
    firms = defaults(analysis, month, progress=stage(progress, 0.8, 1)).table
    watch = watch_list(
        analysis, month, top=found.k, since=page.previous_month, one_order=page.one_order
    )
    return {
        _("Each lender failing alone"): alone.to_frame(),
        _("Borrowers in default"): firms.assign(name=firms.borrower.map(page.borrower_name)),
        _("Watch list"): watch.events,
    }


def _loans(found: Findings) -> Sheets:
    dates = sorted({*trend_dates(found), *found.earlier})
    trend = {one.key: [one.value(date) for date in dates] for one in indicators(found)}
    measured = concentration(found.analysis, found.month, loss_rate=found.loss_rate)
    return {
        _("Key figures"): pd.DataFrame({"month": dates, **trend}),
        _("Common exposures"): measured.borrowers if found.has_capital else None,
        _("Large exposures"): measured.exposures if found.has_capital else None,
        _("Non-performing credit"): found.quality.lenders if found.quality else None,
    }
