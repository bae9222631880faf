"""What it takes to get every number of a briefing again."""

import shlex
from importlib.metadata import version
from urllib.parse import urlencode

from core.scenarios.named import Shock
from dashboard.language import _, current_language
from dashboard.report.findings import Findings
from dashboard.scenario import Scenario
from dashboard.sections.scenarios import Chosen, title
from dashboard.units import unit_name


def settings(found: Findings, *, resampled: bool) -> list[tuple[str, str]]:
    """Values are written as the command line takes them, whatever the language."""
    analysis, chosen, none = found.analysis, found.analysis.settings, _("none")
    months, register = analysis.months, analysis.register
    prices = none
    if chosen.cpi:
        ends = dict.fromkeys([found.month, chosen.base_month or months[-1]])
        prices = ", ".join(f"{month}: {chosen.cpi[month]!r}" for month in ends)
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "pandas"))
    return [
        (_("Data"), register.name),
        (_("Months in the data"), f"{months[0]} – {months[-1]} ({len(months)})"),
        (_("Checksum of the data"), register.checksum),
        (_("Unit of the data"), unit_name() or _("not stated")),
        (_("Month"), found.month),
        (_("Metric"), found.ranking.metric),
        (_("Number of lenders"), str(found.k)),
        (_("Minimum debt"), repr(chosen.min_debt) if chosen.min_debt else none),
        (_("Price index, this month and base month"), prices),
        (_("Largest group counted"), str(analysis.uplift_order() or none)),
        (_("Subgroup size"), str(analysis.projection_order(found.month) or none)),
        (_("Resamples"), str(found.resamples) if resampled else none),
        (_("Seed"), str(found.seed)),
        (_("Loss rate"), repr(found.loss_rate)),
        (_("Version"), f"hypercredit {version('hypercredit')} ({libraries})"),
    ]


def command(found: Findings) -> str:
    """Words in capitals stand for the reader's own files. The author's words are left out."""
    chosen, register = found.analysis.settings, found.analysis.register
    options: list[tuple[str, object]] = [
        ("data", None if register.synthetic else "SOURCE"),
        ("currency", None if register.synthetic else register.currency),
        ("scale", None if register.scale == 1 else f"{register.scale:.15g}"),
        ("month", found.month),
        ("since", found.page.previous_month),
        ("metric", found.ranking.metric),
        ("top", found.k),
        ("min-debt", chosen.min_debt),
        ("cpi", "FILE" if chosen.cpi else None),
        ("base-month", chosen.base_month),
        ("uplift-order", chosen.uplift_order),
        ("projection-order", chosen.projection_order),
        ("seed", found.seed),
        ("loss-rate", found.loss_rate),
        *(("scenario", _written(found, one)) for one in found.chosen),
        *(("section", key) for key in found.page.view.texts("section")),
        ("language", current_language()),
        ("out", "briefing.pdf"),
    ]
    given = [word for name, value in options if value is not None for word in (f"--{name}", value)]
    flags = [] if found.page.one_order else ["--own-orders"]
    return shlex.join(["hypercredit", "report", *flags, *map(str, given)])


def _written(found: Findings, chosen: Chosen) -> str:
    """A scenario as its link writes it, unless only a file can hold its name or its parts."""
    scenario = chosen.scenario
    if chosen.name != title(found.page, scenario) or scenario.loss_rate != found.loss_rate:
        return "SCENARIO.json"
    if isinstance(scenario, Shock):
        pin = Scenario(scenario.levels, scenario.model).pin()
        return pin if scenario.of == "lender" else "SCENARIO.json"
    from dashboard.sections.loss_scenario import parameters

    return "SCENARIO.json" if scenario.rates else urlencode(parameters(scenario), doseq=True)
