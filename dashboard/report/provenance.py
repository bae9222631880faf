"""The briefing's last section: what it takes to get every number again."""

import shlex
from importlib.metadata import version

from dashboard.language import _, current_language, translate
from dashboard.report.blocks import Block, Section, Table, Text
from dashboard.report.findings import Findings
from dashboard.units import unit_name

_MOST_WARNINGS = 12


def settings(found: Findings) -> list[tuple[str, str]]:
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
        (_("Top k"), str(found.k)),
        (_("Minimum debt"), repr(chosen.min_debt) if chosen.min_debt else none),
        (_("Price index, this month and base month"), prices),
        (_("Uplift order"), str(analysis.uplift_order() or none)),
        (_("Projection order"), str(analysis.projection_order(found.month) or none)),
        (_("Resamples"), str(found.intervals.resamples) if found.intervals else none),
        (_("Seed"), str(found.seed)),
        (_("Loss rate"), repr(found.loss_rate)),
        (_("Version"), f"hypercredit {version('hypercredit')} ({libraries})"),
    ]


def command(found: Findings) -> str:
    chosen, register = found.analysis.settings, found.analysis.register
    options: list[tuple[str, object]] = [
        ("data", None if register.synthetic else "SOURCE"),
        ("currency", None if register.synthetic else register.currency),
        ("scale", None if register.scale == 1 else f"{register.scale:.15g}"),
        ("month", found.month),
        ("since", found.watch.previous),
        ("metric", found.ranking.metric),
        ("top", found.k),
        ("min-debt", chosen.min_debt),
        ("cpi", "FILE" if chosen.cpi else None),
        ("base-month", chosen.base_month),
        ("uplift-order", chosen.uplift_order),
        ("projection-order", chosen.projection_order),
        ("seed", found.seed),
        ("loss-rate", found.loss_rate),
        *(("scenario", case.scenario.pin()) for case in found.cases),
        ("language", current_language()),
        ("out", "briefing.pdf"),
    ]
    given = [word for name, value in options if value is not None for word in (f"--{name}", value)]
    flags = [] if found.one_order else ["--own-orders"]
    return shlex.join(["hypercredit", "report", *flags, *map(str, given)])


def data_warnings(found: Findings) -> list[Section]:
    """What the import flagged, so that the committee reads the figures with it in mind."""
    accounts = found.analysis.register.accounts
    texts = list(dict.fromkeys(translate(one) for account in accounts for one in account.warnings))
    blocks = [Text(text) for text in texts[-_MOST_WARNINGS:]]
    if len(texts) > _MOST_WARNINGS:
        blocks.append(Text(_("These are the latest. The Data page has them all."), style="note"))
    return [Section(_("Warnings about the data"), blocks)] if blocks else []


def provenance(found: Findings) -> Section:
    advice = _(
        "Run this on data with the same checksum, with the lender table and reading options that "
        "it was opened with. A briefing made with names hidden has its own checksum and codes. "
        "The metrics and DebtRank follow Forte's paper on credit hypergraphs; the other questions "
        "are our extension."
    )
    listed = Table("", "", [_("Setting"), _("Value")], [False, False], settings(found))
    blocks: list[Block] = [listed, Text(advice, style="note"), Text(command(found), style="code")]
    return Section(_("How to reproduce this briefing"), blocks, whole=True)
