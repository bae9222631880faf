"""Labels beside points, as many as fit without touching."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from core.arrays import Floats
from dashboard.figures.theme import ROOMS, literal, look
from dashboard.language import shorten

SIDES = {
    "bottom center": (0, -1),
    "top center": (0, 1),
    "middle right": (1, 0),
    "middle left": (-1, 0),
}
_LETTER_WIDTH = 0.57


def label_trace(
    x: Floats,
    y: Floats,
    diameters: Floats,
    names: Sequence[str],
    wanted: Sequence[int],
    *,
    pixels: tuple[float, float],
    width: int = 620,
    sides: Sequence[str] = tuple(SIDES),
    length: int = 22,
    clear_of: float = 0,
    margin: float = 0,
    insist: int = 0,
    reach: tuple[float, float] = (np.inf, np.inf),
) -> dict[str, Any]:
    """Label the ``wanted`` points in turn, skipping any whose label has no free side.

    ``pixels`` is the size of one unit on each axis in a chart of this ``width``. A wider one
    only adds room, and a phone has less. Labels also keep off the points that are wider than
    ``clear_of``, and within ``reach`` of the origin. The first ``insist`` may cover another point
    if they must.
    """
    size = look().font_size - 1
    if look().screen == "phone":
        pixels = (pixels[0] * ROOMS["phone"][0] / width, pixels[1])
    centres = np.column_stack([x * pixels[0], y * pixels[1]])
    # Boxes as centre and half-size: first one a point, then one a label. The margin around a point
    # keeps another's label from seeming to be its own.
    boxes = np.column_stack([centres, *[diameters / 2 + margin] * 2])
    solid = np.ones(len(boxes) + len(wanted), dtype=bool)
    solid[: len(x)] = diameters > clear_of
    chosen = {}
    for turn, i in enumerate(wanted):
        half = np.array([len(shorten(names[i], length)) * size * _LETTER_WIDTH / 2, size * 0.65])
        # As far from the point as Plotly puts it.
        away = np.array([half[0], size / 2]) + 0.625 * diameters[i] + 1
        solid[i] = False
        for strict, side in product([True, False] if turn < insist else [True], sides):
            centre = centres[i] + np.array(SIDES[side]) * away
            touched = (np.abs(boxes[:, :2] - centre) < boxes[:, 2:] + half).all(axis=1)
            covered = (np.abs(boxes[len(x) :, :2] - centres[i]) < boxes[len(x) :, 2:] + 3).all(
                axis=1
            )
            inside = (np.abs(centre) + half <= np.multiply(reach, pixels)).all()
            blocked = (touched & solid[: len(boxes)])[0 if strict else len(x) :].any()
            if inside and not blocked and not (strict and covered.any()):
                boxes = np.vstack([boxes, [*centre, *half]])
                chosen[i] = side
                break
        solid[i] = diameters[i] > clear_of or (i in chosen and clear_of < np.inf)
    points = list(chosen)
    return {
        "type": "scatter",
        "name": "labels",
        "mode": "markers+text",
        "x": x[points].tolist(),
        "y": y[points].tolist(),
        "marker": {"size": diameters[points].tolist(), "opacity": 0, "line": {"width": 0}},
        "text": [literal(names[i], length) for i in points],
        "textposition": list(chosen.values()),
        "textfont": {"size": size, "shadow": ", ".join([f"0 0 3px {look().paper}"] * 2)},
        "cliponaxis": False,
        "showlegend": False,
    }


def column_labels(
    x: float,
    y: Floats,
    names: Sequence[str],
    wanted: Sequence[int],
    *,
    pixels: float,
    side: str,
    length: int = 34,
) -> dict[str, Any]:
    """Label the ``wanted`` points of a column in turn, skipping any too near one already labelled.

    ``pixels`` is the height of one unit.
    """
    size, heights = look().font_size - 1, (y * pixels).tolist()
    points: list[int] = []
    for i in wanted:
        if all(abs(heights[i] - heights[other]) >= 1.3 * size for other in points):
            points.append(i)
    return {
        "type": "scatter",
        "name": "labels",
        "mode": "text",
        "x": [x] * len(points),
        "y": y[points].round(4).tolist(),
        "text": [literal(names[i], length) for i in points],
        "textposition": side,
        "textfont": {"size": size},
        "cliponaxis": False,
        "showlegend": False,
    }
