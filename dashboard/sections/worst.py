"""The worst set of lenders, in words and as a table."""

from typing import cast, get_args

import pandas as pd

from core.analysis import Analysis
from core.stress.worst import Objective, WorstSet
from dashboard.components.cards import sentences
from dashboard.components.controls import button, segments, toolbar
from dashboard.components.tables import Column, lender_column, table_card
from dashboard.language import _, money, name_list, ngettext, percent
from dashboard.page import Node, Page
from dashboard.scenario import Scenario
from dashboard.sections.parts import with_names


def worst_sentence(analysis: Analysis, found: WorstSet) -> str:
    count = len(found.cascade.lenders)
    names = name_list([analysis.register.lender_name(one) for one in found.cascade.lenders], 5)
    if found.objective == "total":
        finding = ngettext(
            "The lender whose failure would reach the most credit is {names}, with {share} of it.",
            "The {count} lenders whose joint failure would reach the most credit are {names}, "
            "with {share} of it.",
            count,
            names=names,
            share=percent(found.value),
        )
    else:
        finding = ngettext(
            "The lender whose failure would cause the most contagion is {names}, with {share} of "
            "all credit.",
            "The {count} lenders whose joint failure would cause the most contagion are {names}, "
            "with {share} of all credit.",
            count,
            names=names,
            share=percent(found.value),
        )
    if found.exhaustive:
        return sentences(finding, _("This is the proven worst case."))
    return sentences(finding, _("This is the worst case found, and a worse one may exist."))


def chosen_objective(page: Page, default: Objective) -> Objective:
    return cast(Objective, page.view.choice("objective", get_args(Objective), default))


def objective_control(page: Page, chosen: Objective) -> Node:
    options = {"total": _("Credit affected"), "amplified": _("Contagion")}
    return segments(page, "objective", _("Search for the most"), options, chosen)


def members_card(page: Page, found: WorstSet) -> Node:
    network, lenders = page.network, list(found.cascade.lenders)
    credit = network.credit[[network.lender_position(lender) for lender in lenders]]
    tops = [ranking.top(len(lenders)) for ranking in page.analysis.rankings(page.month).values()]
    table = pd.DataFrame(
        {"lender": lenders, "credit": credit, "share": credit / network.credit.sum()}
    )
    table["metrics"] = [sum(lender in top for top in tops) for lender in lenders]
    if found.exhaustive:
        note = _(
            "Every other set of as many lenders was either tested, or proven unable to do more "
            "harm."
        )
    else:
        note = _(
            "This is the most damaging of the {count:,} sets tested. There were too many to rule "
            "out all the others.",
            count=found.tried,
        )
    titles = {
        "total": _("The set that would reach the most credit"),
        "amplified": _("The set that would cause the most contagion"),
    }
    scenario = Scenario(dict.fromkeys(lenders, 1), found.cascade.model)
    play = page.view.href("/stress", **scenario.parameters())
    return table_card(
        page,
        "worst-set",
        titles[found.objective],
        note,
        with_names(page.analysis, table),
        [
            lender_column(page),
            Column("credit", _("Credit"), money),
            Column("share", _("Share of all credit"), percent, bar=True),
            Column("metrics", _("Metrics that rank it this high"), str),
        ],
        controls=toolbar(button(_("Watch this failure spread"), play, primary=True)),
    )
