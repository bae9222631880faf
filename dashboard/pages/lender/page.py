"""`/lender`: one lender's capital, loans, ranks, partners, and what it can do and suffer."""

import numpy as np
import pandas as pd
from dash import html

from core.bidi import isolate
from core.centrality.metrics import METRICS
from core.centrality.metrics.vectorial import vectorial_by_size
from core.centrality.standings import rank_changes
from core.errors import message
from core.network.projection import co_lenders
from core.questions.failures import failures
from core.questions.overview import group_rankings, harmful, in_tops, official_ranks
from core.stress.debtrank import Cascade
from dashboard.components.cards import (
    card,
    chart_card,
    empty,
    guarded,
    lead,
    pending,
    row,
    sentences,
    tabbed,
    tile,
    tiles,
    without_history,
)
from dashboard.components.comparing import order_control, since_control
from dashboard.components.controls import button, lender_search, metric_select, toolbar
from dashboard.components.hyperedges import hyperedge_card
from dashboard.components.impact import impact_tiles
from dashboard.components.links import Click
from dashboard.components.marks import arrow, changes_note, earlier, marks, ranking_of
from dashboard.components.tab_parts import tab_parts
from dashboard.components.tables import Column, table_card
from dashboard.figures.bars import named_bars, shares_by_size
from dashboard.figures.node_link import type_label
from dashboard.figures.rankings import rank_axis
from dashboard.figures.series import Line, over_time
from dashboard.figures.theme import look, metric_colour, metric_label
from dashboard.language import _, money, month_name, number, percent, shorten
from dashboard.page import Node, Page, Tab
from dashboard.pages.lender.book import loan_book
from dashboard.pages.lender.explain import explain_tab
from dashboard.scenario import Scenario
from dashboard.sections.overview import in_top_sentence
from dashboard.sections.parts import firm_link
from dashboard.sections.paths import runaway_notice
from dashboard.sections.slow_shock import pending_failure
from dashboard.sections.stability import decider_notice

_LISTED = 10
_THREATS_TRIED = 50


def render(page: Page) -> list[Node]:
    lender = page.view.text("lender") or harmful(page.analysis, page.month, page.k)[0].lender[0]
    finder = lender_search(
        page, "find-lender", _("Find a lender"), Click(page.view.href(), "lender")
    )
    if lender not in page.network.lenders:
        book = page.analysis.book(page.month)
        if lender in book.lenders and book.credit[book.lender_position(lender)]:
            unranked = _(
                "In {month}, {name} has no rank: none of its borrowers passes the minimum debt.",
                month=month_name(page.month),
                name=shorten(page.name(lender), 120),
            )
            return [lead(unranked), toolbar(finder), *loan_book(page, lender)]
        return [toolbar(finder), _absent(page, lender)]
    position = page.network.lender_position(lender)
    failure = Scenario({lender: 1.0})
    if waiting := pending_failure(page, failure):
        lends = _(
            "In {month}, {name} lends {amount}.",
            month=month_name(page.month),
            name=shorten(page.name(lender), 120),
            amount=money(page.network.credit[position]),
        )
        alone = card(_("If it fails alone"), "", *waiting)
        return [lead(lends), toolbar(finder), alone, *loan_book(page, lender)]
    cascade = failure.run(page.analysis, page.month)
    kind = page.analysis.register.lenders.types.get(lender, "")
    watch = button(
        _("Watch its failure spread"),
        page.view.href("/stress", shock=lender, level=None, model=None, tau=None, channel=None),
        primary=True,
    )
    portfolio = " · ".join(filter(None, [_("Its portfolio"), kind and isolate(type_label(kind))]))
    figures = row(
        html.Div([html.H2(portfolio), _portfolio(page, position)], className="group"),
        html.Div([html.H2(_("If it fails alone")), impact_tiles(page, cascade)], className="group"),
    )
    tabs = [
        Tab(
            "summary",
            message("Summary"),
            lambda page: [
                figures,
                *loan_book(page, lender),
                row(_history(page, lender), _ranks(page, lender)),
                *decider_notice(page),
            ],
        ),
        Tab(
            "ties",
            message("Who it is linked to"),
            lambda page: tab_parts(
                page,
                ties=lambda page: [
                    figures,
                    row(_co_lenders(page, position), _threats(page, lender)),
                ],
                hyperedges=lambda page: [
                    _hyperedges(page, position),
                    guarded(lambda: _by_size(page, position)),
                ],
            ),
        ),
        Tab(
            "explain",
            message("Why it ranks there"),
            lambda page: explain_tab(page, lender),
        ),
    ]
    controls = toolbar(finder, metric_select(page), since_control(page), order_control(page), watch)
    opening = lead(_opening(page, lender, cascade))
    return [opening, runaway_notice(page, cascade), controls, *tabbed(page, tabs)]


