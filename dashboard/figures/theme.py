"""One look for every figure: colours, type, axes, and users' text kept literal."""

import html
import math
import re
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Any, Literal

from core.bidi import isolate_within
from core.centrality.metrics import METRICS, Family, families
from dashboard.language import money, month_name, separators, shorten, translate
from dashboard.marked import Mark, with_marks

Figure = dict[str, Any]
"""Plotly's JSON form. Building its graph objects would take longer than the analytics."""

Screen = Literal["desk", "slide", "phone"]
_FONT_SIZES = {"desk": 13, "slide": 17, "phone": 11}
ROOMS = {"slide": (1200, 350), "phone": (340, 410)}
"""The width and height, in pixels, that a network gets there."""
_LONGEST = 80
_PHONE_LABEL = 17
_PHONE_TITLE = 30

FONT = "Inter, Arial, sans-serif"

FITTED: dict[str, Any] = {"automargin": False, "ticklabeloverflow": "allow"}
"""For an axis whose figure leaves room for its labels, so that Plotly need not measure them."""


@dataclass(frozen=True)
class Look:
    """Okabe and Ito's colours, which stay distinct under colour blindness."""

    paper: str
    ink: str
    muted: str
    grid: str
    neutral: str
    accent: str
    danger: str
    families: tuple[str, ...]
    categories: tuple[str, ...]
    scale: tuple[str, ...]
    distress: tuple[str, ...]
    font_size: int = 13
    screen: Screen = "desk"


LIGHT = Look(
    paper="#ffffff",
    ink="#1a2433",
    muted="#566274",
    grid="#e7ebf0",
    neutral="#9aa6b6",
    accent="#0072b2",
    danger="#d55e00",
    families=("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#6a51a3", "#56b4e9"),
    categories=("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#6a51a3"),
    scale=("#f7fafd", "#bcdcf2", "#5aa9dd"),
    distress=("#e9edf2", "#fdc47f", "#e8642c", "#8c1a11"),
)
DARK = replace(
    LIGHT,
    paper="#18202c",
    ink="#e8edf4",
    muted="#a5b1c2",
    grid="#2b3646",
    neutral="#6b7a8f",
    accent="#56b4e9",
    danger="#f58a3c",
    families=("#56b4e9", "#e69f00", "#2cc39a", "#cc79a7", "#f57f31", "#a08fe0", "#f0e442"),
    categories=("#56b4e9", "#e69f00", "#2cc39a", "#cc79a7", "#f0e442", "#f57f31", "#a08fe0"),
    scale=("#1b2533", "#214a6d", "#2670a8"),
    distress=("#334054", "#9c5a2c", "#f07a2e", "#ffd9a0"),
)

_look = ContextVar("look", default=LIGHT)


@contextmanager
def styled(*, dark: bool, large: bool, narrow: bool = False) -> Iterator[None]:
    """Use this look for the figures made inside the block."""
    screen: Screen = "slide" if large else "phone" if narrow else "desk"
    colours = DARK if dark else LIGHT
    token = _look.set(replace(colours, font_size=_FONT_SIZES[screen], screen=screen))
    try:
        yield
    finally:
        _look.reset(token)


def look() -> Look:
    return _look.get()


def on_paper() -> dict[str, str]:
    """The light colour for each dark one, also as :func:`faded` starts it, for printing."""
    pairs = {}
    for part in ("paper", "ink", "muted", "grid", "neutral", "accent", "danger"):
        pairs[getattr(DARK, part)] = getattr(LIGHT, part)
    for part in ("families", "categories", "scale", "distress"):
        pairs |= zip(getattr(DARK, part), getattr(LIGHT, part), strict=True)
    starts = {colour: faded(colour, 1).rpartition(",")[0] for colour in [*pairs, *pairs.values()]}
    return pairs | {starts[dark]: starts[light] for dark, light in pairs.items()}


def literal(text: str, length: int = _LONGEST) -> str:
    """Keep Plotly from reading a name as markup or as a template.

    A label, which has a ``length``, is cut shorter still on a phone.

    >>> literal("<b>%{x}</b>")
    '&lt;b&gt;&#37;{x}&lt;/b&gt;'
    """
    if length < _LONGEST and look().screen == "phone":
        length = min(length, _PHONE_LABEL)
    return html.escape(shorten(text, length), quote=False).replace("%{", "&#37;{")


