"""A small chart of one figure over time, for paper."""

import math
from collections.abc import Callable, Sequence

from dashboard.figures.theme import Figure, axis, figure, literal, look
from dashboard.language import month_name


def small_trend(
    title: str, months: Sequence[str], values: Sequence[float], spell: Callable[[float], str]
) -> Figure:
    """The axis marks the lowest and the highest value. A value that is NaN breaks the line."""
    known = [value for value in values if not math.isnan(value)]
    low, high = min(known), max(known)
    # A change too small to be written must not fill the chart.
    ticks = [low, high] if spell(low) != spell(high) else [high]
    room = 0.1 * (high - low) if len(ticks) > 1 else 0.1 * abs(high) or 1
    places = [12 * int(month[:4]) + int(month[5:]) for month in months]
    line = {
        "type": "scatter",
        "mode": "lines+markers",
        "x": places,
        "y": [None if math.isnan(value) else value for value in values],
        "line": {"color": look().accent, "width": 2},
        "marker": {"color": look().accent, "size": [4] * (len(values) - 1) + [8]},
    }
    edge = 0.04 * (places[-1] - places[0])
    return figure(
        [line],
        height=150,
        title={"text": literal(title)},
        xaxis=axis(
            range=[places[0] - edge, places[-1] + edge],
            tickvals=[places[0], places[-1]],
            ticktext=[month_name(month, short=True) for month in (months[0], months[-1])],
            showgrid=False,
        ),
        yaxis=axis(range=[low - room, high + room], tickvals=ticks, ticktext=[*map(spell, ticks)]),
        margin={"l": 8, "r": 36, "t": 8, "b": 8},
    )