def _opening(page: Page, lender: str, cascade: Cascade) -> str:
    """The lender by the overview's views: its failure, its size and its centrality."""
    analysis, month = page.analysis, page.month
    size = analysis.ranking(month, "BIP_strength")
    harm = _(
        "In {month}, the failure of {name} would reach {total} of all credit, if all distress is "
        "passed on. It is number {rank:,} of {count:,} by size.",
        month=month_name(month),
        name=shorten(page.name(lender), 120),
        total=percent(cascade.total),
        rank=int(size.ranks[size.lenders.index(lender)]),
        count=len(size.lenders),
    )
    under, metrics = in_tops(analysis, month, page.k)[0][lender], group_rankings(analysis, month)
    return sentences(harm, in_top_sentence(under, len(metrics), page.k) if under else "")


def _absent(page: Page, lender: str) -> Node:
    analysis = page.analysis
    if waiting := pending(page, analysis.network):
        return waiting
    name = shorten(page.name(lender), 80)
    months = [one for one in analysis.populated_months() if lender in analysis.network(one).lenders]
    if not months:
        return empty(
            _('There is no lender "{name}" in the data', name=name),
            _("The search box above lists every lender of this month."),
        )
    nearest = max((one for one in months if one < page.month), default=months[0])
    link = html.A(
        _("See it in {month}.", month=month_name(nearest)), href=page.view.href(month=nearest)
    )
    return empty(
        _("{name} has no credit in {month}", name=name, month=month_name(page.month)), link
    )


def _portfolio(page: Page, position: int) -> Node:
    network = page.network
    return tiles(
        tile(
            _("Credit"),
            money(network.credit[position]),
            _(
                "{share} of all credit",
                share=percent(network.credit[position] / network.credit.sum()),
            ),
            id="credit",
        ),
        tile(
            _("Borrowers"),
            number(network.degree[position]),
            id="borrowers",
        ),
        tile(
            _("Co-lenders"),
            number(co_lenders(network, position)),
            _("share a borrower with it"),
            id="co-lender-count",
        ),
        *_official(page, network.lenders[position]),
    )


def _official(page: Page, lender: str) -> list[Node]:
    ranks = official_ranks(page.analysis, page.month)
    if not ranks:
        return []
    among = _("of {count:,} with a score", count=len(ranks))
    detail = among if lender in ranks else _("It has no official score.")
    return [tile(_("Rank by official score"), number(ranks.get(lender)), detail, id="official")]


def _history(page: Page, lender: str) -> Node:
    analysis, title = page.analysis, _("Its rank over time")
    metrics = list(dict.fromkeys([page.ranking().metric, "BIP_strength", "BIP_degree"]))

    def ranks(month: str) -> list[float]:
        found = [ranking_of(page, month, metric) for metric in metrics]
        return [
            one.ranks[one.lenders.index(lender)] if one and lender in one.lenders else np.nan
            for one in found
        ]

    if waiting := without_history(page) or pending(page, ranks):
        return card(title, "", waiting)
    months = list(analysis.populated_months())
    table = pd.DataFrame([ranks(month) for month in months], months, metrics)
    dashes = {"BIP_strength": "dash", "BIP_degree": "dot"}
    lines = [
        Line(metric_label(one), table[one], metric_colour(one), dashes.get(one, "solid"))
        for one in metrics
    ]
    figure = over_time(
        lines, number, rank_axis(max(int(table.max().max()), 5), _("Rank")), height=400
    )
    note = _(
        "Its rank by the chosen metric, by the amount that it lends and by its number of "
        "borrowers. Rank 1 is at the top. Click a point to open its month."
    )
    if page.one_order and METRICS[metrics[0]].order == "projection":
        same = _(
            "To compare like with like, every date is ranked at a subgroup size of {size}.",
            size=page.ranking().order,
        )
        note = sentences(note, same)
    return chart_card("history", title, note, figure, click=Click(page.view.href(), "month"))


