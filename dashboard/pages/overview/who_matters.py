"""The overview's opening: one sentence, and the table of who matters."""

from dash import html

from core.questions.overview import Overview, fragile, harmful
from dashboard.components.cards import card, lead, sentences
from dashboard.components.comparing import order_control, since_control
from dashboard.components.tables import downloads
from dashboard.components.terms import explained
from dashboard.language import _
from dashboard.page import Node, Page
from dashboard.sections.capital import loss_rate
from dashboard.sections.listing import lacking
from dashboard.sections.long_work import when_done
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

# With more loans than this, ranking two dates under every metric is too long for one request.
_QUICK_LOANS = 100_000


def who_matters(page: Page) -> list[Node]:
    """The sentence and the table. A first visit opens with the rows that need no ranking."""
    # The uplift order needs the hyperedges of every month, which their statistics leave ready.
    if page.work_through(page.analysis.topology) < 1:
        return _so_far(page)
    if page.network.exposures.nnz <= _QUICK_LOANS:
        return _whole(page, page_overview(page))
    shown = when_done(
        page,
        ["overview", page.month, page.previous_month, page.k, loss_rate(page.view), page.one_order],
        _("Ranking the lenders under every metric…"),
        lambda _progress: page_overview(page),
        lambda found: _whole(page, found),
    )
    return [*_so_far(page), *shown] if page.unfinished else shown


def _whole(page: Page, found: Overview) -> list[Node]:
    answer = worded(page.analysis, found)
    return _opening(
        page, answer, downloads(page, "overview", _title(), answer_table(found, answer))
    )


def _so_far(page: Page) -> list[Node]:
    analysis, month = page.analysis, page.month
    harm = harmful(analysis, month, page.k)[0]
    rows = [
        harm_row(analysis, harm),
        fragile_row(analysis, fragile(analysis, month, loss_rate(page.view))),
    ]
    waiting = _("The rest of this table is being worked out…")
    answer = Answer(harm_sentence(analysis, month, harm), tuple(filter(None, rows)), (waiting,))
    return _opening(page, answer, [])


def _opening(page: Page, answer: Answer, saves: list[Node]) -> list[Node]:
    rows = list(answer.rows)
    known = any(row.key == "fragile" for row in rows)
    if not known and (remedy := lacking(page.analysis.book(page.month).need_capital)):
        rows.append(Row("fragile", fragile_question(), (), remedy))
    controls = [since_control(page), order_control(page)] if page.previous_month else []
    table = card(
        _title(),
        "",
        overview_table(page, rows),
        html.P(explained(sentences(*answer.cautions)), className="note"),
        actions=[*controls, *saves],
        id="overview",
    )
    return [lead(answer.sentence), table]


def _title() -> str:
    return _("Who matters, and why")
