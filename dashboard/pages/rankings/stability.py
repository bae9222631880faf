"""The tab that shows whether a ranking would hold with other data or settings."""

from core.centrality.bootstrap.resampling import (
    FEWEST_RESAMPLES,
    MOST_RESAMPLES,
    Intervals,
    usual_resamples,
)
from core.progress import Progress, stage
from core.questions.stability import Sensitivity, intervals, sensitivity
from dashboard.components.cards import chart_card, notice, row
from dashboard.components.controls import k_field, metric_select, number_field, toolbar
from dashboard.components.grid import grid_card
from dashboard.components.links import Click
from dashboard.components.tables import Column, lender_column
from dashboard.figures.stability import interval_plot, variant_grid
from dashboard.figures.theme import metric_colour
from dashboard.language import _, number, percent, translate
from dashboard.page import Node, Page
from dashboard.sections.long_work import when_done
from dashboard.sections.parts import answer, notices, with_names
from dashboard.sections.stability import (
    decider_notice,
    firmness_sentence,
    intervals_note,
    varied_settings,
)

_SHOWN = 15


def stability_tab(page: Page) -> Node:
    analysis, month, metric, top = page.analysis, page.month, page.ranking().metric, page.k
    count = page.view.whole("resamples", FEWEST_RESAMPLES, MOST_RESAMPLES)
    count = count or usual_resamples(page.network)
    seed = page.view.whole("seed", 0, 10**9) or 0

    def work(progress: Progress) -> tuple[Intervals, Sensitivity]:
        drawing, varying = stage(progress, 0, 0.9), stage(progress, 0.9, 1)
        return (
            intervals(
                analysis, month, metric, top=top, resamples=count, seed=seed, progress=drawing
            ),
            sensitivity(analysis, month, metric, top=top, progress=varying),
        )

    def show(found: tuple[Intervals, Sensitivity]) -> list[Node]:
        return [*_intervals(page, found[0]), _settings(page, metric, found[1])]

    controls = toolbar(
        metric_select(page),
        k_field(page),
        number_field("resamples", _("Resamples"), count, FEWEST_RESAMPLES, MOST_RESAMPLES),
        number_field("seed", _("Random draw"), seed, 0, None),
    )
    key = ["stability", month, metric, top, count, seed]
    result = when_done(
        page, key, _("Ranking again on random samples of the borrowers…"), work, show
    )
    return [controls, *decider_notice(page), *result]


def _intervals(page: Page, found: Intervals) -> list[Node]:
    table = with_names(page.analysis, found.table)
    chart = chart_card(
        "intervals",
        _("How far each rank could move"),
        intervals_note(found),
        interval_plot(table.head(_SHOWN), found.top, metric_colour(found.metric)),
        click=Click(page.view.href("/lender"), "lender"),
    )
    grid = grid_card(
        page,
        "interval-table",
        _("Every lender's likely range"),
        "",
        table,
        [
            lender_column(page),
            Column("rank", _("Rank"), number),
            Column("low", _("Best likely rank"), number),
            Column("high", _("Worst likely rank"), number),
            Column(
                "chance",
                _("Chance of the top {top}", top=found.top),
                lambda chance: percent(chance, 0),
            ),
        ],
    )
    sentence = firmness_sentence(page.analysis, found)
    return [answer(page, sentence), *notices(found.warning), row(chart, grid)]


def _settings(page: Page, metric: str, found: Sensitivity) -> Node:
    headings = [
        ("by-order", _("If groups were counted differently")),
        ("by-threshold", _("With another minimum debt")),
    ]
    note = _(
        "These lenders reach the top {top} under some setting, and are shaded where "
        "they do. The setting in use is in brackets.",
        top=page.k,
    )
    cards = []
    for (id, heading), (title, variants, spell) in zip(
        headings, varied_settings(metric, found), strict=True
    ):
        if not variants:
            continue
        figure = variant_grid(variants, spell, title, page.name, metric_colour(metric))
        problems = {translate(one.problem) for one in variants if one.problem}
        more = [notice(problem, tone="info") for problem in sorted(problems)[:1]]
        cards.append(chart_card(id, heading, note, figure, *more))
    return row(*cards)
