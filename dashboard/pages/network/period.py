"""The tab on the network's shape, month by month (Figures 2, 5 and 6 of the paper)."""

from collections.abc import Callable
from dataclasses import asdict, dataclass

import pandas as pd
from dash import html

from core.errors import Message, message
from core.network.topology import lender_types
from dashboard.components.cards import chart_card, pending, row, without_history
from dashboard.components.links import Click
from dashboard.components.tab_parts import tab_parts
from dashboard.components.tables import Column, downloads, table_card
from dashboard.figures.node_link import type_label
from dashboard.figures.series import Line, over_time
from dashboard.figures.theme import axis, look, money_axis
from dashboard.language import ABSENT, _, money, number, percent, translate
from dashboard.page import Node, Page
from dashboard.pages.network.persistence import persistence_part
from dashboard.sections.lender_types import types_card


def _tenths(value: float) -> str:
    return number(value, 1)


def _hundredths(value: float) -> str:
    return number(value, 2)


def _thousandths(value: float) -> str:
    return number(value, 3)


_STATISTICS: dict[str, tuple[Message, Callable[[float], str]]] = {
    "credit": (message("Credit"), money),
    "lenders": (message("Lenders"), number),
    "borrowers": (message("Borrowers"), number),
    "links": (message("Loans"), number),
    "lender_degree": (message("Borrowers per lender"), _tenths),
    "borrower_degree": (message("Lenders per borrower"), _hundredths),
    "bipartite_density": (message("Density"), percent),
    "bipartite_clustering": (message("Overlap of books"), _thousandths),
    "bipartite_assortativity": (message("Like with like"), _thousandths),
    "bipartite_assortativity_weighted": (message("Like with like, by amount"), _thousandths),
    "projection_density": (message("Density"), percent),
    "projection_transitivity": (message("Closed triangles"), _thousandths),
    "projection_clustering": (message("Partners linked"), _thousandths),
    "projection_assortativity": (message("Like with like"), _thousandths),
    "hyperedges": (message("Groups of co-lenders"), number),
    "hyperedge_mean_size": (message("Average size"), _hundredths),
    "hyperedge_modal_size": (message("Most common size"), _tenths),
    "hyperedge_max_size": (message("Largest size"), _tenths),
}


@dataclass(frozen=True)
class _Chart:
    title: Message
    note: Message
    statistics: tuple[str, ...]


_CHARTS = (
    _Chart(message("Credit"), message("All that is owed."), ("credit",)),
    _Chart(message("Lenders"), message("All that have lent anything."), ("lenders",)),
    _Chart(message("Borrowers"), message("All that owe anything."), ("borrowers",)),
    _Chart(
        message("Borrowers per lender"),
        message("The average over all lenders."),
        ("lender_degree",),
    ),
    _Chart(
        message("Lenders per borrower"),
        message("The average, counting borrowers with only one lender."),
        ("borrower_degree",),
    ),
    _Chart(
        message("Groups of co-lenders"),
        message("Borrowers with the same lenders count as one group."),
        ("hyperedges",),
    ),
    _Chart(
        message("Lenders and borrowers"),
        message(
            "Density is the share of all possible loans that exist. Overlap of books "
            "(clustering) rises as lenders share more borrowers. Like with like "
            "(assortativity) is below 0 when lenders with many borrowers tend to serve "
            "borrowers with few lenders."
        ),
        tuple(name for name in _STATISTICS if name.startswith("bipartite")),
    ),
    _Chart(
        message("Lenders alone"),
        message(
            "Density is the share of pairs of lenders that have a borrower in common. "
            "Partners linked (clustering) and closed triangles (transitivity) say how often "
            "two partners of a lender are linked too. Like with like is below 0 when "
            "well-linked lenders pair with little-linked ones."
        ),
        tuple(name for name in _STATISTICS if name.startswith("projection")),
    ),
    _Chart(
        message("Lenders in a group"),
        message("A group of co-lenders counts once for each of its borrowers."),
        ("hyperedge_mean_size", "hyperedge_modal_size"),
    ),
)


