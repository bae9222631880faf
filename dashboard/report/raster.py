"""A drawing as a PNG picture, for Word. ReportLab's own renderer needs a system library."""

import io
import math
from functools import cache
from itertools import pairwise
from typing import Any

from PIL import Image, ImageDraw, ImageFont
from reportlab.graphics.shapes import Circle, Drawing, Line, PolyLine, Rect, String

from dashboard.report.typeface import FILES

# Pillow does not smooth edges, so the picture is drawn twice as large as it is kept.
_KEPT, _ZOOM = 2, 4
_ANCHORS = {"start": "ls", "middle": "ms", "end": "rs"}

Point = tuple[float, float]


def to_png(drawing: Drawing) -> bytes:
    size = round(drawing.width * _ZOOM), round(drawing.height * _ZOOM)
    image = Image.new("RGB", size, "white")
    pen = ImageDraw.Draw(image)

    def at(x: float, y: float) -> Point:
        return x * _ZOOM, size[1] - y * _ZOOM

    shape: Any
    for shape in drawing.contents:
        if isinstance(shape, String):
            font, ink = _font(shape.fontName, shape.fontSize), _rgb(shape.fillColor)
            pen.text(at(shape.x, shape.y), shape.text, ink, font, _ANCHORS[shape.textAnchor])
        elif isinstance(shape, Rect):
            left, right = sorted([shape.x, shape.x + shape.width])
            box = [at(left, shape.y + shape.height), at(right, shape.y)]
            pen.rectangle(box, _rgb(shape.fillColor))
        elif isinstance(shape, Circle):
            pen.circle(at(shape.cx, shape.cy), shape.r * _ZOOM, _rgb(shape.fillColor))
        elif isinstance(shape, Line):
            _stroke(pen, shape, [at(shape.x1, shape.y1), at(shape.x2, shape.y2)])
        elif isinstance(shape, PolyLine):
            _stroke(pen, shape, list(map(at, shape.points[::2], shape.points[1::2])))
        else:
            raise NotImplementedError(f"The briefing cannot paint a {type(shape).__name__}")
    image.reduce(_ZOOM // _KEPT).save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def _stroke(pen: ImageDraw.ImageDraw, shape: Any, points: list[Point]) -> None:
    ink, width = _rgb(shape.strokeColor), round(shape.strokeWidth * _ZOOM)
    if not shape.strokeDashArray:
        pen.line(points, ink, width, joint="curve")
        return
    dash, gap = (part * _ZOOM for part in shape.strokeDashArray)
    for (x0, y0), (x1, y1) in pairwise(points):
        length = math.hypot(x1 - x0, y1 - y0)
        for start in range(0, int(length), int(dash + gap)):
            ends = start / length, min(1, (start + dash) / length)
            pen.line([(x0 + t * (x1 - x0), y0 + t * (y1 - y0)) for t in ends], ink, width)


@cache
def _font(name: str, size: float) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(FILES[name], size * _ZOOM, layout_engine=ImageFont.Layout.BASIC)


def _rgb(colour: Any) -> tuple[int, ...]:
    return tuple(round(255 * part) for part in colour.rgb())
