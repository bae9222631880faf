"""The tab on how large the hyperedges are, and which matter most."""

from functools import partial

import numpy as np
import pandas as pd

from core.arrays import Floats
from core.network.topology import size_distribution
from dashboard.components.cards import chart_card, empty, footnote, pending
from dashboard.components.controls import metric_options, segments, select, span_control, toolbar
from dashboard.components.hyperedges import hyperedge_card
from dashboard.components.links import Click
from dashboard.components.tab_parts import tab_parts
from dashboard.components.tables import Column
from dashboard.figures import hyperedges as figures
from dashboard.language import _, money, percent
from dashboard.page import MOST_LENDERS, Node, Page

_LARGEST = 15
_LISTED = 100


def hyperedges_tab(page: Page) -> Node:
    return _without_hyperedges(page) or tab_parts(page, sizes=_by_size, leading=_leading)


def _by_size(page: Page) -> Node:
    size = page.view.whole("size", 2, MOST_LENDERS)
    return [_sizes(page, size), size and _of_size(page, size)]


def _without_hyperedges(page: Page) -> Node:
    if page.network.hypergraph.sizes.max() > 1:
        return None
    remedy = _("No borrower has two lenders. Choose another month, or a lower minimum debt.")
    return empty(_("This month has no group of co-lenders"), remedy)


def _sizes(page: Page, chosen: int | None) -> Node:
    analysis, view = page.analysis, page.view
    measures = {"hyperedges": _("Groups"), "borrowers": _("Borrowers"), "credit": _("Credit")}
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
        _("Subgroup size: {order}", order=modal): modal,
        _("Largest group counted: {order}", order=uplift): uplift,
    }
    return chart_card(
        "sizes",
        _("How many lenders share a borrower"),
        _(
            "The lenders of one borrower form a group of co-lenders, or hyperedge. "
            "Borrowers with the same lenders share one group. Click a bar to list this "
            "month's groups of that size."
        ),
        figures.size_distribution(table, measure, measures[measure], orders, chosen),
        footnote(
            _(
                "The dotted lines mark two settings of the metrics: the subgroup size and the "
                "largest group counted."
            )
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
            _("No group has {size} lenders in this month", size=size), _("Click another bar.")
        )
    title = _("The groups of {size} lenders", size=size)
    listed = edges[np.argsort(-hypergraph.credit[edges], kind="stable")]
    return hyperedge_card(
        page, "of-size", title, _("Those with the most credit come first."), listed
    )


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
    edges = shared[np.argsort(-values[shared], kind="stable")[:_LISTED]]
    spell = money if by == "credit" else partial(percent, decimals=3)
    first = edges[:_LARGEST].tolist()
    chart = chart_card(
        "upset",
        _("Who is in the leading groups"),
        _(
            "Each column is a group of co-lenders, named after its largest borrower, with "
            "its number of lenders. A block shows that a lender belongs to it. Up to 30 "
            "lenders are shown, those with the most at stake."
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
        controls=toolbar(select("edges", _("Order the groups by"), options, by)),
    )
    extra = (
        None if by == "credit" else (Column("centrality", _("Centrality"), spell), values[edges])
    )
    note = _("Up to {count} groups are listed, in the order of the chart above.", count=_LISTED)
    return [chart, hyperedge_card(page, "leading", _("The leading groups"), note, edges, extra)]
