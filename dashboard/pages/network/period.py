"""The overview's second tab: the network's shape, month by month (Figures 2, 5 and 6)."""

from collections.abc import Callable
from dataclasses import asdict, dataclass

import pandas as pd
from dash import html

from core.errors import Message, message
from core.network.topology import lender_types
from dashboard.components.cards import chart_card, pending, row, without_history
from dashboard.components.links import Click
from dashboard.components.tables import Column, downloads, table_card
from dashboard.figures.node_link import type_label
from dashboard.figures.series import Line, over_time
from dashboard.figures.theme import axis, look, money_axis
from dashboard.language import ABSENT, _, money, number, percent, translate
from dashboard.page import Node, Page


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
    "links": (message("Credit relationships"), number),
    "lender_degree": (message("Borrowers per lender"), _tenths),
    "borrower_degree": (message("Lenders per borrower"), _hundredths),
    "bipartite_density": (message("Density"), percent),
    "bipartite_clustering": (message("Square clustering"), _thousandths),
    "bipartite_assortativity": (message("Assortativity"), _thousandths),
    "bipartite_assortativity_weighted": (message("Weighted assortativity"), _thousandths),
    "projection_density": (message("Density"), percent),
    "projection_transitivity": (message("Transitivity"), _thousandths),
    "projection_clustering": (message("Clustering"), _thousandths),
    "projection_assortativity": (message("Assortativity"), _thousandths),
    "hyperedges": (message("Hyperedges"), number),
    "hyperedge_mean_size": (message("Mean size, by borrower"), _hundredths),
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
    _Chart(
        message("Lenders"), message("Those with any credit. Figure 2 of the paper."), ("lenders",)
    ),
    _Chart(message("Borrowers"), message("Those with any debt. Figure 2."), ("borrowers",)),
    _Chart(
        message("Borrowers per lender"),
        message("The mean over all lenders. Figure 2."),
        ("lender_degree",),
    ),
    _Chart(
        message("Lenders per borrower"),
        message("The mean, counting borrowers with one lender. Figure 2."),
        ("borrower_degree",),
    ),
    _Chart(
        message("Hyperedges"), message("Distinct groups of co-lenders. Figure 6."), ("hyperedges",)
    ),
    _Chart(
        message("Bipartite network"),
        message(
            "Lenders and borrowers. Density is the share of possible loans that exist, and "
            "clustering how far portfolios overlap. Assortativity below 0 means that large "
            "lenders lean to little-connected borrowers. Figure 5."
        ),
        tuple(name for name in _STATISTICS if name.startswith("bipartite")),
    ),
    _Chart(
        message("Lender projection"),
        message(
            "Lenders linked by a shared borrower. Clustering and transitivity say how often "
            "two partners of a lender are linked too. Assortativity below 0 means that "
            "well-linked lenders lean to little-linked ones. Figure 5."
        ),
        tuple(name for name in _STATISTICS if name.startswith("projection")),
    ),
    _Chart(
        message("Hyperedge size"),
        message(
            "The lenders in a group of co-lenders. A group counts once for each of its "
            "borrowers. Figure 6."
        ),
        ("hyperedge_mean_size", "hyperedge_modal_size"),
    ),
)


def render(page: Page) -> Node:
    analysis = page.analysis
    if waiting := pending(page, analysis.topology):
        return waiting
    months = analysis.populated_months()
    series = pd.DataFrame(
        [asdict(analysis.topology(month)) for month in months], list(months), dtype=float
    )
    charts = without_history(page) or row(
        *(_chart(page, one, series) for one in _CHARTS), split="thirds"
    )
    return [charts, row(_summary(page, series), _mean_types(page))]


def types_card(page: Page, id: str, note: str, table: pd.DataFrame) -> Node:
    whole = bool((table.lenders % 1 == 0).all())
    columns = [
        Column("type", _("Type")),
        Column("lenders", _("Lenders"), number if whole else _tenths),
        Column("credit_share", _("Share of all credit"), percent, bar=True),
        Column("lender_degree", _("Borrowers per lender"), _tenths),
    ]
    return table_card(page, id, _("Lenders by type"), note, table, columns, rows=40)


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
    click = Click(page.view.href("/"), "month")
    return chart_card(
        f"series-{first}", translate(chart.title), translate(chart.note), figure, click=click
    )


def _summary(page: Page, series: pd.DataFrame) -> Node:
    groups = {
        "bipartite": _("Bipartite network"),
        "projection": _("Lender projection"),
        "hyperedge": _("Hyperedges"),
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
        Column("mean", _("Mean"), str),
        Column("deviation", _("Standard deviation"), str),
    ]
    monthly = series.rename_axis("month").reset_index()
    saves = html.P(
        [_("Month by month:"), *downloads(page, "topology", _("Month by month:"), monthly)],
        className="note",
    )
    note = _("Over all months, with the sample standard deviation.")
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
    note = _("Table 1 of the paper, as the mean over all months.")
    return types_card(page, "mean-types", note, table.assign(type=table.type.map(type_label)))
