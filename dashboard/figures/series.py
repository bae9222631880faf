"""Lines over the months."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

import numpy as np
import pandas as pd

from dashboard.figures.theme import (
    Figure,
    axis,
    figure,
    hover,
    literal,
    look,
    money_axis,
    month_axis,
)
from dashboard.language import money, month_name

DASHES = ("solid", "dash", "dot", "dashdot")


@dataclass(frozen=True)
class Line:
    """``values`` are indexed by month, and missing where they are undefined."""

    label: str
    values: "pd.Series[float]"
    colour: str
    dash: str = "solid"


def over_time(
    lines: Sequence[Line],
    spell: Callable[[float], str],
    yaxis: dict[str, Any] | None = None,
    *,
    height: int = 240,
    ticks: int = 4,
) -> Figure:
    """A click on a point passes on its month."""
    months = list(lines[0].values.index)
    traces = []
    for line in lines:
        values = [None if pd.isna(value) else float(value) for value in line.values]
        traces.append(
            {
                "type": "scatter",
                "mode": "lines+markers" if len(months) < 13 or None in values else "lines",
                "name": literal(line.label, 44),
                "x": months,
                "y": values,
                "customdata": months,
                "line": {"color": line.colour, "width": 2.2, "dash": line.dash},
                "marker": {"size": 5},
                "cliponaxis": False,
                "hovertext": [
                    ""
                    if value is None
                    else hover(line.label, f"{month_name(month)}: {spell(value)}")
                    for month, value in zip(months, values, strict=True)
                ],
            }
        )
    return figure(
        traces,
        height=height,
        xaxis=month_axis(months, ticks),
        yaxis=yaxis or axis(rangemode="tozero"),
        showlegend=len(lines) > 1,
        margin={"l": 8, "r": 3 * look().font_size, "t": 8, "b": 8},
    )


def stacked(lines: Sequence[Line], *, height: int = 340) -> Figure:
    """Amounts piled up at each date. A click on a bar passes on its month."""
    months = list(lines[0].values.index)
    names = [month_name(month) for month in months]
    traces = [
        {
            "type": "bar",
            "name": literal(line.label, 30),
            "x": months,
            "y": line.values.tolist(),
            "customdata": months,
            "marker": {"color": line.colour},
            "hovertext": [
                hover(line.label, f"{name}: {money(value)}")
                for name, value in zip(names, line.values, strict=True)
            ],
        }
        for line in lines
    ]
    return figure(
        traces,
        height=height,
        barmode="stack",
        xaxis=month_axis(months),
        yaxis=money_axis(float(np.sum([line.values for line in lines], axis=0).max())),
        showlegend=True,
        margin={"l": 8, "r": 2 * look().font_size, "t": 8, "b": 8},
    )


def sparkline(values: Sequence[float], marked: int) -> str:
    """A small picture of a series with one point marked, as a ``data:`` URL."""
    low, span = min(values), (max(values) - min(values)) or 1
    points = [
        (3 + 114 * i / max(len(values) - 1, 1), 25 - 22 * (value - low) / span)
        for i, value in enumerate(values)
    ]
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    x, y = points[marked]
    picture = (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 120 28">'
        f'<polyline points="{path}" fill="none" stroke="{look().neutral}" stroke-width="1.5"/>'
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="2.8" fill="{look().accent}"/></svg>'
    )
    return f"data:image/svg+xml,{quote(picture)}"
