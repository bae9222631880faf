"""Each metric's top lenders against the most damaging set."""

from core.questions.worst import Reach, reach
from dashboard.components.cards import chart_card, row, sentences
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
        closest = [
            f"“{metric_label(one)}”" for one in found.table.metric[found.table.reach == most]
        ]
        sentence = _(
            "No metric comes closer than {metrics}, whose lenders do {share} of that harm.",
            metrics=name_list(closest),
            share=percent(most),
        )
        title = _("How much of the worst case each metric finds")
        chart = chart_card(
            "reach",
            title,
            _(
                "The harm done by the top {top} of each metric, as a share of that done by the "
                "most damaging set.",
                top=size,
            ),
            reach_bars(found.table),
            family_key(),
            actions=downloads(page, "reach-table", title, found.table),
            click=Click(page.view.href("/rankings"), "metric"),
        )
        return [
            answer(page, sentences(worst_sentence(analysis, found.worst), sentence)),
            row(chart, members_card(page, found.worst)),
        ]

    result = when_done(
        page,
        ["reach", month, size, objective, model],
        _("Searching for the most damaging set…"),
        lambda progress: reach(analysis, month, size, objective, model=model, progress=progress),
        show,
    )
    controls = toolbar(objective_control(page, objective))
    return [controls, *result]