def hover(title: str, *lines: str) -> str:
    """Hover text, all of it literal."""
    facts = (literal(isolate_within(line)) for line in lines)
    return "<br>".join([f"<b>{literal(title)}</b>", *facts])


def metric_label(metric: str) -> str:
    """The plain name, which a page explains by the metric's summary."""
    label = translate(METRICS[metric].label)
    return with_marks(label, [Mark(0, len(label), METRICS[metric].summary)])


def metric_tick(metric: str) -> str:
    return metric_label(metric)


def metric_colour(metric: str) -> str:
    return family_colour(METRICS[metric].family)


def family_colour(family: Family) -> str:
    colours = look().families
    return colours[families().index(family) % len(colours)]


def colour_scale(colours: Sequence[str]) -> list[list[object]]:
    return [[step / (len(colours) - 1), colour] for step, colour in enumerate(colours)]


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def ink_on(colour: str) -> str:
    """Black or white, whichever reads better on this colour."""
    red, green, blue = ((part / 255) ** 2.2 for part in bytes.fromhex(colour[1:]))
    return "#000000" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.179 else "#ffffff"


def axis(title: str = "", **options: Any) -> dict[str, Any]:
    colours = look()
    if colours.screen == "phone":
        title = "<br>".join(textwrap.wrap(title, _PHONE_TITLE, break_long_words=False))
    return {
        "title": {
            "text": title,
            "standoff": 10,
            "font": {"color": colours.muted, "size": colours.font_size},
        },
        "gridcolor": colours.grid,
        "zerolinecolor": colours.grid,
        "automargin": True,
        "ticks": "",
        "ticklabelstandoff": 4,
        "fixedrange": True,
        "tickfont": {"color": colours.muted},
        **options,
    }


def label_axis(labels: Sequence[str], *, downward: bool = True, **options: Any) -> dict[str, Any]:
    """An axis for positions 0, 1, …, since two shortened names may read the same."""
    ends = [-0.6, len(labels) - 0.4]
    return (
        axis(
            tickvals=list(range(len(labels))),
            ticktext=list(labels),
            range=ends[::-1] if downward else ends,
            showgrid=False,
            zeroline=False,
            tickfont={"color": look().ink},
            ticklabelstandoff=6,
        )
        | options
    )


def label_room(labels: Sequence[str]) -> int:
    """A margin that usually fits the labels. Where Plotly must widen it, it draws all again."""
    longest = max((len(re.sub("<.*?>", "", label)) for label in labels), default=0)
    return round(30 + 0.62 * look().font_size * longest)


def month_axis(months: Sequence[str], ticks: int = 5) -> dict[str, Any]:
    """An axis for ``YYYY-MM`` values, labelled in the page's language back from the latest."""
    if look().screen == "phone":
        ticks = min(ticks, 3)
    shown = list(months[:: -math.ceil(len(months) / ticks)])
    labels = [month_name(month, short=True) for month in shown]
    return axis(type="date", tickvals=shown, ticktext=labels, tickangle=0, showgrid=False)


def money_axis(largest: float, title: str = "") -> dict[str, Any]:
    power = 10 ** math.floor(math.log10(largest / 4))
    step = next(power * factor for factor in (1, 2, 5, 10) if largest / (power * factor) <= 5)
    ticks = [step * count for count in range(7)]
    return axis(title, tickvals=ticks, ticktext=[money(tick) for tick in ticks], rangemode="tozero")


def figure(traces: Sequence[dict[str, Any]], *, height: int, **layout: Any) -> Figure:
    """Dress traces in the theme. ``height`` is in pixels at normal type, and grows with it.

    A trace shows its ``hovertext`` on hover, and nothing if it has none.
    """
    colours = look()
    base = {
        "height": round(height * (1 + colours.font_size / 13) / 2),
        "paper_bgcolor": colours.paper,
        "plot_bgcolor": colours.paper,
        "font": {"family": FONT, "size": colours.font_size, "color": colours.ink},
        "separators": separators(),
        "margin": {"l": 8, "r": 28, "t": 8, "b": 8},
        "showlegend": False,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "hovermode": "closest",
        "hoverlabel": {
            "bgcolor": colours.paper,
            "bordercolor": colours.neutral,
            "font": {"family": FONT, "size": colours.font_size, "color": colours.ink},
            "align": "left",
        },
        "dragmode": False,
        "xaxis": axis(),
        "yaxis": axis(),
    }
    data = [{"hoverinfo": "text" if "hovertext" in one else "skip", **one} for one in traces]
    return {"data": data, "layout": base | layout}
