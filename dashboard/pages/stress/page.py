"""`/stress`: shock any set of lenders and watch the distress spread."""

from collections.abc import Callable

import numpy as np
from dash import html

from core.errors import InputError, message
from core.network.projection import sparse_projection
from core.scenarios.named import Shock
from core.stress.debtrank import Cascade, distress_table
from dashboard.components.cards import (
    card,
    chart_card,
    empty,
    footnote,
    guarded,
    lead,
    pending,
    row,
    sentences,
    tabbed,
)
from dashboard.components.controls import button, toolbar
from dashboard.components.grid import grid_card
from dashboard.components.impact import impact_tiles, model_control, rate_field
from dashboard.components.links import Click
from dashboard.components.shock_builder import shock_builder
from dashboard.components.tab_parts import tab_parts
from dashboard.components.tables import Column, downloads, lender_column
from dashboard.figures import placement
from dashboard.figures.carrying import carrying_links
from dashboard.figures.projection import distress_figure, strongest
from dashboard.figures.stress import cumulative_curve
from dashboard.language import _, money, month_name, name_list, percent
from dashboard.page import Node, Page, Tab
from dashboard.pages.stress import carriers, scenarios
from dashboard.pages.stress.borrowers import borrowers_tab
from dashboard.pages.stress.capital import capital_line, capital_tab
from dashboard.pages.stress.film import shock_player
from dashboard.pages.stress.saved.tab import saved_tab
from dashboard.scenario import Scenario
from dashboard.sections.parts import with_names
from dashboard.sections.paths import assumption, runaway_notice, traced
from dashboard.sections.saving import beside_tabs
from dashboard.sections.scenarios import view_shock
from dashboard.sections.size import shock_tiles
from dashboard.sections.slow_shock import pending_failure

_LENDERS_DRAWN = 80
_LINKS_DRAWN = 10


def _under(
    tab: Callable[[Page], Node], *controls: Callable[[Page], Node]
) -> Callable[[Page], Node]:
    def render(page: Page) -> list[Node]:
        content = html.Div(guarded(lambda: tab(page)), className="stack")
        return [toolbar(*(control(page) for control in controls)), content]

    return render


_OTHER_SHOCKS = (
    Tab("borrowers", message("If firms default"), _under(borrowers_tab, model_control, rate_field)),
)


def render(page: Page) -> list[Node]:
    is_saved = page.view.text("tab") == "saved"
    # A shock left over from another tab plays no part among the saved ones.
    scenario = Scenario({}) if is_saved else Scenario.from_view(page.view)
    month = month_name(page.month)
    opening, saved = saved_tab(page) if is_saved else (None, None)
    present = scenario.present(page.analysis, page.month)
    if absent := [lender for lender in scenario.levels if lender not in present]:
        page.view.report(
            message(
                "The shock leaves out {lenders}, for lack of any loans in {month}. The search box "
                "lists the month's lenders.",
                month=month,
                lenders=name_list(page.names(absent), 6),
            )
        )
    if not _shows_another_shock(page) and (waiting := pending_failure(page, scenario, paths=True)):
        builder = shock_builder(page, scenario, False, None)
        return [_credit_lead(page), html.Div([builder, *waiting], className="workbench")]
    cascade = None
    if scenario.levels and not _shows_another_shock(page):
        try:
            cascade = scenario.run(page.analysis, page.month)
        except InputError as error:
            page.view.report(error.message)
    tabs = [
        Tab("spread", message("Watch it spread"), lambda page: _spread(page, scenario, cascade)),
        Tab("lenders", message("Who is hit, and how"), lambda page: _hit(page, scenario, cascade)),
        Tab(
            "months", message("Over all months"), lambda page: scenarios.over_months(page, scenario)
        ),
        *_OTHER_SHOCKS,
        Tab("saved", message("Saved scenarios"), lambda _page: saved),
    ]
    menu, content = tabbed(page, tabs)
    menu = beside_tabs(page, menu, None if is_saved else _to_save(page))
    if is_saved:
        return [opening, menu, content]
    if _shows_another_shock(page):
        # The builder's lenders play no part here, and beside other figures they would seem to.
        return [_credit_lead(page), menu, content]
    worst = button(
        _("Find the {count} most damaging", count=page.k),
        page.view.href("/rankings", tab="failures", part="worst"),
    )
    builder = shock_builder(page, scenario, cascade is not None, worst)
    return [
        *_lead(page, scenario, cascade),
        menu,
        html.Div([builder, content], className="workbench"),
    ]


def _to_save(page: Page) -> Shock | None:
    try:
        return view_shock(page.view)
    except InputError:
        return None


def _shows_another_shock(page: Page) -> bool:
    return any(page.view.text("tab") == tab.key for tab in _OTHER_SHOCKS)


def _credit_lead(page: Page) -> Node:
    credit = np.sort(page.network.credit)
    return lead(
        _(
            "In {month}, {count} lenders hold {amount} of credit, and the {k} largest hold "
            "{share} of it.",
            month=month_name(page.month),
            count=len(credit),
            amount=money(credit.sum()),
            k=page.k,
            share=percent(credit[-page.k :].sum() / credit.sum()),
        )
    )


