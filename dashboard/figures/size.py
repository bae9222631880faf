"""Impact beside size: the benchmark curve, the reach of the metrics, and capital."""

from typing import Any

import numpy as np
import pandas as pd

from core.stress.size_benchmark import size_benchmark
from dashboard.figures.bars import named_bars
from dashboard.figures.labels import label_trace
from dashboard.figures.theme import (
    Figure,
    axis,
    faded,
    figure,
    hover,
    label_axis,
    look,
    metric_colour,
    metric_label,
    metric_tick,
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
        "name": _("Size alone"),
        "x": direct,
        "y": curve,
        "line": {"color": look().ink, "width": 2, "dash": "dash"},
    }
    now, others = impacts[impacts.month == month], impacts[impacts.month != month]
    # Metrics with the same top lie on one point, which takes the name and colour of the first.
    alike = now.groupby(["direct", "amplified"], sort=False).metric.agg(list)
    names = [metric_label(m[0]) + (f" +{len(m) - 1}" if len(m) > 1 else "") for m in alike]
    x, y = (alike.index.get_level_values(level).to_numpy() for level in (0, 1))
    pixels = (width / (right - left), 360 / (high - low))
    labels = label_trace(
        x, y, np.full(len(x), 13.0), names, range(len(x)), pixels=pixels, length=26
    )
    traces = [benchmark, _points(now.iloc[::-1], month_name(month), 13, 1), labels]
    if len(others):
        traces.insert(1, _points(others, _("Other months"), 6, 0.25))
    return figure(
        traces,
        height=440,
        showlegend=True,
        xaxis=axis(_("Direct impact"), tickformat="~%", range=[left, right]),
        yaxis=axis(_("Amplified impact"), tickformat="~%", range=[low, high]),
    )


def reach_bars(table: pd.DataFrame) -> Figure:
    """Each metric's impact as a share of the worst set's."""
    metrics = table.metric.tolist()
    names = [metric_label(metric) for metric in metrics]
    chart = named_bars(names, table.reach.tolist(), percent, look().accent, metrics)
    chart["data"][0]["marker"] = {"color": [metric_colour(metric) for metric in metrics]}
    chart["layout"]["height"] = round(1.3 * chart["layout"]["height"])
    chart["layout"]["yaxis"] = label_axis([metric_tick(metric) for metric in metrics])
    return chart


def capital_bars(table: pd.DataFrame) -> Figure:
    """Loss over capital for named lenders, with a line where the capital is gone."""
    colours, ratios = look(), table.loss_to_capital.tolist()
    chart = named_bars(
        table.name.tolist(), ratios, lambda r: percent(r, 0), colours.accent, table.lender.tolist()
    )
    fills = [colours.danger if breach else colours.accent for breach in table.breach]
    chart["data"][0]["marker"] = {"color": fills}
    chart["layout"]["xaxis"] = axis(tickformat="~%", range=[0, 1.15 * max(1, *ratios)])
    limit = {"type": "scatter", "mode": "lines", "x": [1, 1], "y": [-0.6, len(ratios) - 0.4]}
    chart["data"].append(
        limit | {"hoverinfo": "skip", "line": {"color": colours.ink, "width": 1.5, "dash": "dash"}}
    )
    return chart


def _points(impacts: pd.DataFrame, name: str, size: int, opacity: float) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "x": impacts.direct.tolist(),
        "y": impacts.amplified.tolist(),
        "customdata": impacts.month.tolist(),
        "marker": {
            "size": size,
            "color": [faded(metric_colour(metric), opacity) for metric in impacts.metric],
        },
        "hovertext": [
            hover(
                f"{metric_label(row['metric'])}, {month_name(row['month'], short=True)}",
                _("Direct: {share}", share=percent(row["direct"])),
                _("Amplified: {share}", share=percent(row["amplified"])),
                _("Excess: {points}", points=points(row["excess"])),
            )
            for row in impacts.to_dict("records")
        ],
    }


def _padded(low: float, high: float, margin: float) -> tuple[float, float]:
    room = max(high - low, 0.05) * margin
    return max(float(low - room), 0.0), float(high + room)
