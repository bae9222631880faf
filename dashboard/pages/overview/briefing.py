"""The way to the committee briefing: links in the header, and a tab that prepares it."""

from dash import html

from core.progress import Progress
from dashboard.components.cards import card, tile, tiles
from dashboard.components.comparing import since_control
from dashboard.components.controls import k_field, metric_select, toolbar
from dashboard.components.links import attributes
from dashboard.language import _, current_language
from dashboard.page import Node, Page
from dashboard.report.blocks import Block, Facts, Text
from dashboard.report.findings import find
from dashboard.report.summary import summary
from dashboard.sections.capital import has_capital, loss_rate_field
from dashboard.sections.long_work import when_done
from dashboard.view import SCENARIO, View

KINDS = {"pdf": "PDF", "html": "HTML", "xlsx": "Excel"}
_MATTERS = ("metric", "k", "pin", "loss", "seed", "since", "orders", *SCENARIO)


def briefing_links(page: Page) -> Node:
    """One click prepares the briefing, with progress, and saves it."""
    links = [
        html.A(
            label,
            href=page.view.href("/", tab="briefing", save=kind),
            className="quiet",
            **attributes(aria_label=_("Save {title} as {kind}", title=_("Briefing"), kind=label)),
        )
        for kind, label in KINDS.items()
    ]
    return html.Div([html.Span(_("Briefing")), *links], className="briefing", id="briefing-links")


def briefing_tab(page: Page) -> Node:
    def prepare(progress: Progress) -> list[Block]:
        # A page of its own, since the job outlives the request.
        return summary(find(Page(View(page.view.href()), page.analysis), progress))

    def show(blocks: list[Block]) -> list[Node]:
        query = page.view.href(month=page.month, tab=None, save=None).partition("?")[2]
        links = [
            html.A(
                label,
                href=f"/briefing.{kind}?{query}",
                download="",
                className="button",
                **attributes(data_autosave=True if page.view.text("save") == kind else None),
            )
            for kind, label in KINDS.items()
        ]
        note = _("Its first page. Scenarios pinned in the stress test are included.")
        words = html.Div([part for block in blocks for part in _shown(block)], className="prose")
        return [card(_("Systemic risk briefing"), note, toolbar(*links), words, id="briefing")]

    asked = [page.view.texts(name) for name in _MATTERS]
    key = ["briefing", page.month, current_language(), asked]
    controls = toolbar(
        metric_select(page),
        k_field(page),
        loss_rate_field(page) if has_capital(page) else None,
        since_control(page),
    )
    return [controls, *when_done(page, key, _("Preparing the briefing…"), prepare, show)]


def _shown(block: Block) -> list[Node]:
    if isinstance(block, Facts):
        return [tiles(*(tile(label, value) for label, value in block.figures))]
    assert isinstance(block, Text)
    words = html.P(
        block.text, className={"warning": "notice warning"}.get(block.style, block.style)
    )
    return [html.H3(block.heading), words] if block.heading else [words]
