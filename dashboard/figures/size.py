"""Impact beside the curve of what size alone would do."""

from typing import Any

import numpy as np
import pandas as pd

from core.stress.size_benchmark import size_benchmark
from dashboard.figures.labels import label_trace
from dashboard.figures.theme import (
    Figure,
    axis,
    faded,
    figure,
    hover,
    label_axis,
    literal,
    look,
    metric_label,
)
from dashboard.language import _, month_name, percent, points


def size_plot(impacts: pd.DataFrame, month: str, width: int = 620) -> Figure:
    """Amplified against direct for each month and metric, with ``month`` in front."""
    left, right = _padded(impacts.direct.min(), impacts.direct.max(), 0.14)
    direct = np.linspace(left, min(right, 1), 60).tolist()
    curve = [size_benchmark(share) for share in direct]
    low, high = _padded(impacts.amplified.min(), max(*curve, impacts.amplified.max()), 0.1)
    benchmark = {
        "type": "scatter",
        "mode": "lines",
        "name": _("Expected from size"),
        "x": direct,
        "y": curve,
        "line": {"color": look().ink, "width": 2, "dash": "dash"},
    }
    now, others = impacts[impacts.month == month], impacts[impacts.month != month]
    # Metrics with the same top lie on one point, which takes the name of the first.
    alike = now.groupby(["direct", "amplified"], sort=False).metric.agg(list)
    names = [metric_label(m[0]) + (f" +{len(m) - 1}" if len(m) > 1 else "") for m in alike]
    x, y = (alike.index.get_level_values(level).to_numpy() for level in (0, 1))
    pixels = (width / (right - left), 360 / (high - low))
    labels = label_trace(
        x, y, np.full(len(x), 13.0), names, range(len(x)), pixels=pixels, length=26, insist=len(x)
    )
    traces = [benchmark, _points(now.iloc[::-1], month_name(month), 13, look().danger), labels]
    if len(others):
        traces.insert(1, _points(others, _("Other months"), 6, faded(look().neutral, 0.45)))
    return figure(
        traces,
        height=440,
        showlegend=True,
        xaxis=axis(_("Direct hit, as a share of all credit"), tickformat="~%", range=[left, right]),
        yaxis=axis(_("Contagion"), tickformat="~%", range=[low, high]),
    )


def lead_plot(leads: pd.DataFrame, chosen: int) -> Figure:
    """The adjusted metrics' lead against the size of the top. A click passes on that size."""
    rows, colours = leads.to_dict("records"), look()
    hovers = [
        hover(
            _("The top {k}", k=row["top"]),
            _(
                "That many of the largest lenders hold {share} of credit",
                share=percent(row["credit_share"], 0),
            ),
            _("Lead: {points}", points=points(row["lead"])),
            _("Lead beyond size: {points}", points=points(row["excess_lead"])),
        )
        for row in rows
    ]
    traces = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": name,
            "x": list(range(len(rows))),
            "y": (100 * leads[column]).tolist(),
            "customdata": [str(top) for top in leads.top],
            "line": {"color": colour, "width": 2.4, "dash": dash},
            "marker": {"size": [13 if top == chosen else 7 for top in leads.top]},
            "hovertext": hovers,
        }
        for name, column, colour, dash in (
            (_("Lead of the adjusted metrics"), "lead", colours.danger, "solid"),
            (_("Lead beyond size"), "excess_lead", colours.accent, "dash"),
        )
    ]
    ticks = [f"<b>{row['top']}</b><br>{literal(percent(row['credit_share'], 0))}" for row in rows]
    return figure(
        traces,
        height=360,
        showlegend=True,
        xaxis=label_axis(ticks, downward=False)
        | {
            "title": axis(
                _("Lenders that fail, with the share of credit that as many of the largest hold")
            )["title"]
        },
        yaxis=axis(
            _("Lead, in points of all credit"), zerolinecolor=colours.neutral, rangemode="tozero"
        ),
    )


def _points(impacts: pd.DataFrame, name: str, size: int, colour: str) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "x": impacts.direct.tolist(),
        "y": impacts.amplified.tolist(),
        "customdata": impacts.month.tolist(),
        "marker": {"size": size, "color": colour},
        "hovertext": [
            hover(
                f"{metric_label(row['metric'])}, {month_name(row['month'], short=True)}",
                _("Direct hit: {share}", share=percent(row["direct"])),
                _("Contagion: {share}", share=percent(row["amplified"])),
                _("Beyond size: {points}", points=points(row["excess"])),
            )
            for row in impacts.to_dict("records")
        ],
    }


def _padded(low: float, high: float, margin: float) -> tuple[float, float]:
    room = max(high - low, 0.05) * margin
    return max(float(low - room), 0.0), float(high + room)
