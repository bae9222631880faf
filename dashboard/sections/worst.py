"""The worst set of lenders, in words and as a table."""

from typing import cast, get_args

import pandas as pd

from core.analysis import Analysis
from core.stress.worst import Objective, WorstSet
from dashboard.components.controls import button, segments, toolbar
from dashboard.components.tables import Column, lender_column, table_card
from dashboard.language import _, money, name_list, percent, translate
from dashboard.page import Node, Page
from dashboard.scenario import Scenario
from dashboard.sections.parts import with_names


def worst_sentence(analysis: Analysis, found: WorstSet) -> str:
    values = {
        "names": name_list(
            [analysis.register.lender_name(one) for one in found.cascade.lenders], 5
        ),
        "count": len(found.cascade.lenders),
        "share": percent(found.value),
        "label": translate(found.label),
    }
    if found.objective == "total":
        return _(
            "The set of {count} with the largest total impact ({label}) is {names}: {share} of all "
            "credit.",
            **values,
        )
    return _(
        "The set of {count} with the largest amplified impact ({label}) is {names}: {share} of all "
        "credit beyond its own.",
        **values,
    )


def chosen_objective(page: Page, default: Objective) -> Objective:
    return cast(Objective, page.view.choice("objective", get_args(Objective), default))


def objective_control(page: Page, chosen: Objective) -> Node:
    options = {"total": _("Total"), "amplified": _("Amplified")}
    return segments(page, "objective", _("Largest impact"), options, chosen)


def members_card(page: Page, found: WorstSet) -> Node:
    network, lenders = page.network, list(found.cascade.lenders)
    credit = network.credit[[network.lender_position(lender) for lender in lenders]]
    tops = [ranking.top(len(lenders)) for ranking in page.analysis.rankings(page.month).values()]
    table = pd.DataFrame(
        {"lender": lenders, "credit": credit, "share": credit / network.credit.sum()}
    )
    table["metrics"] = [sum(lender in top for top in tops) for lender in lenders]
    if found.exhaustive:
        note = _("Every other set was either run or ruled out by a proven bound.")
    else:
        note = _(
            "The worst of {count:,} sets tried. There were too many to rule out all the "
            "others, so a worse case may exist.",
            count=found.tried,
        )
    titles = {
        "total": _("The worst set by total impact"),
        "amplified": _("The worst set by amplified impact"),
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
            Column("share", _("Share"), percent, bar=True),
            Column("metrics", _("Metrics with it in their top"), str),
        ],
        controls=toolbar(button(_("Play this scenario"), play, primary=True)),
    )
