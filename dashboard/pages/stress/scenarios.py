"""Scenarios beside each other, and one scenario over all months."""

from collections.abc import Mapping

import pandas as pd

from core.errors import InputError
from core.stress.debtrank import Cascade
from core.stress.model import PAPER_MODEL
from dashboard.components.cards import chart_card, empty, notice, pending, without_history
from dashboard.components.controls import button, toolbar
from dashboard.components.grid import grid_card
from dashboard.components.impact import channel_labels, impact_columns, impact_row
from dashboard.components.links import Click
from dashboard.components.tables import Column, table_card
from dashboard.figures.series import Line, over_time
from dashboard.figures.theme import axis, look
from dashboard.language import _, number, percent, translate
from dashboard.page import Node, Page
from dashboard.scenario import Scenario, pinned_scenarios

Pins = Mapping[str, tuple[Scenario, Cascade | None]]


def pinned(page: Page) -> Pins:
    """The pinned scenarios by label, run on this month where they can be."""
    return {
        _("Pinned {number}", number=number): (scenario, _run(page, scenario, page.month))
        for number, scenario in enumerate(pinned_scenarios(page.view), 1)
    }


def comparison(page: Page, current: tuple[Scenario, Cascade] | None, pins: Pins) -> Node:
    if not pins:
        return None
    everything = ({_("Current"): current} if current else {}) | dict(pins)
    credit = float(page.network.credit.sum())
    table = pd.DataFrame(
        [
            {"scenario": label, "shock": _described(page, scenario)}
            | (impact_row(run, credit) if run else {one.field: None for one in impact_columns()})
            for label, (scenario, run) in everything.items()
        ]
    )
    columns = [
        Column(
            "scenario",
            _("Scenario"),
            link=lambda row: page.view.href(**everything[row["scenario"]][0].parameters()),
        ),
        Column("shock", _("Shock")),
        *impact_columns(),
    ]
    removals = [
        button(
            _("Remove {scenario}", scenario=label),
            page.view.href(
                pin=[other.pin() for other, _run in pins.values() if other is not scenario]
            ),
        )
        for label, (scenario, _cascade) in pins.items()
    ]
    for _scenario, run in pins.values():
        if run and run.warning:
            page.view.report(run.warning)
    note = _(
        "Each scenario is run on this month's loans. Click one to open it. A dash means that it "
        "cannot run in this month."
    )
    return table_card(
        page,
        "pinned",
        _("Scenarios side by side"),
        note,
        table,
        columns,
        controls=toolbar(*removals),
    )


def over_months(page: Page, scenario: Scenario) -> Node:
    analysis = page.analysis
    if not scenario.levels:
        return empty(
            _("No shock yet"),
            _("Choose the lenders, and the same shock is run on every month."),
        )
    if waiting := pending(page, lambda month: _run(page, scenario, month)):
        return waiting
    runs = {month: _run(page, scenario, month) for month in analysis.populated_months()}
    rows = [
        {"month": month, "lenders_shocked": len(run.lenders), "converged": run.converged}
        | impact_row(run, float(analysis.network(month).credit.sum()))
        for month, run in runs.items()
        if run
    ]
    if not rows:
        return empty(
            _("This shock cannot be run in any month"), _("Correct it, or choose other lenders.")
        )
    table = pd.DataFrame(rows)
    series = table.set_index("month").reindex(list(runs))
    colours = look()
    lines = [
        Line(_("Total affected"), series["total"], colours.danger),
        Line(_("Contagion"), series["amplified"], colours.accent),
        Line(_("Direct hit"), series["direct"], colours.muted, "dash"),
    ]
    chart = chart_card(
        "over-months",
        _("The same shock in every month"),
        _(
            "Credit affected, as a share of each month's total. A lender is left out of the "
            "months in which it has no loans. Click a point to open its month."
        ),
        over_time(lines, percent, axis(tickformat="~%", rangemode="tozero"), height=340, ticks=8),
        None
        if table.converged.all()
        else notice(
            _(
                "In some months the shock was still spreading when the calculation stopped, so "
                "the true figures are at least these."
            )
        ),
        click=Click(page.view.href(tab=None), "month"),
    )
    columns = [
        Column("month", _("Month")),
        Column("lenders_shocked", _("Lenders in the shock"), number),
        *impact_columns(),
    ]
    return [
        without_history(page) or chart,
        grid_card(page, "months", _("Month by month"), "", table[::-1], columns),
    ]


def _run(page: Page, scenario: Scenario, month: str) -> Cascade | None:
    try:
        return scenario.run(page.analysis, month)
    except InputError:
        return None


def _described(page: Page, scenario: Scenario) -> str:
    parts = [scenario.in_words(page.name, 5)]
    if scenario.model.name != PAPER_MODEL.name:
        parts.append(translate(scenario.model.label))
    if scenario.model.channel != "hypergraph":
        parts.append(channel_labels()[scenario.model.channel])
    if scenario.model.transmission != 1:
        parts.append(_("pass-through of {rate}", rate=percent(scenario.model.transmission, 0)))
    return " · ".join(parts)
