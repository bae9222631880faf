"""`/network`: the bipartite network, its projection and its hyperedges."""

from collections.abc import Collection
from typing import cast

from dash import html

from core.centrality.metrics import METRICS
from core.errors import message
from core.network.projection import Weight
from dashboard.components.cards import chart_card, lead, notice, pending, sentences, tabbed
from dashboard.components.controls import (
    lender_search,
    metric_options,
    number_field,
    segments,
    select,
    toolbar,
)
from dashboard.components.keys import chosen_note
from dashboard.components.links import Click
from dashboard.figures import node_link, placement
from dashboard.figures.bipartite import bipartite_figure, largest_loans
from dashboard.figures.projection import Drawn, projection_figure, strongest
from dashboard.language import _, month_name, ngettext, number, percent, shorten
from dashboard.page import MOST_LENDERS, Node, Page, Tab
from dashboard.pages.network.hyperedges import hyperedges_tab
from dashboard.pages.network.period import period_tab

_MOST_LENDERS = 100
_MOST_NODES = 500
_MOST_LINKS = 3000


def render(page: Page) -> list[Node]:
    tabs = [
        Tab("bipartite", message("Lenders and borrowers"), _bipartite),
        Tab("projection", message("Lenders alone"), _projection),
        Tab("hyperedges", message("Groups of co-lenders"), hyperedges_tab),
        Tab("period", message("Over time"), period_tab),
    ]
    return [_lead(page), *tabbed(page, tabs)]


def _lead(page: Page) -> Node:
    edges, month = page.network.hypergraph, month_name(page.month)
    shared = edges.sizes > 1
    if not shared.any():
        return lead(
            _(
                "In {month} no borrower has two lenders, so no lender is linked to another.",
                month=month,
            )
        )
    return lead(
        _(
            "In {month}, {share} of all credit is owed by borrowers that have several "
            "lenders, and so can carry trouble from one to another. They have {mean} "
            "lenders on average, and up to {most}.",
            month=month,
            share=percent(edges.credit[shared].sum() / edges.credit.sum()),
            mean=number(page.analysis.topology(page.month).hyperedge_mean_size, 1),
            most=int(edges.sizes.max()),
        )
    )


def _bipartite(page: Page) -> Node:
    analysis, network, view = page.analysis, page.network, page.view
    usual = (10, 10, 40) if view.flag("present") else (50, 100, 200)
    lenders = view.whole("lenders", 1, _MOST_LENDERS) or usual[0]
    borrowers = view.whole("borrowers", 1, _MOST_NODES) or usual[1]
    links = view.whole("links", 1, _MOST_LINKS) or usual[2]
    if waiting := pending(
        page, lambda one: placement.block_shares(analysis, one, lenders, borrowers)
    ):
        return waiting
    block = placement.largest_block(network, lenders, borrowers)
    places = placement.column_places(analysis, lenders, borrowers)
    amounts = largest_loans(network, block)[1] / network.credit.sum()
    colours, colouring = _colouring(page)
    note = _(
        "This bipartite network has the largest lenders on the left and the largest "
        "borrowers on the right. Loans between them make up {share} of all credit, and "
        "those drawn make up {drawn}. A larger circle means more credit. Point at one "
        "to see all its loans, or click it for its page.",
        share=percent(amounts.sum()),
        drawn=percent(amounts[:links].sum()),
    )
    if page.chosen:
        chosen = _("The lenders that you chose are ringed, and all their loans here are orange.")
        note = sentences(note, chosen)
    controls = toolbar(
        _finder(page),
        colours,
        number_field("lenders", _("Lenders"), lenders, 1, _MOST_LENDERS),
        number_field("borrowers", _("Borrowers"), borrowers, 1, _MOST_NODES),
        number_field("links", _("Loans"), links, 1, _MOST_LINKS),
    )
    return chart_card(
        "bipartite",
        _("Who lends to whom"),
        note,
        bipartite_figure(
            analysis.register,
            network,
            block,
            places,
            links,
            colouring,
            page.chosen,
            page.borrower_href,
        ),
        click=Click(view.href("/lender"), "lender"),
        controls=html.Div(
            [controls, _found(page, [network.lenders[i] for i in block[0]])], className="controls"
        ),
    )


