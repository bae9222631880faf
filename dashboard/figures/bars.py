"""Plain bar charts."""

from collections.abc import Callable, Sequence

import pandas as pd

from dashboard.figures.theme import (
    Figure,
    axis,
    figure,
    hover,
    label_axis,
    literal,
    look,
    metric_colour,
    metric_label,
    metric_tick,
)
from dashboard.language import percent


def named_bars(
    names: Sequence[str],
    values: Sequence[float],
    spell: Callable[[float], str],
    colour: str,
    clicks: Sequence[str],
) -> Figure:
    """One labelled bar a name, in the order given."""
    texts = [spell(value) for value in values]
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": list(values),
        "y": list(range(len(names))),
        "text": [literal(text) for text in texts],
        "textposition": "outside",
        "cliponaxis": False,
        "customdata": list(clicks),
        "marker": {"color": colour},
        "hovertext": [hover(name, text) for name, text in zip(names, texts, strict=True)],
    }
    return figure(
        [bars],
        height=30 + 29 * len(names),
        # A slide's picture is as tall for three bars as for ten.
        bargap=max(0.2, 1 - len(names) / 9) if look().screen == "slide" else 0.2,
        xaxis=axis(visible=False, range=[0, 1.22 * (max(values, default=0) or 1)]),
        yaxis=label_axis([literal(name, 26) for name in names]),
    )


def shares_by_size(
    sizes: Sequence[int],
    shares: Sequence[float],
    spell: Callable[[float], str],
    colour: str,
    title: str,
) -> Figure:
    """How a score divides among hyperedge sizes."""
    bars = {
        "type": "bar",
        "x": list(sizes),
        "y": list(shares),
        "marker": {"color": colour},
        "hovertext": [
            hover(f"{title}: {size}", spell(share))
            for size, share in zip(sizes, shares, strict=True)
        ],
    }
    return figure(
        [bars],
        height=320,
        xaxis=axis(title, showgrid=False, dtick=max(1, len(sizes) // 10)),
        yaxis=axis(tickformat="~%"),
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
    # The line would strike through the label of a bar that ends just short of it.
    places = ["auto" if 0 < 1 - ratio < 0.1 * max(1, *ratios) else "outside" for ratio in ratios]
    chart["data"][0] |= {"marker": {"color": fills}, "textposition": places}
    chart["layout"]["xaxis"] = axis(tickformat="~%", range=[0, 1.15 * max(1, *ratios)])
    limit = {"type": "scatter", "mode": "lines", "x": [1, 1], "y": [-0.6, len(ratios) - 0.4]}
    chart["data"].append(
        limit | {"hoverinfo": "skip", "line": {"color": colours.ink, "width": 1.5, "dash": "dash"}}
    )
    return chart
