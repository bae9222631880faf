"""Two tabs of the network: how large the hyperedges are, and which matter most."""

from functools import partial

import numpy as np
import pandas as pd
from dash import html

from core.arrays import Floats
from core.network.topology import size_distribution
from dashboard.components.cards import chart_card, empty, pending
from dashboard.components.controls import metric_options, segments, select, span_control, toolbar
from dashboard.components.hyperedges import hyperedge_card
from dashboard.components.links import Click
from dashboard.components.tables import Column
from dashboard.figures import hyperedges as figures
from dashboard.language import _, money, percent
from dashboard.page import MOST_LENDERS, Node, Page

_LARGEST = 15


def sizes_tab(page: Page) -> Node:
    size = page.view.whole("size", 2, MOST_LENDERS)
    return _without_hyperedges(page) or [_sizes(page, size), size and _of_size(page, size)]


def leading_tab(page: Page) -> Node:
    return _without_hyperedges(page) or _leading(page)


def _without_hyperedges(page: Page) -> Node:
    if page.network.hypergraph.sizes.max() > 1:
        return None
    remedy = _("No borrower has two lenders. Choose another month, or a lower minimum debt.")
    return empty(_("This month has no hyperedge"), remedy)


def _sizes(page: Page, chosen: int | None) -> Node:
    analysis, view = page.analysis, page.view
    measures = {"hyperedges": _("Hyperedges"), "borrowers": _("Borrowers"), "credit": _("Credit")}
    measure = view.choice("measure", measures)

    def sizes(month: str) -> pd.DataFrame:
        return analysis.memoize(
            ["sizes", month], lambda: size_distribution(analysis.network(month))
        )

    if waiting := pending(page, sizes):
        return waiting
    table = sizes(page.month)
    if page.whole_period:
        months = analysis.populated_months()
        table = (pd.concat(map(sizes, months)).groupby("size").sum() / len(months)).reset_index()
    uplift, modal = analysis.uplift_order() or 2, analysis.projection_order(page.month) or 2
    orders = {
        _("Projection order {order}", order=modal): modal,
        _("Uplift order {order}", order=uplift): uplift,
    }
    return chart_card(
        "sizes",
        _("How many lenders share a borrower"),
        _(
            "A hyperedge is the set of lenders that a borrower has; borrowers with the same set "
            "share one. Click a bar to list this month's. Figure 6 of the paper."
        ),
        figures.size_distribution(table, measure, measures[measure], orders, chosen),
        html.P(
            _(
                "The dotted lines are settings of the metrics. The projected metrics split larger "
                "groups down to the projection order, by default the size with the most "
                "borrowers. The uplift metrics leave out groups above the uplift order."
            ),
            className="note",
        ),
        click=Click(view.href(), "size"),
        controls=toolbar(
            segments(page, "measure", _("Count"), measures, measure),
            span_control(page),
            select(
                "size",
                _("List the groups of size"),
                {"": _("none")} | {str(size): str(size) for size in table["size"]},
                str(chosen or ""),
            ),
        ),
    )


def _of_size(page: Page, size: int) -> Node:
    hypergraph = page.network.hypergraph
    edges = np.flatnonzero(hypergraph.sizes == size)
    if not len(edges):
        return empty(
            _("No hyperedge has {size} lenders in this month", size=size), _("Click another bar.")
        )
    title = _("Hyperedges of {size} lenders", size=size)
    listed = edges[np.argsort(-hypergraph.credit[edges], kind="stable")]
    return hyperedge_card(page, "of-size", title, _("Largest first."), listed)


def _leading(page: Page) -> list[Node]:
    hypergraph = page.network.hypergraph
    scores: dict[str, Floats] = {
        name: ranking.edge_scores
        for name, ranking in page.rankings().items()
        if ranking.edge_scores is not None
    }
    options = {"credit": _("Credit")} | {name: metric_options()[name] for name in scores}
    by = page.view.choice("edges", options)
    values = scores.get(by, hypergraph.credit)
    shared = np.flatnonzero((hypergraph.sizes > 1) & (values > 0))
    edges = shared[np.argsort(-values[shared], kind="stable")[:100]]
    spell = money if by == "credit" else partial(percent, decimals=3)
    first = edges[:_LARGEST].tolist()
    chart = chart_card(
        "upset",
        _("Who is in the leading hyperedges"),
        _(
            "Each column is a hyperedge, named by its largest borrower and its number of "
            "lenders. Its blocks are those among the 30 lenders with the largest stakes. A "
            "metric ranks hyperedges by their own centrality, as in Appendix A of the paper."
        ),
        figures.upset(
            page.analysis.register,
            page.network,
            first,
            values[first].tolist(),
            spell,
            page.borrower_href,
        ),
        click=Click(page.view.href("/lender"), "lender"),
        controls=toolbar(select("edges", _("Rank by"), options, by)),
    )
    extra = (
        None if by == "credit" else (Column("centrality", _("Centrality"), spell), values[edges])
    )
    note = _("The first {count}, in the order of the chart above.", count=len(edges))
    return [chart, hyperedge_card(page, "leading", _("The leading hyperedges"), note, edges, extra)]