def _ranks(page: Page, lender: str) -> Node:
    position = page.network.lender_position(lender)
    table = pd.DataFrame(
        {
            "metric": metric,
            "name": metric_label(metric),
            "rank": int(ranking.ranks[position]),
            "change": rank_changes(ranking, earlier(page, metric)).get(lender),
            "score": ranking.scores[position],
            "note": marks(page, ranking).get(lender, ("", ""))[1],
        }
        for metric, ranking in page.rankings().items()
    )
    columns = [
        Column("name", _("Metric"), link=lambda row: page.view.href(metric=row["metric"])),
        Column("rank", _("Rank"), number),
        Column("change", _("Places moved"), arrow),
        Column("note", _("Note")),
    ]
    note = sentences(
        _("Rank 1 is the most central of {count:,} lenders.", count=len(page.network.lenders)),
        changes_note(page),
    )
    edges = [one.thin_leads[lender] for one in page.rankings().values() if lender in one.thin_leads]
    firms = [firm_link(page, page.network.behind(edge)[0][0]) for edge in dict.fromkeys(edges)]
    links = html.P(firms, className="note key") if firms else None
    title = _("Its rank under each metric")
    return table_card(page, "lender-ranks", title, note, table, columns, links)


def _co_lenders(page: Page, position: int) -> Node:
    network, title = page.network, _("Its main co-lenders")
    own = network.exposures[[position]].toarray()[0]
    shared = network.exposures.sign() @ own / own.sum()
    shared[position] = 0
    first = [i for i in np.argsort(-shared, kind="stable")[:_LISTED] if shared[i] > 0]
    if not first:
        return card(title, "", empty(_("Nobody"), _("It shares no borrower with another lender.")))
    lenders = [network.lenders[i] for i in first]
    figure = named_bars(
        page.names(lenders), shared[first].tolist(), percent, look().accent, lenders
    )
    note = _("Each bar is the share of its credit that goes to firms which also owe that lender.")
    return chart_card("co-lenders", title, note, figure, click=Click(page.view.href(), "lender"))


def _threats(page: Page, lender: str) -> Node:
    title = _("Whose failure would hurt it most")
    found = failures(page.analysis, page.month, most=_THREATS_TRIED)
    table = found.threats(lender).query("distress > 0").head(_LISTED)
    if table.empty:
        return card(title, "", empty(_("Nobody"), _("The failure of no large lender reaches it.")))
    lenders = table.lender.tolist()
    figure = named_bars(
        page.names(lenders), table.distress.tolist(), percent, look().danger, lenders
    )
    note = _(
        "Each bar is the share of its book that is affected if that lender fails alone. The "
        "{count} largest lenders were tried.",
        count=len(found.failed),
    )
    return chart_card("threats", title, note, figure, click=Click(page.view.href(), "lender"))


def _by_size(page: Page, position: int) -> Node:
    title, ranking = (
        _("Whether small or large groups make it central"),
        page.analysis.ranking(page.month, "HIP_vec_cent"),
    )
    if ranking.edge_scores is None or not ranking.scores[position]:
        return card(
            title,
            "",
            empty(_("It scores 0"), _("It is outside the main network.")),
        )
    parts = vectorial_by_size(page.network, ranking.edge_scores)[position, 2:]
    figure = shares_by_size(
        range(2, len(parts) + 2),
        (parts / parts.sum()).tolist(),
        percent,
        metric_colour(ranking.metric),
        _("Lenders in the group"),
    )
    note = _(
        "Each bar is the share of its score by the metric “{metric}” that comes from groups of "
        "co-lenders of that size.",
        metric=metric_label(ranking.metric),
    )
    return chart_card("by-size", title, note, figure)


def _hyperedges(page: Page, position: int) -> Node:
    hypergraph = page.network.hypergraph
    own = hypergraph.amounts[:, [position]].toarray()[:, 0] * (hypergraph.sizes > 1)
    edges = np.argsort(-own, kind="stable")[: min(np.count_nonzero(own), 100)]
    if not len(edges):
        return None
    extra = Column("own_credit", _("Of which it lends"), money), own[edges]
    note = _("Each row is a set of lenders that share a borrower with it, and their firms.")
    return hyperedge_card(
        page,
        "lender-hyperedges",
        _("The groups of co-lenders in which it lends most"),
        note,
        edges,
        extra,
    )
