"""`/rankings`: every lender's rank by each metric."""

import math
from typing import Any

import pandas as pd

from core.bidi import isolate
from core.centrality.metrics import METRICS
from core.centrality.ranking import Ranking
from core.centrality.standings import rank_changes
from core.errors import message
from core.questions.overview import central
from dashboard.components.cards import card, empty, footnote, lead, row, sentences, tabbed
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
from dashboard.figures.theme import look, metric_colour, metric_label
from dashboard.language import _, current_language, name_list, ngettext, number, translate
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


def _lead(page: Page) -> Node:
    page.rankings()  # Says which metrics could not be computed.
    missed = central(page.analysis, page.month, page.k)
    if missed.empty:
        return lead(
            _(
                "Size misses nobody: no group metric brings a smaller lender into its top {k}.",
                k=page.k,
            )
        )
    return lead(
        ngettext(
            "One lender matters more than its size suggests: {lenders}. It is not in the "
            "top {k} by size, yet a group metric puts it there.",
            "{count} lenders matter more than their size suggests: {lenders}. None is in "
            "the top {k} by size, yet a group metric puts each of them there.",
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
        row(_missed(page), _solvers(page, rankings)),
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
        "headerTooltip": translate(METRICS[metric].summary),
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
        {
            "name": [None, isolate(page.name(one)), page.lender_href(one)],
            "chosen": one in chosen,
            **ranks,
        }
        for one, ranks in zip(page.network.lenders, cells, strict=True)
    ]
    width = 140 if look().screen == "phone" else 220
    names = grid_column(
        "name", _("Lender"), numeric=False, pinned="left", width=width, minWidth=140, flex=0
    )
    columns = [names, *map(_metric_column, rankings)]
    listed = page.ranking().listed
    title = _("Every lender under every metric")
    note = _(
        "Rank 1 is the most central, and the top {k} of each metric is shaded. Click a "
        "heading to sort.",
        k=k,
    )
    if len(listed) > _MOST_ROWS:
        cut = _(
            "These are the first {rows:,} of {total:,} rows. The saved file has them all.",
            rows=_MOST_ROWS,
            total=len(listed),
        )
        note = sentences(note, cut)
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
        footnote(sentences(changes_note(page), legend())),
        family_key(),
        actions=downloads(page, "ranks", title, saved.iloc[listed]),
        id="ranks",
    )


def _missed(page: Page) -> Node:
    title, table = (
        _("Lenders that a ranking by size would miss"),
        central(page.analysis, page.month, page.k),
    )
    note = _(
        "Each is in the top {k} of at least one group metric, but not in the top {k} by "
        "amount lent.",
        k=page.k,
    )
    if table.empty:
        return card(
            title,
            note,
            empty(_("Nobody"), _("Try another number of lenders, or another month.")),
            id="missed",
        )
    under = [signed_metric(page, *one) for one in zip(table.best_metric, table.lender, strict=True)]
    table = table.assign(name=page.names(table.lender), metric=under)
    columns = [
        lender_column(page),
        Column("rank_by_credit", _("Rank by size"), number),
        Column("best_rank", _("Best rank"), number),
        Column("metric", _("Under the metric")),
        Column("metrics", _("Group metrics that agree"), number),
    ]
    return table_card(page, "missed", title, sentences(note, thin_note(under)), table, columns)


def _accurate_digits(error: float) -> str:
    """A float holds 15 digits, however small the estimate of the relative error."""
    return number(math.floor(-math.log10(min(max(error, 1e-15), 1))))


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
        Column("order", _("Group size used"), number),
        Column("outside", _("Lenders left out"), number),
        Column("iterations", _("Steps"), number),
        Column("error", _("Accurate digits"), _accurate_digits),
    ]
    note = _(
        "These scores are refined step by step. The last column estimates how many "
        "digits of the least accurate one are right. A lender that a metric leaves out "
        "scores zero."
    )
    return table_card(page, "solvers", _("How precise the scores are"), note, table, columns)
