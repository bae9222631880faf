"""Is that really the worst case?"""

from typing import cast, get_args

import pandas as pd
from dash import html

from core.analysis import Analysis
from core.progress import Progress
from core.questions.worst import Reach, reach, worst
from core.stress.worst import Objective, WorstSet
from dashboard.components.cards import chart_card, row
from dashboard.components.controls import button, k_field, segments, toolbar
from dashboard.components.impact import channel_control, impact_tiles
from dashboard.components.keys import family_key
from dashboard.components.links import Click
from dashboard.components.tables import Column, downloads, lender_column, table_card
from dashboard.figures.bars import reach_bars
from dashboard.figures.theme import metric_label
from dashboard.language import _, money, name_list, percent, translate
from dashboard.page import Node, Page
from dashboard.scenario import Scenario
from dashboard.sections.long_work import when_done
from dashboard.sections.parts import answer, with_names
from dashboard.sections.size import shock_tiles
from dashboard.server.context import audit


def worst_button(page: Page) -> Node:
    return button(_("Find the worst {count}", count=page.k), page.view.href("/stress", tab="worst"))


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


def worst_tab(page: Page) -> Node:
    analysis, month, size, objective = page.analysis, page.month, page.k, _objective(page, "total")
    model = page.model

    def search(progress: Progress) -> WorstSet:
        found = worst(analysis, month, size, objective, model=model, progress=progress)
        audit("shock", search="worst", month=month, lenders=list(found.cascade.lenders))
        return found

    def show(found: WorstSet) -> list[Node]:
        return [
            answer(page, worst_sentence(analysis, found)),
            impact_tiles(page, found.cascade, shock_tiles(page, found.cascade)),
            _members(page, found),
        ]

    controls = toolbar(_objectives(page, objective))
    key = ["worst", month, size, objective, model]
    return [controls, *when_done(page, key, _("Searching…"), search, show)]


def reach_tab(page: Page) -> Node:
    analysis, month, size = page.analysis, page.month, page.k
    objective, model = _objective(page, "amplified"), page.paper_model

    def show(found: Reach) -> list[Node]:
        most = float(found.table.reach.max())
        closest = found.table.metric[found.table.reach == most].map(metric_label).tolist()
        sentence = _(
            "Closest among the metrics: {metrics}, with {share} of that.",
            metrics=name_list(closest),
            share=percent(most),
        )
        title = _("How much of the worst case each metric finds")
        chart = chart_card(
            "reach",
            title,
            _("The impact of each metric's top {top}, as a share of the worst set's.", top=size),
            reach_bars(found.table),
            family_key(),
            html.P(
                [_("As a table:"), *downloads(page, "reach-table", title, found.table)],
                className="note",
            ),
            click=Click(page.view.href("/rankings"), "metric"),
        )
        return [
            answer(page, f"{worst_sentence(analysis, found.worst)} {sentence}"),
            row(chart, _members(page, found.worst)),
        ]

    result = when_done(
        page,
        ["reach", month, size, objective, model],
        _("Searching…"),
        lambda progress: reach(analysis, month, size, objective, model=model, progress=progress),
        show,
    )
    controls = toolbar(k_field(page), _objectives(page, objective), channel_control(page))
    return [controls, *result]


def _objective(page: Page, default: Objective) -> Objective:
    return cast(Objective, page.view.choice("objective", get_args(Objective), default))


def _objectives(page: Page, chosen: Objective) -> Node:
    options = {"total": _("Total"), "amplified": _("Amplified")}
    return segments(page, "objective", _("Largest impact"), options, chosen)


def _members(page: Page, found: WorstSet) -> Node:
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
