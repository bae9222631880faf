"""The tab on which each lender fails alone."""

from core.questions.failures import failures
from core.stress.failures import Failures
from dashboard.components.cards import chart_card, notice
from dashboard.components.grid import grid_card
from dashboard.components.links import Click
from dashboard.components.tables import Column, lender_column
from dashboard.figures.failures import failures_matrix, impact_and_vulnerability
from dashboard.language import _, percent
from dashboard.page import Node, Page
from dashboard.sections.failures import failures_sentence
from dashboard.sections.long_work import when_done
from dashboard.sections.parts import answer, notices, share_columns, with_names

_IN_MATRIX = 20


def failures_tab(page: Page) -> Node:
    analysis, month, model = page.analysis, page.month, page.model
    return when_done(
        page,
        ["failures", month, model],
        _("Failing each lender in turn…"),
        lambda progress: failures(analysis, month, model=model, progress=progress),
        lambda found: _show(page, found),
    )


def _show(page: Page, found: Failures) -> list[Node]:
    table = with_names(page.analysis, found.to_frame())
    matrix = chart_card(
        "harm-matrix",
        _("Who hurts whom"),
        _(
            "If the lender in a row fails alone, each cell shows how much of the book of "
            "the lender in that column is affected. Only the largest lenders are shown. "
            "Click a row to watch its failure spread."
        ),
        failures_matrix(found, page.name, _IN_MATRIX),
        click=Click(page.view.href("/stress", shock=None, level=None), "shock"),
    )
    bubbles = chart_card(
        "vulnerability",
        _("Who does harm, and who suffers it"),
        _(
            "Lenders further right do more harm when they fail. Those higher up suffer more "
            "when another fails. A larger circle lends more."
        ),
        impact_and_vulnerability(table, 880, 420),
        click=Click(page.view.href("/lender"), "lender"),
    )
    vulnerability = Column("vulnerability", _("Vulnerability"), lambda share: percent(share, 2))
    grid = grid_card(
        page,
        "failures",
        _("If each lender fails alone"),
        _(
            "Vulnerability is the share of a lender's book that is affected, on average, "
            "when another lender fails."
        ),
        table,
        [lender_column(page), *share_columns(), vulnerability],
    )
    warnings = notices(found.limit)
    if not found.converged.all():
        unfinished = _(
            "Some failures were still spreading when the test stopped, so they would reach "
            "further than is shown."
        )
        warnings.append(notice(unfinished))
    return [
        answer(page, failures_sentence(page.analysis, table)),
        *warnings,
        matrix,
        bubbles,
        grid,
    ]
