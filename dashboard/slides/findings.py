"""The Overview as slides: its opening sentence, then each of its questions with a picture."""

from collections.abc import Callable
from typing import Any

import pandas as pd
from dash import html

from core.centrality.metrics import METRICS
from core.questions.changes import credit_changes
from core.questions.overview import Overview, official_ranks
from dashboard.components.cards import chart_card, empty, footnote, lead, pending, sentences
from dashboard.components.links import Click
from dashboard.figures import node_link, placement
from dashboard.figures.bars import named_bars
from dashboard.figures.projection import projection_figure, strongest
from dashboard.figures.rankings import rank_gaps
from dashboard.figures.theme import Figure, look
from dashboard.language import _, money, number, percent, shorten
from dashboard.page import Node, Page
from dashboard.sections.capital import has_capital
from dashboard.sections.changes import movement_labels
from dashboard.sections.overview import worded
from dashboard.sections.overview_table import page_overview
from dashboard.slides.slide import Slide

_BARS = 8
_LINKS = 10


def questions(page: Page) -> list[str]:
    """The keys of the Overview's rows, known without working out its answers."""
    loaded = {
        "fragile": has_capital(page),
        "changes": page.previous_month,
        "official": official_ranks(page.analysis, page.month),
    }
    return [key for key in _PICTURES if loaded.get(key, True)]


def opening_slide(page: Page) -> Slide:
    analysis, network = page.analysis, page.network
    if waiting := _waiting(page) or pending(page, lambda m: placement.credit_shares(analysis, m)):
        return Slide(None, waiting)
    found = page_overview(page)
    weights = placement.lender_links(analysis, page.month, "exposure")
    drawn = strongest(network, weights, placement.LENDERS_SHOWN, _LINKS, found.named)
    colours = node_link.by_type(
        analysis.register, network.lenders, placement.period_shares(analysis)
    )
    places = placement.lender_places(analysis)
    figure = projection_figure(analysis.register, network, places, drawn, colours, found.named)
    note = _(
        "Each lender is drawn with its strongest link. Size is credit, and the lenders that the "
        "next slides name first are ringed."
    )
    answer = worded(analysis, found)
    picture = _card(page, _("Which lenders share borrowers"), figure, note)
    return Slide(lead(answer.sentence), picture, cautions=[footnote(answer.cautions[0])])


def question_slide(page: Page, key: str) -> Slide:
    if waiting := _waiting(page):
        return Slide(None, waiting)
    found = page_overview(page)
    answer = worded(page.analysis, found)
    row = next((one for one in answer.rows if one.key == key), None)
    if row is None:
        return Slide(None, empty(_("This cannot be shown"), _("Choose another month.")))
    named = [html.P([html.Strong(shorten(one.name, 42)), one.reason]) for one in row.entries]
    return Slide(
        lead(row.question),
        _PICTURES[key](page, found) if row.entries or key == "changes" else None,
        beside=html.Div([*named, html.P(row.note) if row.note else None], className="named"),
        cautions=[footnote(sentences(*answer.cautions))],
    )


def _waiting(page: Page) -> Node:
    return pending(page, page.analysis.topology)


def _card(page: Page, title: str, figure: Figure, note: str = "", of: str = "lender") -> Node:
    click = Click(page.view.href(f"/{of}"), of) if of else None
    return chart_card("picture", title, note, figure, click=click)


def _bars(
    page: Page, table: pd.DataFrame, column: str, spell: Callable[[float], str], colour: str
) -> Figure:
    top = table.head(_BARS)
    lenders = top.lender.tolist()
    return named_bars(page.names(lenders), top[column].tolist(), spell, colour, lenders)


def _harm(page: Page, found: Overview) -> Node:
    bars = _bars(page, found.harm, "total", percent, look().danger)
    return _card(page, _("Share of all credit that each failure would reach"), bars)


def _central(page: Page, found: Overview) -> Node:
    top = found.central.head(_BARS)
    ranks = {
        _("Rank by size"): top.rank_by_credit.tolist(),
        _("Best rank by a group metric"): top.best_rank.tolist(),
    }
    gaps = rank_gaps(page.names(top.lender), top.lender.tolist(), ranks, look().accent)
    return _card(page, _("Size against centrality"), gaps)


def _fragile(page: Page, found: Overview) -> Node:
    def spell(count: float) -> str:
        return number(count) if count else _("short already")

    assert found.fragile is not None
    bars = _bars(page, found.fragile, "defaults_to_breach", spell, look().danger)
    return _card(page, _("Defaults of its largest borrowers that would leave it short"), bars)


def _links(page: Page, found: Overview) -> Node:
    firms = found.links.borrower.tolist()
    names = [page.borrower_name(one) for one in firms]
    bars = named_bars(names, found.links.amount.tolist(), money, look().accent, firms)
    return _card(page, _("What each firm owes the lenders named so far"), bars, of="borrower")


def _changes(page: Page, found: Overview) -> Node:
    totals = credit_changes(page.analysis, page.month, since=found.since).totals
    names = [movement_labels()[event] for event in totals.event]
    bars = named_bars(names, totals.change.abs().tolist(), money, look().accent, [])
    colours = [look().danger if change < 0 else look().accent for change in totals.change]
    bars["data"][0]["marker"] = {"color": colours}
    return _card(page, _("What moved the credit"), bars, of="")


def _official(page: Page, found: Overview) -> Node:
    assert found.official is not None
    top = found.official.head(_BARS)
    lenders = top.lender.tolist()
    positions = [page.network.lender_position(one) for one in lenders]
    views = [
        ranking.ranks[positions]
        for metric, ranking in page.analysis.rankings(page.month).items()
        if METRICS[metric].family.hypergraph
    ]
    best = pd.DataFrame([*views, top.failure_rank.astype(float).to_numpy()]).min()
    ranks: dict[str, list[Any]] = {
        _("Rank by official score"): [
            None if pd.isna(one) else int(one) for one in top.official_rank
        ],
        _("Best rank by failure or by a group metric"): best.astype(int).tolist(),
    }
    gaps = rank_gaps(page.names(lenders), lenders, ranks, look().accent)
    return _card(page, _("The official score against the network"), gaps)


_PICTURES = {
    "harm": _harm,
    "central": _central,
    "fragile": _fragile,
    "links": _links,
    "changes": _changes,
    "official": _official,
}