def _lead(page: Page, scenario: Scenario, cascade: Cascade | None) -> list[Node]:
    if cascade is None:
        invitation = lead(
            _(
                "Choose which of the {count} lenders of {month} fail, and watch how far the "
                "distress spreads.",
                count=len(page.network.lenders),
                month=month_name(page.month),
            )
        )
        return [invitation, None]
    finding = _(
        "A shock to {lenders} in {month} affects {total} of all credit: {direct} directly and "
        "{amplified} by spreading.",
        lenders=name_list(page.names(cascade.lenders)),
        month=month_name(page.month),
        total=percent(cascade.total),
        direct=percent(cascade.direct),
        amplified=percent(cascade.amplified),
    )
    assumed = assumption(
        page.analysis, page.month, cascade, scenario.present(page.analysis, page.month)
    )
    headline = lead(sentences(finding, assumed))
    return [headline, runaway_notice(page, cascade)]


def _spread(page: Page, scenario: Scenario, cascade: Cascade | None) -> Node:
    analysis, network = page.analysis, page.network
    figures = cascade and impact_tiles(page, cascade, shock_tiles(page, cascade))
    if waiting := pending(page, lambda month: placement.credit_shares(analysis, month)):
        return [figures, waiting]
    if cascade is None:
        weights = analysis.memoize(
            ["joint exposure", page.month], lambda: sparse_projection(network, "exposure")
        )
        drawn, controls = strongest(network, weights, _LENDERS_DRAWN, _LINKS_DRAWN), None
        links = _("Each lender is drawn with its strongest link, but distress travels along all.")
    else:
        found = traced(analysis, page.month, cascade)
        drawn, rounds = carrying_links(found, _LENDERS_DRAWN)
        controls = shock_player(page, cascade, drawn.lenders, rounds)
        links = _(
            "Coloured lines carry the most distress: in the round on show or, at the end, over "
            "all rounds. The hardest hit are drawn however small they are."
        )
    note = _(
        "Click a lender to make it fail, or to spare it. A larger circle lends more, and a ring "
        "marks a lender in the shock. The lenders on show hold {share} of all credit.",
        share=percent(drawn.credit_share),
    )
    spread = chart_card(
        "spread",
        _("How the distress spreads"),
        "",
        distress_figure(
            analysis.register, network, placement.lender_places(analysis), drawn, cascade
        ),
        footnote(sentences(note, links)),
        click=Click(page.view.href(), "shock", toggle=True),
        controls=controls,
        screen_share=0.55,
    )
    pins = scenarios.pinned(page)
    if cascade is None:
        return [
            None,
            row(spread, _nothing_yet(page), split="wide-first"),
            scenarios.comparison(page, None, pins),
        ]
    shares = network.credit / network.credit.sum()
    others = {label: run for label, (_pin, run) in pins.items() if run}
    curve = chart_card("curve", _("Credit affected"), "", cumulative_curve(cascade, shares, others))
    hardest = card(
        _("Hardest hit"),
        _(
            "A bar is the credit that contagion reaches, and its figure the share of that lender's "
            "book."
        ),
        html.Ol(id="hardest-list"),
        actions=downloads(
            page,
            "distress",
            _("Hardest hit"),
            with_names(page.analysis, distress_table(page.network, cascade)),
        ),
        id="hardest",
    )
    return [
        figures,
        row(spread, html.Div([curve, hardest], className="stack"), split="wide-first"),
        carriers.who_is_hit(page, cascade),
        carriers.carriers_line(page, cascade),
        capital_line(page, cascade),
        scenarios.comparison(page, (scenario, cascade), pins),
    ]


def _nothing_yet(page: Page) -> Node:
    largest = page.analysis.ranking(page.month, "BIP_strength").top(min(3, page.k))
    start = button(
        _("Fail the {count} largest", count=len(largest)),
        page.view.href(shock=largest, level=None),
        primary=True,
    )
    remedy = _("Search for a lender, click one in the network, or start here.")
    return empty(_("No shock yet"), [remedy, html.Br(), html.Br(), start])


def _hit(page: Page, scenario: Scenario, cascade: Cascade | None) -> Node:
    if cascade is None:
        return tab_parts(page, lenders=_nothing_yet, capital=lambda page: capital_tab(page, None))
    levels = scenario.present(page.analysis, page.month)
    return tab_parts(
        page,
        lenders=lambda page: _lenders(page, cascade),
        paths=lambda page: carriers.all_carriers(page, cascade, levels),
        capital=lambda page: capital_tab(page, cascade),
    )


def _lenders(page: Page, cascade: Cascade) -> Node:
    columns = [
        lender_column(page),
        Column("credit", _("Credit"), money),
        Column("shock", _("Share hit"), percent),
        Column("first", _("Distress after one round"), percent),
        Column("distress", _("Distress at the end"), percent),
        Column("credit_affected", _("Credit affected"), money),
    ]
    note = _("Distress is the share of a lender's own book that the shock reaches.")
    parts = traced(page.analysis, page.month, cascade).by_lender().drop(columns="distress")
    table = with_names(page.analysis, distress_table(page.network, cascade).merge(parts))
    return [
        impact_tiles(page, cascade, shock_tiles(page, cascade)),
        grid_card(page, "distress", _("Where the distress ends up"), note, table, columns),
    ]
