"""The committee's briefing: links in the header, the tab that prepares it, and its download."""

import io
from dataclasses import replace

from dash import html
from flask import request, send_file
from werkzeug import Response

from core.errors import HypercreditError
from core.progress import Progress, stage
from dashboard.components.callbacks import open_page, presenting
from dashboard.components.cards import card, lead, row, tile, tiles
from dashboard.components.comparing import since_control
from dashboard.components.controls import button, k_field, metric_select, toolbar
from dashboard.components.links import attributes
from dashboard.language import _, current_language, translate
from dashboard.page import Node, Page
from dashboard.report.authored import Authored
from dashboard.report.blocks import Answers, Block, Facts, Text
from dashboard.report.compose import compose
from dashboard.report.contents import CHAPTERS, FIRST_PAGE, chosen_chapters
from dashboard.report.formats import KINDS, write
from dashboard.sections.capital import has_capital, loss_rate_field
from dashboard.sections.long_work import when_done
from dashboard.sections.loss_scenario import own_parameters
from dashboard.sections.overview_table import overview_table
from dashboard.sections.scenarios import Chosen, chooser, chosen_scenarios
from dashboard.server.context import audit, current_visitor
from dashboard.server.state import digest
from dashboard.view import View

_MATTERS = ("metric", "k", "loss", "seed", "since", "orders", "section")
_IN_HEADER = ("pdf", "docx")


def briefing_links(page: Page) -> Node:
    """The way to the tab. One click on a format prepares the briefing and saves it."""
    view = page.view
    on_tab = view.path == "/" and view.text("tab") == "briefing"
    # A loss scenario does not follow the user from page to page, but it belongs in a briefing.
    kept = own_parameters(view) if on_tab or view.path == "/losses" else {}
    kept |= {"tab": ["briefing"], "section": view.texts("section")}
    links = [
        html.A(
            KINDS[kind],
            href=view.href("/", **kept, save=kind),
            className="quiet",
            **attributes(
                aria_label=_("Save {title} as {kind}", title=_("Briefing"), kind=KINDS[kind])
            ),
        )
        for kind in _IN_HEADER
    ]
    tab = html.A(_("Briefing"), href=view.href("/", **kept), className="quiet")
    return html.Div([tab, *links], className="briefing", id="briefing-links")


def briefing_tab(page: Page) -> Node:
    view, wanted = page.view, chosen_chapters(page.view.texts("section"))
    # Only a workbook needs the resamples and every month's rankings.
    workbook = view.text("save") == "xlsx"
    # A page of its own, since the job outlives the request.
    own = Page(View(view.href()), page.analysis)
    scenarios = _scenarios(own)

    def prepare(progress: Progress) -> list[Block]:
        share = 0.3 if workbook else 1
        briefing = compose(own, scenarios, progress=stage(progress, 0, share))
        if workbook:
            briefing.sheets(stage(progress, share, 1))
        return list(briefing.summary)

    def show(blocks: list[Block]) -> list[Node]:
        query = view.href(month=page.month, tab=None, save=None).partition("?")[2]
        links = [
            button(label, view.href(save=kind))
            if kind == "xlsx" and not workbook
            else html.A(
                label,
                href=f"/briefing.{kind}?{query}",
                download="",
                className="button primary" if kind == "pdf" else "button",
                **attributes(data_autosave=True if view.text("save") == kind else None),
            )
            for kind, label in KINDS.items()
        ]
        note = _("Save it in one of these forms. Below is what its first page says.")
        words = html.Div([part for block in blocks for part in _shown(page, block)])
        return [card(_("Systemic risk briefing"), note, toolbar(*links), words, id="briefing")]

    asked = [view.texts(name) for name in _MATTERS]
    assumed = [(one.name, one.note, repr(one.scenario)) for one in scenarios]
    problems = [str(problem) for problem in own.view.problems]
    key = ["briefing", page.month, current_language(), asked, assumed, problems, workbook]
    controls = toolbar(
        metric_select(page),
        k_field(page),
        loss_rate_field(page) if has_capital(page) else None,
        since_control(page),
    )
    choices = row(
        _words_card(page), _sections_card(page, wanted), _scenarios_card(page), split="thirds"
    )
    return [controls, choices, *when_done(page, key, _("Preparing the briefing…"), prepare, show)]


def download_briefing(kind: str) -> Response:
    """The tab has worked everything out by now, so this only reads the cache."""
    view = View(f"/?{request.query_string.decode(errors='replace')}")
    with presenting(view):
        try:
            typed = request.form
            authored = Authored(*(typed.get(name, "") for name in ("title", "comments", "mark")))
            page = open_page(view)
            body = write(compose(page, _scenarios(page), authored), kind)
        except HypercreditError as error:
            return Response(translate(error.message), 400, mimetype="text/plain")
    if authored != Authored():
        audit("briefing", kind=kind, mark=authored.mark, words=authored.checksum)
    name = f"{page.file_name('briefing')}.{kind}"
    return send_file(io.BytesIO(body), as_attachment=True, download_name=name)


def _scenarios(page: Page) -> list[Chosen]:
    """Those chosen, and a loss scenario that came along from its own page."""
    on_losses = View(page.view.href("/losses", **own_parameters(page.view)))
    on_losses.problems = page.view.problems
    return chosen_scenarios(replace(page, view=on_losses))


def _words_card(page: Page) -> Node:
    fields = [
        {"name": "title", "label": _("Title"), "placeholder": _("Systemic risk briefing")},
        {
            "name": "mark",
            "label": _("Classification mark, on every page"),
            "placeholder": _("Such as Confidential"),
        },
        {"name": "comments", "label": _("Comments"), "placeholder": "", "rows": 4},
    ]
    # Comments may name lenders, so a view that hides names keeps a draft of its own.
    key = f"{digest(current_visitor().name)}.{page.view.flag('mask')}"
    form = html.Div(
        className="authored", **attributes(data_authored={"key": key, "fields": fields})
    )
    note = _(
        "They stay in this browser tab until you close it. The server keeps only the mark, in its "
        "audit log."
    )
    if page.view.flag("mask"):
        note = _("They are printed as you type them, so a name in them is not hidden.")
    return card(_("Your own words"), note, form, id="briefing-words")


def _sections_card(page: Page, wanted: tuple[str, ...]) -> Node:
    ticks = [
        html.A(
            translate(chapter.title),
            href=page.view.href(
                section=[one for one in CHAPTERS if (one in wanted) != (one == key)] or [FIRST_PAGE]
            ),
            className="tick",
            role="checkbox",
            id=f"section-{key}",
            **attributes(aria_checked=str(key in wanted).lower()),
        )
        for key, chapter in CHAPTERS.items()
    ]
    note = _("A section with no data is left out.")
    listed = html.Div(ticks, className="briefing-sections")
    return card(_("Sections after the first page"), note, listed, id="briefing-sections")


def _scenarios_card(page: Page) -> Node:
    note = _(
        "Tick saved scenarios to include them. Those pinned or open in the stress test come too. "
        "With none, a ready one is used if capital is loaded."
    )
    return card(_("Scenarios"), note, chooser(page), id="briefing-scenarios")


def _shown(page: Page, block: Block) -> list[Node]:
    if isinstance(block, Facts):
        return [tiles(*(tile(label, value) for label, value in block.figures))]
    if isinstance(block, Answers):
        return [*([html.H3(block.title)] if block.title else []), overview_table(page, block.rows)]
    assert isinstance(block, Text)
    if block.style == "lead":
        return [lead(block.text)]
    return [
        html.P(block.text, className={"warning": "notice warning"}.get(block.style, block.style))
    ]
