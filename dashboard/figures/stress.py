"""The course of a shock, and shocks side by side."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from core.arrays import Floats, Indices
from core.stress.debtrank import Cascade, Impact
from dashboard.figures.theme import (
    FITTED,
    Figure,
    axis,
    faded,
    figure,
    hover,
    ink_on,
    label_axis,
    literal,
    look,
)
from dashboard.language import _, percent

MOST_FRAMES = 60
_EARLY = 30


def frame_rows(cascade: Cascade) -> Indices:
    """The rows of a history to show: every early round, then ever wider steps to the last."""
    rounds = cascade.history_rounds
    if len(rounds) <= MOST_FRAMES:
        return np.arange(len(rounds))
    late = np.geomspace(_EARLY, rounds[-1], MOST_FRAMES - _EARLY).round()
    return np.unique(np.concatenate([np.arange(_EARLY), np.searchsorted(rounds, late)]))


def affected(cascade: Cascade, shares: Floats) -> tuple[list[int], list[float]]:
    """The rounds shown, and the share of credit affected by the end of each."""
    rows = frame_rows(cascade)
    return cascade.history_rounds[rows].tolist(), (cascade.history[rows] @ shares).tolist()


def cumulative_curve(
    cascade: Cascade, shares: Floats, pinned: Mapping[str, Cascade] | None = None
) -> Figure:
    """Credit affected by round. The player shortens the trace named "so far"."""
    colours = look()
    rounds, totals = affected(cascade, shares)
    line = {"type": "scatter", "mode": "lines", "x": rounds, "y": totals, "showlegend": False}
    hovers = [
        hover(_("Round {round:,}", round=number), percent(total))
        for number, total in zip(rounds, totals, strict=True)
    ]
    traces = [
        line | {"line": {"color": colours.neutral, "width": 1}, "hovertext": hovers},
        line
        | {
            "name": "so far",
            "line": {"color": colours.danger, "width": 3},
            "fill": "tozeroy",
            "fillcolor": faded(colours.danger, 0.14),
        },
    ]
    for (label, other), colour in zip((pinned or {}).items(), pin_colours(), strict=False):
        x, y = affected(other, shares)
        dashed = {"color": colour, "width": 2, "dash": "dash"}
        traces.append(line | {"name": label, "x": x, "y": y, "line": dashed, "showlegend": True})
    everything = [cascade, *(pinned or {}).values()]
    last = _nearly_done(cascade, shares)
    return figure(
        traces,
        height=210,
        showlegend=bool(pinned),
        margin={
            "l": 4 * colours.font_size,
            "r": 16,
            "t": 8,
            "b": 4 * colours.font_size,
            "autoexpand": bool(pinned),
        },
        hovermode="x",
        xaxis=axis(
            _("Round") if last == cascade.rounds else _("The first {count:,} rounds", count=last),
            range=[0, last],
            showgrid=False,
            tickformat=",d",
            **({"dtick": 1} if last < 8 else {}),
            **FITTED,
        ),
        yaxis=axis(
            tickformat="~%", range=[0, 1.08 * max(one.total for one in everything)], **FITTED
        ),
    )


def transmission_figure(curve: pd.DataFrame, chosen: float) -> Figure:
    """Total impact against the transmission rate. A click on a point passes on its rate."""
    rates, totals = curve.transmission.tolist(), curve.total.tolist()
    line = {
        "type": "scatter",
        "name": "total",
        "mode": "lines+markers+text",
        "x": rates,
        "y": totals,
        "customdata": [f"{rate:g}" for rate in rates],
        "text": [
            literal(percent(total)) + " " if rate in (0.5, chosen) else ""
            for rate, total in zip(rates, totals, strict=True)
        ],
        "textposition": "top left",
        "cliponaxis": False,
        "line": {"color": look().danger, "width": 2},
        "marker": {"size": [12 if rate == chosen else 6 for rate in rates]},
        "hovertext": [
            hover(_("If {share} is passed on", share=percent(rate, 0)), percent(total))
            for rate, total in zip(rates, totals, strict=True)
        ],
    }
    return figure(
        [line],
        height=280,
        xaxis=axis(_("Share of distress passed on"), tickformat=".0%", dtick=0.25, showgrid=False),
        yaxis=axis(tickformat="~%", range=[0, 1.15 * max(totals)]),
    )


def pin_colours() -> list[str]:
    return [look().categories[i] for i in (0, 2, 3, 6)]


def impact_bars(labels: Sequence[str], impacts: Sequence[Impact], colours: Sequence[str]) -> Figure:
    """Amplified from the axis, where it can be compared, then direct, and the total at the end."""
    rows = list(range(len(labels)))
    hovers = [
        hover(
            _("Total affected: {share}", share=percent(one.total)),
            _("Contagion: {share}", share=percent(one.amplified)),
            _("Direct hit: {share}", share=percent(one.direct)),
        )
        for one in impacts
    ]

    def bars(values: list[float], fills: Sequence[str], inks: Sequence[str]) -> dict[str, object]:
        return {
            "type": "bar",
            "orientation": "h",
            "x": values,
            "y": rows,
            "text": [percent(value).replace("<", "&lt;") for value in values],
            "textposition": "inside",
            "insidetextanchor": "middle",
            "textangle": 0,
            "marker": {"color": list(fills)},
            "textfont": {"color": list(inks)},
            "hovertext": hovers,
        }

    totals = {
        "type": "scatter",
        "mode": "text",
        "x": [one.total for one in impacts],
        "y": rows,
        "text": [
            " " + _("{share} in all", share=percent(one.total)).replace("<", "&lt;")
            for one in impacts
        ],
        "textposition": "middle right",
        "cliponaxis": False,
    }
    amplified = bars([one.amplified for one in impacts], colours, [ink_on(one) for one in colours])
    grey = faded(look().neutral, 0.45)
    direct = bars([one.direct for one in impacts], [grey] * len(rows), [look().ink] * len(rows))
    return figure(
        [amplified, direct, totals],
        height=70 + 38 * len(labels),
        barmode="stack",
        uniformtext={"mode": "hide", "minsize": look().font_size - 1},
        margin={"l": 8, "r": 7 * look().font_size, "t": 8, "b": 8},
        xaxis=axis(
            _("Share of all credit: contagion in colour, direct hit in grey"),
            tickformat="~%",
            range=[0, max(one.total for one in impacts)],
        ),
        yaxis=label_axis(labels),
    )


def _nearly_done(cascade: Cascade, shares: Floats) -> int:
    """Where the curve ends: a long quiet tail would squeeze its rise into a wall."""
    if cascade.rounds <= MOST_FRAMES:
        return cascade.rounds
    remaining = cascade.total - cascade.history @ shares
    done = cascade.history_rounds[np.argmax(remaining <= 1e-4 * cascade.amplified + 1e-15)]
    return max(int(done), MOST_FRAMES)
