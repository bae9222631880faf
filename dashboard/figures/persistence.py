"""How long hyperedges last."""

import pandas as pd

from dashboard.figures.theme import (
    Figure,
    axis,
    figure,
    hover,
    look,
    month_axis,
)
from dashboard.language import _, month_name, number, percent


def turnover_bars(turnover: pd.DataFrame) -> Figure:
    """Each month's hyperedges above the axis, and those that dissolved below it."""
    months, colours = turnover.month.tolist(), look()
    kinds = [
        (_("Lasted"), turnover.persisted, colours.accent),
        (_("Formed"), turnover.appeared, colours.categories[2]),
        (_("Broke up"), -turnover.dissolved, colours.danger),
    ]
    traces = [
        {
            "type": "bar",
            "name": label,
            "x": months,
            "y": counts.tolist(),
            "customdata": months,
            "marker": {"color": colour},
            "hovertext": [
                hover(month_name(month), f"{label}: {number(abs(count))}")
                for month, count in zip(months, counts, strict=True)
            ],
        }
        for label, counts, colour in kinds
    ]
    return figure(
        traces,
        height=360,
        barmode="relative",
        showlegend=True,
        xaxis=month_axis(months),
        yaxis=axis(_("Groups"), tickformat=",~f"),
    )


def survival_curve(survival: pd.DataFrame) -> Figure:
    spans, shares = [0, *survival.months.tolist()], [1.0, *survival.share.tolist()]
    title = _("Reporting dates later")
    line = {
        "type": "scatter",
        "mode": "lines+markers",
        "x": spans,
        "y": shares,
        "line": {"color": look().accent, "width": 2.2},
        "cliponaxis": False,
        "hovertext": [
            hover(f"{title}: {n}", percent(s)) for n, s in zip(spans, shares, strict=True)
        ],
    }
    return figure(
        [line],
        height=360,
        xaxis=axis(title, showgrid=False, dtick=max(1, len(spans) // 7)),
        yaxis=axis(tickformat="~%", range=[0, 1.03]),
    )
