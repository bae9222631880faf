"""Each lender failing alone."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from core.bidi import isolate
from core.stress.failures import Failures
from dashboard.figures.labels import label_trace
from dashboard.figures.theme import (
    Figure,
    axis,
    colour_scale,
    faded,
    figure,
    hover,
    label_axis,
    literal,
    look,
)
from dashboard.language import _, percent

_LABELLED = 25


def failures_matrix(failures: Failures, name: Callable[[str], str], count: int) -> Figure:
    """Among the largest lenders, the distress in each column when the row fails."""
    chosen = failures.failed[:count]
    lenders = [failures.lenders[i] for i in chosen]
    names, levels = [name(lender) for lender in lenders], failures.distress[:count, chosen].tolist()
    places = range(len(names))
    cells = {
        "type": "heatmap",
        "z": [[None if i == j else levels[i][j] for j in places] for i in places],
        "customdata": [[lender] * len(lenders) for lender in lenders],
        "hovertext": [
            [
                hover(
                    _("If {name} fails", name=names[i]),
                    f"{isolate(names[j])}: {percent(levels[i][j])}",
                )
                for j in places
            ]
            for i in places
        ],
        "hoverongaps": False,
        "colorscale": colour_scale(look().distress),
        "colorbar": {"tickformat": "~%", "thickness": 12, "outlinewidth": 0},
        "xgap": 1,
        "ygap": 1,
    }
    ticks = [literal(one, 20) for one in names]
    return figure(
        [cells],
        height=600,
        xaxis=label_axis(ticks, downward=False, tickangle=-40, ticks=""),
        yaxis=label_axis(ticks, ticks=""),
    )


def impact_and_vulnerability(table: pd.DataFrame, width: int, height: int) -> Figure:
    """One bubble a named lender, sized by credit, given from the most harmful down."""
    x, y = table.total.to_numpy(), table.vulnerability.to_numpy()
    diameters = 6 + 20 * np.sqrt(table.direct.to_numpy() / table.direct.max())
    room = max(np.ptp(y), 0.1 * y.max(), 1e-6) * 0.08
    right, low, high = 1.22 * x.max(), y.min() - room, y.max() + room
    bubbles = {
        "type": "scatter",
        "mode": "markers",
        "x": x.tolist(),
        "y": y.tolist(),
        "customdata": table.lender.tolist(),
        "cliponaxis": False,
        "marker": {"size": diameters.tolist(), "color": faded(look().accent, 0.55)},
        "hovertext": [
            hover(
                row["name"],
                _("Total affected: {share}", share=percent(row["total"])),
                _("Vulnerability: {share}", share=percent(row["vulnerability"], 2)),
            )
            for row in table.to_dict("records")
        ],
    }
    pixels = (width / right, (height - 60) / (high - low))
    harmful = [i for i in range(min(len(x), _LABELLED)) if x[i] > 0.2 * right]
    wanted = list(dict.fromkeys([int(y.argmax()), *harmful]))
    # Measured from the middle, so that no label runs into the ticks.
    labels = label_trace(
        x - right / 2,
        y,
        diameters,
        table.name.tolist(),
        wanted,
        pixels=pixels,
        length=18,
        insist=4,
        reach=(right / 2, np.inf),
    )
    labels["x"] = [one + right / 2 for one in labels["x"]]
    return figure(
        [bubbles, labels],
        height=height,
        xaxis=axis(_("Credit affected if it fails"), tickformat="~%", range=[0, right]),
        yaxis=axis(_("Its book affected when another fails"), tickformat=".2~%", range=[low, high]),
    )
