"""The briefing's tables, whole and at full precision, with the command line's column names."""

import pandas as pd

from core.questions.stability import variant_table
from dashboard.language import _
from dashboard.report.findings import Findings
from dashboard.report.provenance import command, settings
from dashboard.report.sections import hit_lenders
from dashboard.sections.parts import with_names

_SHARES = ("direct", "amplified", "total")


def sheets(found: Findings) -> dict[str, pd.DataFrame]:
    analysis = found.analysis
    ranks = [one.to_frame().assign(metric=name) for name, one in found.rankings.items()]
    cases = {_("If the top {count} fail", count=found.k): found.top}
    cases |= {_("Scenario {number}", number=n): one for n, one in enumerate(found.cases, start=1)}
    defaults, prices = found.defaults.table, analysis.settings.cpi
    tables = {
        _("Rankings"): pd.concat(ranks)[["metric", "lender", "score", "rank"]],
        _("Why the first"): _why(found),
        _("Rank intervals"): found.intervals.table if found.intervals else None,
        _("The top under other settings"): variant_table(found.sensitivity, found.ranking.metric),
        _("Impact"): found.verdict.table,
        _("The worst set"): pd.DataFrame(
            {
                "objective": one.worst.objective,
                "lenders": "; ".join(one.worst.cascade.lenders),
                "exhaustive": one.worst.exhaustive,
                **{share: getattr(one.worst.cascade, share) for share in _SHARES},
            }
            for one in found.worst
        ),
        _("Against the worst set"): pd.concat(
            one.table.assign(objective=one.worst.objective) for one in found.worst
        ),
        _("Scenarios"): pd.DataFrame(
            {
                "scenario": title,
                "lenders": "; ".join(case.cascade.lenders),
                "network": case.scenario.model.channel,
                "transmission": case.scenario.model.transmission,
                **{share: getattr(case.cascade, share) for share in _SHARES},
                "rounds": case.cascade.rounds,
                "converged": case.cascade.converged,
                "size_benchmark": case.size.benchmark,
                "excess": case.size.excess,
                "percentile": case.size.percentile,
            }
            for title, case in cases.items()
        ),
        **{title: hit_lenders(found, case) for title, case in cases.items()},
        _("Each lender failing alone"): found.failures.to_frame(),
        _("Borrowers in default"): defaults.assign(
            name=defaults.borrower.map(analysis.register.borrower_name)
        ),
        _("Watch list"): found.watch.events,
        _("Price index"): pd.DataFrame(prices.items(), columns=["month", "cpi"])
        if prices
        else None,
        _("Settings"): pd.DataFrame(
            [*settings(found), (_("Command"), command(found))], columns=["setting", "value"]
        ),
    }
    return {
        title: with_names(analysis, table) if "lender" in table else table
        for title, table in tables.items()
        if table is not None
    }


def _why(found: Findings) -> pd.DataFrame | None:
    if found.explanation is None:
        return None
    network, parts = found.analysis.network(found.month), found.explanation.now.parts
    owing, lending = zip(*(network.behind(edge) for edge in parts.edge), strict=True)
    return parts.drop(columns="edge").assign(
        lender=found.explanation.lender,
        largest_borrowers=["; ".join(some[:20]) for some in owing],
        lenders=["; ".join(some) for some in lending],
    )