def _projection(page: Page) -> Node:
    analysis, network, view = page.analysis, page.network, page.view
    if waiting := pending(page, lambda month: placement.credit_shares(analysis, month)):
        return waiting
    weights = {
        "exposure": _("Shared credit"),
        "borrowers": _("Shared borrowers"),
        "binary": _("Any link"),
    }
    weight = cast(Weight, view.choice("weight", weights))
    lenders = view.whole("lenders", 1, MOST_LENDERS) or placement.LENDERS_SHOWN
    links = view.whole("links", 1, _MOST_LINKS) or 10
    # Binary links all weigh the same, so the filter keeps those with the most at stake.
    stakes = (
        placement.lender_links(analysis, page.month, "exposure") if weight == "binary" else None
    )
    weighted = placement.lender_links(analysis, page.month, weight)
    drawn = strongest(network, weighted, lenders, links, page.chosen, stakes)
    colours, colouring = _colouring(page)
    controls = toolbar(
        _finder(page),
        colours,
        segments(page, "weight", _("Measure a link by"), weights, weight),
        number_field("lenders", _("Lenders"), lenders, 1, MOST_LENDERS),
        number_field("links", _("Strongest links"), links, 1, _MOST_LINKS),
    )
    places = placement.lender_places(analysis, max(lenders, placement.LENDERS_SHOWN))
    return chart_card(
        "projection",
        _("Which lenders share borrowers"),
        sentences(_projection_note(page, drawn, links), chosen_note(page)),
        projection_figure(analysis.register, network, places, drawn, colouring, page.chosen),
        click=Click(view.href("/lender"), "lender"),
        controls=html.Div([controls, _found(page, network.lenders)], className="controls"),
        screen_share=0.64,
    )


def _projection_note(page: Page, drawn: Drawn, links: int) -> str:
    everyone = len(page.network.lenders)
    part = _(
        "These are {count:,} of the {all:,} lenders, with {share} of all credit, and only links "
        "between them are drawn.",
        count=len(drawn.lenders),
        all=everyone,
        share=percent(drawn.credit_share),
    )
    rule = ngettext(
        "Each lender is drawn with its strongest link, and the strongest of all is added.",
        "Each lender is drawn with its strongest link, and the {count:,} strongest of all are "
        "added.",
        links,
    )
    extent = _(
        "That makes {links:,} of the {possible:,} links, with {weight} of their weight.",
        links=len(drawn.links),
        possible=drawn.possible_links,
        weight=percent(drawn.weight_share),
    )
    alone = ngettext(
        "One lender shares no borrower with the others here.",
        "{count:,} lenders share no borrower with the others here.",
        drawn.alone,
    )
    return sentences(
        _("In this projection, two lenders are linked if they share a borrower."),
        part if len(drawn.lenders) < everyone else "",
        sentences(rule, extent) if 0 < len(drawn.links) < drawn.possible_links else "",
        alone if drawn.alone else "",
        _("Size is credit. Hover over a lender to see more of its links."),
    )


def _colouring(page: Page) -> tuple[Node, node_link.Colouring]:
    """The control that chooses the colours, and the colours."""
    by = page.view.choice("colour", ["type", *METRICS])
    plain = _("Lender type") if page.analysis.register.lenders.types else _("One colour")
    control = select("colour", _("Colour by"), {"type": plain, **metric_options()}, by)
    if by != "type" and by in (rankings := page.rankings()):
        return control, node_link.by_rank(rankings[by], page.k)
    return control, node_link.by_type(
        page.analysis.register, page.network.lenders, placement.period_shares(page.analysis)
    )


def _finder(page: Page) -> Node:
    return lender_search(page, "find-lender", _("Find a lender"), Click(page.view.href(), "lender"))


def _found(page: Page, shown: Collection[str]) -> Node:
    """Say who is ringed, or why the lender searched for is not."""
    if (lender := page.view.text("lender")) is None:
        return None
    name = shorten(page.name(lender), 60)
    text = _("{name} is ringed.", name=name)
    if lender not in page.network.lenders:
        text = _("{name} has no credit in this month.", name=name)
    elif lender not in shown:
        text = _("{name} is too small to be on show. Raise the number of lenders.", name=name)
    links = [
        html.A(_("Open its page"), href=page.lender_href(lender)),
        " · ",
        html.A(_("Clear"), href=page.view.href(lender=None)),
    ]
    return notice([text, " ", *links], tone="info")