def period_tab(page: Page) -> Node:
    waiting = pending(page, page.analysis.topology)
    return waiting or tab_parts(page, statistics=_statistics, persistence=persistence_part)


def _statistics(page: Page) -> Node:
    analysis = page.analysis
    months = analysis.populated_months()
    series = pd.DataFrame(
        [asdict(analysis.topology(month)) for month in months], list(months), dtype=float
    )
    charts = without_history(page) or row(
        *(_chart(page, one, series) for one in _CHARTS), split="thirds"
    )
    return [charts, row(_summary(page, series), _mean_types(page))]


def _chart(page: Page, chart: _Chart, series: pd.DataFrame) -> Node:
    lines = [
        Line(translate(_STATISTICS[name][0]), series[name], colour)
        for name, colour in zip(chart.statistics, look().categories, strict=False)
    ]
    first = chart.statistics[0]
    spell = _thousandths if first.endswith("density") else _STATISTICS[first][1]
    yaxis = (
        money_axis(series.credit.max())
        if first == "credit"
        else axis(rangemode="tozero", tickformat=",~r")
    )
    # Amounts are long labels, which leave room for fewer dates.
    ticks = 2 if first == "credit" else 3
    figure = over_time(lines, spell, yaxis, height=320 if len(lines) > 1 else 200, ticks=ticks)
    click = Click(page.view.href(tab=None), "month")
    return chart_card(
        f"series-{first}", translate(chart.title), translate(chart.note), figure, click=click
    )


def _summary(page: Page, series: pd.DataFrame) -> Node:
    groups = {
        "bipartite": _("Lenders and borrowers"),
        "projection": _("Lenders alone"),
        "hyperedge": _("Groups of co-lenders"),
    }
    table = pd.DataFrame({"mean": series.mean(), "deviation": series.std()}).loc[list(_STATISTICS)]
    table = table.rename_axis("statistic").reset_index()
    table["name"] = [
        ": ".join(filter(None, [groups.get(name.partition("_")[0]), translate(label)]))
        for name, (label, _spell) in _STATISTICS.items()
    ]
    shown = table.assign(
        **{
            column: [
                ABSENT if pd.isna(value) else spell(value)
                for value, (_label, spell) in zip(table[column], _STATISTICS.values(), strict=True)
            ]
            for column in ("mean", "deviation")
        }
    )
    columns = [
        Column("name", _("Statistic")),
        Column("mean", _("Average"), str),
        Column("deviation", _("Standard deviation"), str),
    ]
    monthly = series.rename_axis("month").reset_index()
    saves = html.P(
        [_("Month by month:"), *downloads(page, "topology", _("Month by month:"), monthly)],
        className="note",
    )
    note = _("The standard deviation says how much a figure varies from month to month.")
    return table_card(
        page,
        "statistics",
        _("Each statistic over the period"),
        note,
        shown,
        columns,
        saves,
        saved=table,
    )


def _mean_types(page: Page) -> Node:
    analysis, months = page.analysis, page.analysis.populated_months()
    if not analysis.register.lenders.types:
        return None

    def means() -> pd.DataFrame:
        types = analysis.register.lenders.types
        grouped = pd.concat([lender_types(analysis.network(one), types) for one in months]).groupby(
            "type"
        )
        # A type absent from a month has no lenders and no credit there, and no mean degree.
        table = grouped[["lenders", "credit_share"]].sum() / len(months)
        table["lender_degree"] = grouped["lender_degree"].mean()
        return table.sort_values("credit_share", ascending=False).reset_index()

    table = analysis.memoize(["mean types"], means)
    note = _("The average over all months.")
    return types_card(page, "mean-types", note, table.assign(type=table.type.map(type_label)))
