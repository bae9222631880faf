"""The tab on how far all metrics agree, and two of them lender by lender."""

import numpy as np
from dash import html

from core.centrality.agreement import Agreement
from dashboard.components.cards import chart_card, pending, row, sentences
from dashboard.components.controls import (
    k_field,
    metric_options,
    number_field,
    select,
    span_control,
    toolbar,
)
from dashboard.components.keys import chosen_note
from dashboard.components.links import Click
from dashboard.components.tab_parts import tab_parts
from dashboard.components.tables import downloads
from dashboard.figures import rankings as figures
from dashboard.figures.theme import metric_label
from dashboard.language import _, number, percent
from dashboard.page import MOST_LENDERS, Node, Page
from dashboard.sections.parts import answer


def agreement_tab(page: Page) -> Node:
    return tab_parts(page, maps=_heat_maps, pair=_pair, across=_across)


def _heat_maps(page: Page) -> Node:
    controls = toolbar(
        span_control(page),
        number_field(
            "depth", _("Lenders compared"), page.depth, 1, MOST_LENDERS, id="overlap-depth"
        ),
    )
    if page.whole_period and (waiting := pending(page, page.analysis.rankings)):
        return [controls, waiting]
    found = page.analysis.agreement(None if page.whole_period else page.month, top=page.depth)
    click = Click(page.view.href(part="pair"), "pair")
    kendall = chart_card(
        "kendall",
        _("Do the metrics put the lenders in the same order?"),
        _(
            "At 1 two metrics give the same order, and at 0 their orders are unrelated "
            "(Kendall's tau). Click a cell to compare the two below."
        ),
        figures.agreement_map(found.metrics, found.kendall),
        click=click,
    )
    overlap = chart_card(
        "overlap",
        _("Do they choose the same top {depth}?", depth=min(page.depth, len(page.network.lenders))),
        _(
            "At 1 two metrics choose the same lenders, and at 0.5 they share half of them. "
            "Click a cell to compare the two below."
        ),
        figures.agreement_map(found.metrics, found.overlap),
        click=click,
    )
    controls.children.append(
        html.Div(
            downloads(page, "agreement", _("Where metrics agree"), found.to_frame()),
            className="actions",
        )
    )
    return [_against_size(page, found), controls, row(kendall, overlap)]


def _against_size(page: Page, found: Agreement) -> Node:
    size = found.metrics.index("BIP_strength")
    if np.isnan(agreement := np.delete(found.kendall[size], size)).all():
        return None
    furthest = [one for one in found.metrics if one != "BIP_strength"][np.nanargmin(agreement)]
    sentence = _(
        "The metric that departs most from a ranking by size is “{metric}”. The two share "
        "{share} of their top {depth}.",
        metric=metric_label(furthest),
        share=percent(found.overlap[size, found.metrics.index(furthest)], 0),
        depth=min(page.depth, len(page.network.lenders)),
    )
    return answer(page, sentence)


def _pair(page: Page) -> Node:
    rankings = page.rankings()
    pairs = [f"{across},{up}" for across in rankings for up in rankings]
    across, up = page.view.choice("pair", pairs, f"BIP_strength,{page.ranking().metric}").split(",")
    labels = {name: label for name, label in metric_options().items() if name in rankings}
    found = page.analysis.agreement(page.month, top=page.depth)
    cell = found.metrics.index(across), found.metrics.index(up)
    controls = toolbar(
        select(
            "pair",
            _("Metric along the bottom"),
            {f"{one},{up}": text for one, text in labels.items()},
            f"{across},{up}",
            id="across",
        ),
        select(
            "pair",
            _("Metric up the side"),
            {f"{across},{one}": text for one, text in labels.items()},
            f"{across},{up}",
            id="up",
        ),
    )
    note = _(
        "On a scale up to 1, the two orders agree at {tau}. The two metrics share "
        "{overlap} of their top {depth}. A lender above the diagonal ranks higher by "
        "“{up}” than by “{across}”.",
        tau=number(found.kendall[cell], 2),
        depth=min(page.depth, len(page.network.lenders)),
        overlap=percent(found.overlap[cell], 0),
        up=metric_label(up),
        across=metric_label(across),
    )
    chosen = set(page.chosen)
    return chart_card(
        "pair",
        _(
            "“{up}” against “{across}”, lender by lender",
            up=metric_label(up),
            across=metric_label(across),
        ),
        sentences(note, chosen_note(page)),
        figures.two_metrics(page.analysis.register, rankings[across], rankings[up], chosen),
        click=Click(page.view.href("/lender"), "lender"),
        controls=controls,
    )


def _across(page: Page) -> Node:
    rankings, ranking = page.rankings(), page.ranking()
    picked = [one for one in page.chosen if one in ranking.lenders]
    lit = list(dict.fromkeys([*picked, *ranking.top(page.k)]))[:7]
    lenders = {*lit, *(one for other in rankings.values() for one in other.top(min(page.k, 20)))}
    return chart_card(
        "bump",
        _("How ranks change from metric to metric"),
        _(
            "Each line is a lender that some metric puts in its top {k}. Where a line is "
            "flat, the metrics agree. The lenders that you chose are coloured, then the "
            "first by the metric below, up to seven in all. Click a point for the lender's "
            "page.",
            k=min(page.k, 20),
        ),
        figures.bump_chart(page.analysis.register, rankings, sorted(lenders), lit),
        click=Click(page.view.href("/lender"), "lender"),
        controls=toolbar(
            select("metric", _("Colour the first by"), metric_options(), page.metric), k_field(page)
        ),
    )
