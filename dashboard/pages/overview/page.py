"""`/`: the month at a glance."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from dash import html

from core.centrality.metrics import METRICS
from core.centrality.ranking import Ranking
from core.centrality.standings import rank_changes
from core.errors import message
from core.network.topology import lender_types
from dashboard.components.cards import (
    card,
    chart_card,
    empty,
    notice,
    row,
    sentences,
    tabbed,
    tile,
    tiles,
    without_earlier,
)
from dashboard.components.controls import metric_select, toolbar
from dashboard.components.links import Click
from dashboard.components.marks import (
    THIN,
    arrow,
    change_since,
    changes_note,
    earlier,
    marks,
    tie_sentence,
)
from dashboard.components.tables import Column, lender_column, table_card
from dashboard.figures.node_link import type_label
from dashboard.figures.rankings import rank_against_size
from dashboard.figures.series import sparkline
from dashboard.language import (
    ABSENT,
    _,
    money,
    name_list,
    ngettext,
    number,
    percent,
    translate,
)
from dashboard.page import Node, Page, Tab
from dashboard.pages.overview.briefing import briefing_tab
from dashboard.pages.overview.changes import changes_tab
from dashboard.pages.overview.who_matters import who_matters
from dashboard.sections.lender_types import types_card
from dashboard.sections.parts import firm_link
from dashboard.sections.stability import decider_notice

_LISTED = 10
_WATCHED = 20


def render(page: Page) -> list[Node]:
    tabs = [
        Tab("month", message("This month"), _this_month),
        Tab("changes", message("Changes"), changes_tab),
        Tab("briefing", message("Briefing"), briefing_tab),
    ]
    return list(tabbed(page, tabs))


def _this_month(page: Page) -> list[Node]:
    ranking = page.ranking()
    return [
        *who_matters(page),
        _key_figures(page),
        row(_most_central(page, ranking), _movers(page, ranking), split="wide-first"),
        _types(page),
    ]


def _key_figures(page: Page) -> Node:
    analysis, before = page.analysis, page.previous_month
    now, then = analysis.topology(page.month), before and analysis.topology(before)
    months = analysis.populated_months()
    drawn = len(months) > 2 and page.work_through(analysis.topology) == 1
    figures: list[tuple[str, str, Callable[[float], str]]] = [
        ("credit", _("Credit"), money),
        ("lenders", _("Lenders"), number),
        ("borrowers", _("Borrowers"), number),
        ("hyperedges", _("Groups of co-lenders"), number),
        ("hyperedge_mean_size", _("Lenders per shared borrower"), lambda size: number(size, 1)),
    ]
    shown = []
    for name, label, spell in figures:
        value, old = getattr(now, name), getattr(then, name, None)
        detail: list[Node] = []
        if before and old and value is not None:
            detail.append(change_since(value, old, before))
        if drawn:
            values = [getattr(analysis.topology(month), name) or 0 for month in months]
            picture = sparkline(values, months.index(page.month))
            detail.append(html.Img(src=picture, alt="", className="spark"))
        shown.append(tile(label, ABSENT if value is None else spell(value), detail, id=name))
    if analysis.settings.min_debt:
        kept = percent(analysis.coverage(page.month))
        shown.append(
            tile(_("Credit kept"), kept, _("is owed above the minimum debt"), id="coverage")
        )
    return tiles(*shown)


def _most_central(page: Page, ranking: Ranking) -> Node:
    size = page.analysis.ranking(page.month, "BIP_strength")
    signs = marks(page, ranking)
    thin = None
    if close := [one for one in ranking.top(_LISTED) if signs.get(one, " ")[0] == THIN]:
        firm = page.network.behind(ranking.thin_leads[close[0]])[0][0]
        thin = notice([signs[close[0]][1], " ", firm_link(page, firm)], tone="info")
    reading = _(
        "This is one view of many, and the others may differ. The longer the line, the further "
        "the lender's rank is from its rank by size. Click a lender for its page."
    )
    return chart_card(
        "central",
        _("Centrality against size, by one metric"),
        sentences(
            translate(METRICS[ranking.metric].summary), reading, tie_sentence(ranking, page.k)
        ),
        rank_against_size(page.analysis.register, ranking, size, _LISTED),
        thin,
        *decider_notice(page),
        click=Click(page.view.href("/lender"), "lender"),
        controls=toolbar(metric_select(page)),
    )


def _movers(page: Page, ranking: Ranking) -> Node:
    title, before = _("Who moved under that metric"), earlier(page, ranking.metric)
    if before is None:
        return card(title, "", without_earlier(page), id="movers")
    watched = {*ranking.top(_WATCHED), *before.top(_WATCHED)}
    table = ranking.to_frame().drop(columns="score")
    table["name"] = page.names(table.lender)
    table["change"] = table.lender.map(rank_changes(ranking, before))
    table = table[table.lender.isin(watched) & (table.change != 0)]
    # By ratio, since 30th to 1st is bigger news than 20th to 50th.
    leap = np.abs(np.log((table["rank"] + table.change) / table["rank"])).astype(float)
    table = table.iloc[np.argsort(-np.nan_to_num(leap, nan=np.inf), kind="stable")]
    rule = _(
        "The places gained or lost by lenders in the top {count}, then or now. The sharpest moves "
        "come first, and a dash marks a new lender.",
        count=_WATCHED,
    )
    note = sentences(rule, changes_note(page))
    gone = page.names(lender for lender in before.top(_WATCHED) if lender not in ranking.lenders)
    left = notice(_stopped(gone)) if gone else None
    if table.empty:
        return card(
            title, note, left, empty(_("Nobody moved"), _("Try another metric.")), id="movers"
        )
    columns = [
        lender_column(page),
        Column("rank", _("Rank"), number),
        Column("change", _("Places moved"), arrow),
    ]
    return table_card(page, "movers", title, note, table, columns, left, rows=_LISTED + 1)


def _stopped(names: list[str]) -> str:
    return ngettext(
        "{names} is no longer ranked.",
        "{names} are no longer ranked.",
        len(names),
        names=name_list(names),
    )


def _types(page: Page) -> Node:
    types = page.analysis.register.lenders.types
    if not types:
        return None
    note = _("How the credit of this month is split among the types of lender.")
    table: pd.DataFrame = lender_types(page.network, types)
    return types_card(page, "types", note, table.assign(type=table.type.map(type_label)))
