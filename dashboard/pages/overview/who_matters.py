"""The overview's opening: one sentence, and the table of who matters."""

from dash import html

from core.questions.overview import fragile, harmful
from dashboard.components.cards import card, lead, sentences
from dashboard.components.comparing import order_control, since_control
from dashboard.components.tables import downloads
from dashboard.components.terms import explained
from dashboard.language import _
from dashboard.page import Node, Page
from dashboard.sections.capital import loss_rate
from dashboard.sections.listing import lacking
from dashboard.sections.overview import (
    Answer,
    Row,
    answer_table,
    fragile_question,
    fragile_row,
    harm_row,
    harm_sentence,
    worded,
)
from dashboard.sections.overview_table import overview_table, page_overview


def who_matters(page: Page) -> tuple[Node, Node]:
    """The sentence and the table."""
    title, saves = _("Who matters, and why"), []
    # Some metrics depend on every month, so on a first visit the page opens without them.
    if page.work_through(page.analysis.topology) == 1:
        found = page_overview(page)
        answer = worded(page.analysis, found)
        saves = downloads(page, "overview", title, answer_table(found, answer))
    else:
        answer = _so_far(page)
    rows = list(answer.rows)
    if not any(row.key == "fragile" for row in rows):
        remedy = lacking(page.analysis.book(page.month).need_capital)
        rows.append(Row("fragile", fragile_question(), (), remedy))
    controls = [since_control(page), order_control(page)] if page.previous_month else []
    table = card(
        title,
        "",
        overview_table(page, rows),
        html.P(explained(sentences(*answer.cautions)), className="note"),
        actions=[*controls, *saves],
        id="overview",
    )
    return lead(answer.sentence), table


def _so_far(page: Page) -> Answer:
    analysis, month = page.analysis, page.month
    harm = harmful(analysis, month, page.k)[0]
    rows = [
        harm_row(analysis, harm),
        fragile_row(analysis, fragile(analysis, month, loss_rate(page.view))),
    ]
    waiting = _("The rest of this table is being worked out…")
    return Answer(harm_sentence(analysis, month, harm), tuple(filter(None, rows)), (waiting,))
