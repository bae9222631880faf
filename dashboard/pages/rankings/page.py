"""`/rankings`: every lender's rank by each metric."""

from typing import Any

import pandas as pd
from dash import html

from core.centrality.ranking import Ranking
from core.centrality.standings import missed_by_size, rank_changes
from core.errors import message
from dashboard.components.cards import card, empty, lead, row, sentences, tabbed
from dashboard.components.comparing import order_control, since_control
from dashboard.components.controls import (
    k_field,
    metric_options,
    select,
    toolbar,
)
from dashboard.components.grid import grid, grid_column
from dashboard.components.impact import channel_control, model_control, rate_field
from dashboard.components.keys import chosen_note, family_key
from dashboard.components.marks import (
    arrow,
    changes_note,
    earlier,
    legend,
    marks,
    signed_metric,
    thin_note,
)
from dashboard.components.tab_parts import tab_parts
from dashboard.components.tables import Column, downloads, lender_column, table_card
from dashboard.figures.theme import metric_colour, metric_label
from dashboard.language import _, current_language, name_list, ngettext, number
from dashboard.page import Node, Page, Tab
from dashboard.pages.rankings.failures import failures_tab
from dashboard.pages.rankings.merge import merge_tab
from dashboard.pages.rankings.stability import stability_tab
from dashboard.pages.rankings.worst import worst_tab
from dashboard.sections.stability import decider_notice

_MOST_ROWS = 600


def render(page: Page) -> list[Node]:
    tabs = [
        Tab("all", message("All ranks"), _all_ranks),
        Tab("failures", message("Whose failure hurts most"), _failures),
        Tab("stability", message("Would the ranking hold?"), stability_tab),
        Tab("merge", message("If lenders merge"), merge_tab),
    ]
    return [_lead(page), *tabbed(page, tabs)]


def _failures(page: Page) -> list[Node]:
    controls = toolbar(model_control(page), channel_control(page), rate_field(page))
    return [controls, *tab_parts(page, alone=failures_tab, worst=worst_tab)]


def _missed_by_size(page: Page, rankings: dict[str, Ranking]) -> pd.DataFrame:
    key = ["missed by size", page.month, page.k]
    return page.analysis.memoize(key, lambda: missed_by_size(rankings, page.k))


def _lead(page: Page) -> Node:
    rankings = page.rankings()
    missed = _missed_by_size(page, rankings)
    if missed.empty:
        return lead(
            _(
                "No hypergraph metric brings into its top {k} a lender that size alone would miss.",
                k=page.k,
            )
        )
    return lead(
        ngettext(
            "Size alone would miss {count} lender that is in the top {k} of some hypergraph "
            "metric: {lenders}.",
            "Size alone would miss {count} lenders, each in the top {k} of some hypergraph "
            "metric: {lenders}.",
            len(missed),
            k=page.k,
            lenders=name_list(page.names(missed.lender)),
        )
    )


def _all_ranks(page: Page) -> list[Node]:
    rankings = page.rankings()
    return [
        _grid(page, rankings),
        *decider_notice(page),
        row(_missed(page, rankings), _solvers(page, rankings)),
    ]


def _cells(page: Page, rankings: dict[str, Ranking]) -> tuple[list[dict[str, Any]], pd.DataFrame]:
    """Each lender's ranks as the grid draws them, and as a file holds them."""
    lenders = page.network.lenders
    rows: list[dict[str, Any]] = [{} for _lender in lenders]
    saved: dict[str, Any] = {"lender": lenders, "name": page.names(lenders)}
    for metric, ranking in rankings.items():
        changes, signs = rank_changes(ranking, earlier(page, metric)), marks(page, ranking)
        top = set(ranking.top(page.k))
        for cells, lender, rank in zip(rows, lenders, ranking.ranks.tolist(), strict=True):
            more: dict[str, object] = dict(
                zip(("mark", "why"), signs.get(lender, ()), strict=False)
            )
            if changes.get(lender):
                more["change"] = arrow(changes[lender])
            cells[metric] = [rank, str(rank), more | ({"top": 1} if lender in top else {})]
        saved |= {
            metric: ranking.ranks,
            f"{metric} change": [float(changes.get(one, "nan")) for one in lenders],
            f"{metric} score": ranking.scores,
            f"{metric} note": [signs.get(one, ("", ""))[1] for one in lenders],
        }
    return rows, pd.DataFrame(saved)


