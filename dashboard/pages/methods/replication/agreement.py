"""The tab on how far all metrics agree, and two of them lender by lender."""

from dash import html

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
from dashboard.language import _, number
from dashboard.page import MOST_LENDERS, Node, Page


def agreement_tab(page: Page) -> Node:
    return tab_parts(page, maps=_heat_maps, pair=_pair, across=_across)


def _heat_maps(page: Page) -> Node:
    controls = toolbar(
        span_control(page),
        number_field("depth", _("Overlap depth"), page.depth, 1, MOST_LENDERS, id="overlap-depth"),
    )
    if page.whole_period and (waiting := pending(page, page.analysis.rankings)):
        return [controls, waiting]
    found = page.analysis.agreement(None if page.whole_period else page.month, top=page.depth)
    click = Click(page.view.href(part="pair"), "pair")
    kendall = chart_card(
        "kendall",
        _("Agreement over all lenders"),
        _(
            "Kendall's tau: 1 is the same order, and 0 no relation. Click a cell to open that "
            "pair. Figure 7 of the paper."
        ),
        figures.agreement_map(found.metrics, found.kendall),
        click=click,
    )
    overlap = chart_card(
        "overlap",
        _("Agreement on the top {depth}", depth=min(page.depth, len(page.network.lenders))),
        _(
            "The share of the top lenders that two metrics have in common. Click a cell to open "
            "that pair. Figure 8 of the paper."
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
    return [controls, row(kendall, overlap)]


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
            _("Across"),
            {f"{one},{up}": text for one, text in labels.items()},
            f"{across},{up}",
            id="across",
        ),
        select(
            "pair",
            _("Up"),
            {f"{across},{one}": text for one, text in labels.items()},
            f"{across},{up}",
            id="up",
        ),
    )
    note = _(
        "Kendall's tau is {tau}, and the overlap of the top {depth} is {overlap}. "
        "A lender above the diagonal ranks higher by {up} than by {across}.",
        tau=number(found.kendall[cell], 2),
        depth=min(page.depth, len(page.network.lenders)),
        overlap=number(found.overlap[cell], 2),
        up=metric_label(up),
        across=metric_label(across),
    )
    chosen = set(page.chosen)
    return chart_card(
        "pair",
        _("{up} against {across}", up=metric_label(up), across=metric_label(across)),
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
            "One line for each lender in some metric's top {k}. A flat line means that the "
            "metrics agree. Up to seven are coloured: any that you chose, then the top of the "
            "metric below. Click a point for the lender's page.",
            k=min(page.k, 20),
        ),
        figures.bump_chart(page.analysis.register, rankings, sorted(lenders), lit),
        click=Click(page.view.href("/lender"), "lender"),
        controls=toolbar(
            select("metric", _("Colour the top of"), metric_options(), page.metric), k_field(page)
        ),
    )
