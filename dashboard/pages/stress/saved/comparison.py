"""The chosen scenarios on one month: each one's result, and all of them side by side."""

from collections.abc import Callable
from typing import Any

import pandas as pd
from dash import html

from core.questions.scenarios import ScenarioOutcome, comparison
from core.stress.debtrank import Cascade
from core.supervision.losses import Losses
from dashboard.components.cards import card, notice, sentences
from dashboard.components.controls import button, toolbar
from dashboard.components.grid import grid_card
from dashboard.components.tables import Column, lender_column, table_card
from dashboard.language import (
    ABSENT,
    _,
    money,
    month_name,
    name_list,
    ngettext,
    number,
    percent,
    shorten,
)
from dashboard.page import Node, Page
from dashboard.sections.parts import with_names
from dashboard.sections.scenarios import Chosen, finding, left_out, scenario_href
from dashboard.sections.shock_losses import capital_after, capital_finding

Runs = list[tuple[Chosen, ScenarioOutcome]]


def compared(page: Page, runs: Runs) -> pd.DataFrame:
    return comparison(page.analysis, [(one.name, one.scenario, found) for one, found in runs])


def headline(page: Page, runs: Runs, table: pd.DataFrame) -> str:
    """The worst of each kind, since affected credit and losses do not compare."""
    if len(runs) == 1:
        ((one, found),) = runs
        said = _("“{name}”: {finding}", name=one.name, finding=finding(page, found))
        return sentences(said, left_out(page, found) if found.absent else "")
    partial = table.scenario[~table.complete].tolist()
    caution = ngettext(
        "{names} cannot be run whole in this month.",
        "{names} cannot be run whole in this month.",
        len(partial),
        names=name_list([_("“{name}”", name=one) for one in partial], 4),
    )
    month = month_name(page.month)
    return sentences(_losses(table, month), _shocks(table, month), caution if partial else "")


def _worst(table: pd.DataFrame, column: str) -> tuple[str, int, float]:
    """Who has the highest figure, how many do, and the figure."""
    highest = table[column].max()
    names = [_("“{name}”", name=one) for one in table.scenario[table[column] == highest]]
    return name_list(names, 4), len(names), highest


def _losses(table: pd.DataFrame, month: str) -> str:
    if not (count := table.loss.count()):
        return ""
    if table.shortfall.max() > 0:
        names, tied, most = _worst(table, "shortfall")
        if count == 1:
            return _(
                "{names} calls for {amount} of capital in {month}.",
                names=names,
                amount=money(most),
                month=month,
            )
        return ngettext(
            "Of the loss scenarios, {names} calls for the most capital in {month}: {amount}.",
            "Of the loss scenarios, {names} call for the most capital in {month}: {amount} each.",
            tied,
            names=names,
            amount=money(most),
            month=month,
        )
    names, tied, most = _worst(table, "loss")
    if count == 1:
        cost = _(
            "{names} costs the lenders {amount} in {month}.",
            names=names,
            amount=money(most),
            month=month,
        )
    else:
        cost = ngettext(
            "{names} costs the lenders the most in {month}: {amount}.",
            "{names} cost the lenders the most in {month}: {amount} each.",
            tied,
            names=names,
            amount=money(most),
            month=month,
        )
    return sentences(cost, _("No lender tested needs capital.") if table.shortfall.count() else "")


def _shocks(table: pd.DataFrame, month: str) -> str:
    if not (count := table.total.count()):
        return ""
    names, tied, most = _worst(table, "total")
    if count == 1:
        return _(
            "{names} affects {share} of all credit in {month}.",
            names=names,
            share=percent(most),
            month=month,
        )
    return ngettext(
        "Of the shocks, {names} affects the most credit in {month}: {share}.",
        "Of the shocks, {names} affect the most credit in {month}: {share} each.",
        tied,
        names=names,
        share=percent(most),
        month=month,
    )


def side_by_side(page: Page, runs: Runs, table: pd.DataFrame) -> Node:
    measures: dict[str, tuple[str, Callable[[Any], str]]] = {
        "loss": (_("Loss"), money),
        "share_of_capital": (_("Share of capital lost"), percent),
        "shortfall": (_("Capital needed"), money),
        "below": (_("Lenders below their requirement"), number),
        "failed": (_("Lenders that fail"), number),
        "direct": (_("Direct hit"), percent),
        "amplified": (_("Contagion"), percent),
        "total": (_("Total affected"), percent),
        "credit_affected": (_("Credit affected"), money),
        "breaches": (_("Lenders that would lose all capital, if distress were default"), number),
    }
    rows = [
        [label, *(ABSENT if pd.isna(value) else spell(value) for value in table[name])]
        for name, (label, spell) in measures.items()
        if table[name].count()
    ]
    keys = [f"scenario_{at}" for at in range(len(runs))]
    columns = [Column(key, _heading(*run), str) for key, run in zip(keys, runs, strict=True)]
    note = ""
    if table.kind.nunique() > 1:
        note = _(
            "A shock measures credit under strain, and a loss scenario money lost, so each has "
            "rows of its own."
        )
    return table_card(
        page,
        "scenarios",
        _("Side by side in {month}", month=month_name(page.month)),
        note,
        pd.DataFrame(rows, columns=["measure", *keys]),
        [Column("measure", _("Result")), *columns],
        saved=table,
    )


def result_card(page: Page, one: Chosen, found: ScenarioOutcome) -> Node:
    caution = left_out(page, found)
    link = button(_("Open"), one.href)
    if found.absent and found.rest:
        link = button(_("Open the rest of it"), scenario_href(page, found.rest))
    return card(
        shorten(one.name, 80),
        one.assumptions,
        notice(caution) if caution else None,
        html.P(finding(page, found)),
        html.P(capital_finding(page, capital)) if (capital := capital_after(page, found)) else None,
        html.Blockquote(one.note, dir="auto") if one.note else None,
        toolbar(link),
        id=f"result-{one.id}",
    )


def by_lender(page: Page, runs: Runs) -> Node:
    """Whom the scenarios have in common, the hardest hit in the first of them on top."""
    figures, columns = {}, []
    spell: Callable[[float], str]
    for at, (one, found) in enumerate(runs, 1):
        name, result = _heading(one, found), found.result
        if isinstance(result, Cascade):
            key, values = "distress", pd.Series(result.distress)
            title, spell = _("{name}: share of book affected", name=name), percent
        elif isinstance(result, Losses) and result.has_capital:
            key, values = "shortfall", result.table.set_index("lender").shortfall
            title, spell = _("{name}: capital needed", name=name), money
        elif isinstance(result, Losses):
            key, values = "loss", result.table.set_index("lender").loss
            title, spell = _("{name}: loss", name=name), money
        else:
            continue
        field = f"{key}_{at}"
        figures[field] = values
        columns.append(Column(field, title, spell))
    if not figures:
        return None
    table = pd.DataFrame(figures).sort_values(list(figures), ascending=False)
    table = with_names(page.analysis, table.rename_axis("lender").reset_index())
    title = _("Lender by lender")
    return grid_card(page, "by-lender", title, "", table, [lender_column(page), *columns])


def _heading(one: Chosen, found: ScenarioOutcome) -> str:
    name = shorten(one.name, 40)
    return _("{name} (in part)", name=name) if found.absent and found.result else name
