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
            "The largest lenders. If the one in a row fails alone, each column ends with this "
            "distress. Click a row to play it."
        ),
        failures_matrix(found, page.name, _IN_MATRIX),
        click=Click(page.view.href("/stress", shock=None, level=None), "shock"),
    )
    bubbles = chart_card(
        "vulnerability",
        _("Impact against vulnerability"),
        _("To the right, lenders that do harm; higher up, those that suffer it. Size is credit."),
        impact_and_vulnerability(table, 880, 420),
        click=Click(page.view.href("/lender"), "lender"),
    )
    vulnerability = Column("vulnerability", _("Vulnerability"), lambda share: percent(share, 2))
    grid = grid_card(
        page,
        "failures",
        _("Each lender failing alone"),
        _("Vulnerability is a lender's mean distress over the failures of the others."),
        table,
        [lender_column(page), *share_columns(), vulnerability],
    )
    warnings = notices(found.limit)
    if not found.converged.all():
        unfinished = _(
            "Some shocks were still spreading at the last round: theirs are lower bounds."
        )
        warnings.append(notice(unfinished))
    return [
        answer(page, failures_sentence(page.analysis, table)),
        *warnings,
        matrix,
        bubbles,
        grid,
    ]
