"""Each metric's top lenders against the most damaging set."""

from dash import html

from core.questions.worst import Reach, reach
from dashboard.components.cards import chart_card, row
from dashboard.components.controls import toolbar
from dashboard.components.keys import family_key
from dashboard.components.links import Click
from dashboard.components.tables import downloads
from dashboard.figures.bars import reach_bars
from dashboard.figures.theme import metric_label
from dashboard.language import _, name_list, percent
from dashboard.page import Node, Page
from dashboard.sections.long_work import when_done
from dashboard.sections.parts import answer
from dashboard.sections.worst import (
    chosen_objective,
    members_card,
    objective_control,
    worst_sentence,
)


def reach_part(page: Page) -> Node:
    analysis, month, size = page.analysis, page.month, page.k
    objective, model = chosen_objective(page, "amplified"), page.paper_model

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
            row(chart, members_card(page, found.worst)),
        ]

    result = when_done(
        page,
        ["reach", month, size, objective, model],
        _("Searching…"),
        lambda progress: reach(analysis, month, size, objective, model=model, progress=progress),
        show,
    )
    controls = toolbar(objective_control(page, objective))
    return [controls, *result]
