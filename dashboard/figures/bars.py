"""Plain bar charts."""

from collections.abc import Callable, Sequence

from dashboard.figures.theme import Figure, axis, figure, hover, label_axis, literal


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
