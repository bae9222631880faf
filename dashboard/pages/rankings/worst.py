"""The tab that searches for the worst set of lenders."""

from core.progress import Progress
from core.questions.worst import worst
from core.stress.worst import WorstSet
from dashboard.components.controls import k_field, toolbar
from dashboard.components.impact import impact_tiles
from dashboard.language import _
from dashboard.page import Node, Page
from dashboard.sections.long_work import when_done
from dashboard.sections.parts import answer
from dashboard.sections.size import shock_tiles
from dashboard.sections.worst import (
    chosen_objective,
    members_card,
    objective_control,
    worst_sentence,
)
from dashboard.server.context import audit


def worst_tab(page: Page) -> Node:
    analysis, month, size, objective = (
        page.analysis,
        page.month,
        page.k,
        chosen_objective(page, "total"),
    )
    model = page.model

    def search(progress: Progress) -> WorstSet:
        found = worst(analysis, month, size, objective, model=model, progress=progress)
        audit("shock", search="worst", month=month, lenders=list(found.cascade.lenders))
        return found

    def show(found: WorstSet) -> list[Node]:
        return [
            answer(page, worst_sentence(analysis, found)),
            impact_tiles(page, found.cascade, shock_tiles(page, found.cascade)),
            members_card(page, found),
        ]

    controls = toolbar(k_field(page), objective_control(page, objective))
    key = ["worst", month, size, objective, model]
    return [
        controls,
        *when_done(page, key, _("Searching for the most damaging set…"), search, show),
    ]