def _metric_column(metric: str) -> dict[str, Any]:
    return {
        "field": metric,
        "headerName": metric_label(metric),
        "headerTooltip": metric,
        "headerComponentParams": {"innerHeaderComponent": "MetricHeader"},
        "headerClass": "family",
        "headerStyle": {"--family": metric_colour(metric)},
        "cellRenderer": "Rank",
        "flex": 1,
        "minWidth": 92,
    }


def _grid(page: Page, rankings: dict[str, Ranking]) -> Node:
    k, chosen = page.k, page.chosen
    key = ["rank cells", page.month, page.previous_month, page.one_order, k, current_language()]
    cells, saved = page.analysis.memoize(key, lambda: _cells(page, rankings))
    rows = [
        {"name": [None, page.name(one), page.lender_href(one)], "chosen": one in chosen, **ranks}
        for one, ranks in zip(page.network.lenders, cells, strict=True)
    ]
    names = grid_column("name", _("Lender"), numeric=False, pinned="left", width=220, flex=0)
    columns = [names, *map(_metric_column, rankings)]
    listed = page.ranking().listed
    title = _("Every lender under every metric")
    note = _(
        "1 is the most central, and each metric's top {k} is shaded. Click a heading to sort.", k=k
    )
    if len(listed) > _MOST_ROWS:
        note += " " + _(
            "These are the first {rows:,} of {total:,} rows. The saved file has them all.",
            rows=_MOST_ROWS,
            total=len(listed),
        )
    return card(
        title,
        sentences(note, chosen_note(page)),
        *grid(
            page,
            "ranks",
            [rows[i] for i in listed[:_MOST_ROWS]],
            columns,
            select("metric", _("List by"), metric_options(), page.metric),
            k_field(page),
            since_control(page),
            order_control(page),
        ),
        html.P(sentences(changes_note(page), legend()), className="note"),
        family_key(),
        actions=downloads(page, "ranks", title, saved.iloc[listed]),
        id="ranks",
    )


def _missed(page: Page, rankings: dict[str, Ranking]) -> Node:
    title, table = _("Whom size alone would miss"), _missed_by_size(page, rankings)
    note = _("In the top {k} of a hypergraph metric, and not in the top {k} by credit.", k=page.k)
    if table.empty:
        return card(
            title, note, empty(_("Nobody"), _("Try another top k, or another month.")), id="missed"
        )
    under = [signed_metric(page, *one) for one in zip(table.best_metric, table.lender, strict=True)]
    table = table.assign(name=page.names(table.lender), metric=under)
    columns = [
        lender_column(page),
        Column("rank_by_credit", _("Rank by credit"), number),
        Column("best_rank", _("Best rank"), number),
        Column("metric", _("Under")),
        Column("metrics", _("Hypergraph metrics that agree"), number),
    ]
    return table_card(page, "missed", title, sentences(note, thin_note(under)), table, columns)


def _solvers(page: Page, rankings: dict[str, Ranking]) -> Node:
    table = pd.DataFrame(
        [
            (
                one.metric,
                metric_label(one.metric),
                one.order,
                len(one.excluded),
                one.iterations,
                one.error,
                one.spread,
            )
            for one in rankings.values()
            if one.iterations
        ],
        columns=["metric", "name", "order", "outside", "iterations", "error", "eigenvalue_error"],
    )
    if table.empty:
        return None
    columns = [
        Column("name", _("Metric")),
        Column("order", _("Order"), number),
        Column("outside", _("Lenders outside"), number),
        Column("iterations", _("Iterations"), number),
        Column("error", _("Error"), "{:.0e}".format),
    ]
    note = _("The error is the estimated relative error of the least accurate score.")
    return table_card(page, "solvers", _("How each score was reached"), note, table, columns)
