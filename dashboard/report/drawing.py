"""The pages' figures drawn without a browser.

This reads the part of Plotly's format that the briefing's figures use: horizontal bars, lines,
markers, text and straight links, on linear axes. Anything else is an error, never a silent gap.
"""

import html
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from reportlab.graphics.shapes import Circle, Drawing, Line, PolyLine, Rect, String
from reportlab.lib.colors import Color, toColor
from reportlab.pdfbase.pdfmetrics import stringWidth

from dashboard.figures.labels import SIDES
from dashboard.figures.theme import LIGHT, Figure
from dashboard.language import number
from dashboard.report.typeface import REGULAR, load

WIDTH = 760
_TYPE = 12.5
_SMALL = 9.5

Trace = dict[str, Any]


@dataclass(frozen=True)
class _Scale:
    """From an axis's range to a stretch of the drawing."""

    ends: Sequence[float]
    start: float
    stop: float

    def __call__(self, value: float) -> float:
        low, high = self.ends
        return self.start + (value - low) / ((high - low) or 1) * (self.stop - self.start)

    def holds(self, value: float) -> bool:
        return min(self.ends) - 1e-12 <= value <= max(self.ends) + 1e-12


def draw(figures: Sequence[Figure], spell: Callable[[str], str]) -> Drawing:
    """Figures side by side. ``spell`` makes text fit for the format that they are bound for."""
    load()
    drawing = Drawing(WIDTH, max(figure["layout"]["height"] for figure in figures))
    width = WIDTH / len(figures)
    for position, figure in enumerate(figures):
        _Plot(drawing, figure, spell, position * width, width)
    return drawing


class _Plot:
    def __init__(
        self,
        drawing: Drawing,
        figure: Figure,
        spell: Callable[[str], str],
        start: float,
        width: float,
    ) -> None:
        for trace in figure["data"]:
            if trace["type"] != "scatter" and trace.get("orientation") != "h":
                raise NotImplementedError(f"The briefing cannot draw this {trace['type']} trace")
        layout, self._spell = figure["layout"], spell
        across, up = layout["xaxis"], layout["yaxis"]
        if _title(up):
            raise NotImplementedError("The briefing cannot draw a vertical axis's title")
        named = [one for one in figure["data"] if "name" in one and one.get("showlegend", True)]
        self.drawing, top = drawing, drawing.height - 8
        if title := layout.get("title"):
            self._text(start, top, title["text"], "start")
            top -= 22

        widths = [
            stringWidth(line, REGULAR, _SMALL if row else _TYPE)
            for _value, label in _ticks(up)
            for row, line in enumerate(self._lines(label))
        ]
        left = min(max(widths, default=0), width / 2) + 10
        bottom = 4 if across.get("visible") is False else 44 if _title(across) else 24
        self.x = _Scale(across["range"], start + left, start + width - layout["margin"]["r"])
        if layout["showlegend"] and named:
            top = self._legend(named, top - 4) - 16
        self.y = _Scale(up["range"], bottom, top)
        self._axes(across, up)
        for shape in layout.get("shapes", []):
            self._links(shape)
        self._stacked: dict[float, float] = {}
        for trace in figure["data"]:
            if trace["type"] == "bar":
                self._bars(trace, stack=layout.get("barmode") == "stack")
            else:
                self._scatter(trace)

    def _lines(self, label: str) -> list[str]:
        """Users' text is escaped in a figure, so every tag is ours."""
        lines = label.split("<br>")
        return [self._spell(html.unescape(re.sub("<[^>]*>", "", line))) for line in lines]

    def _text(self, x: float, y: float, label: str, anchor: Any, colour: str = LIGHT.ink) -> None:
        """``y`` is the middle of the text. Lines after the first are small."""
        lines = self._lines(label)
        for row, line in enumerate(lines):
            size, ink = (_SMALL, LIGHT.muted) if row else (_TYPE, colour)
            base = y + 6 * (len(lines) - 1) - 12 * row - 0.35 * size
            style: dict[str, Any] = {
                "fontName": REGULAR,
                "fontSize": size,
                "fillColor": toColor(ink),
            }
            self.drawing.add(String(x, base, line, textAnchor=anchor, **style))

    def _axes(self, across: Trace, up: Trace) -> None:
        x, y = self.x, self.y
        grid: dict[str, Any] = {"strokeColor": toColor(LIGHT.grid), "strokeWidth": 1}
        for value, label in _ticks(across):
            if across.get("showgrid", True):
                self.drawing.add(Line(x(value), y.start, x(value), y.stop, **grid))
            self._text(x(value), y.start - 12, label, "middle", LIGHT.muted)
        for value, label in _ticks(up):
            if up.get("showgrid", True):
                self.drawing.add(Line(x.start, y(value), x.stop, y(value), **grid))
            self._text(x.start - 7, y(value), label, "end", up["tickfont"]["color"])
        if title := _title(across):
            self._text((x.start + x.stop) / 2, 9, title, "middle", LIGHT.muted)

    def _bars(self, trace: Trace, *, stack: bool) -> None:
        thickness = abs(self.y(trace.get("width", 0.76)) - self.y(0))
        for i, (length, row) in enumerate(zip(trace["x"], trace["y"], strict=True)):
            base = trace["base"][i] if "base" in trace else stack * self._stacked.get(row, 0)
            self._stacked[row] = base + length
            start, end, middle = self.x(base), self.x(base + length), self.y(row)
            colour = _colour(_at(trace["marker"]["color"], i))
            box = (start, middle - thickness / 2, end - start, thickness)
            self.drawing.add(Rect(*box, **_filled(colour)))
            text = _at(trace.get("text", ""), i)
            if trace.get("textposition") == "outside":
                self._text(end + 4, middle, text, "start")
            elif text and stringWidth(text, REGULAR, _TYPE) + 8 < end - start:
                light = 0.3 * colour.red + 0.59 * colour.green + 0.11 * colour.blue > 0.55
                self._text(end - 4, middle, text, "end", LIGHT.ink if light else LIGHT.paper)

    def _scatter(self, trace: Trace) -> None:
        pairs = enumerate(zip(trace["x"], trace["y"], strict=True))
        known = ((i, x, y) for i, (x, y) in pairs if x is not None and y is not None)
        spots = {i: (self.x(x), self.y(y)) for i, x, y in known if self.x.holds(x)}
        marker = trace.get("marker", {})
        if "lines" in trace["mode"]:
            # A missing value breaks the line.
            for _gaps, run in groupby(enumerate(spots), lambda pair: pair[1] - pair[0]):
                if len(points := [part for _place, i in run for part in spots[i]]) > 2:
                    self._line(points, trace["line"])
        for i, (x, y) in spots.items():
            radius = _at(marker.get("size", 0), i) / 2
            if "markers" in trace["mode"] and marker.get("opacity", 1):
                self.drawing.add(Circle(x, y, radius, **_filled(_colour(_at(marker["color"], i)))))
            if "text" in trace["mode"]:
                right, above = SIDES[_at(trace["textposition"], i)]
                anchor = {1: "start", 0: "middle", -1: "end"}[right]
                at = x + right * (radius + 4), y + above * (radius + 8)
                self._text(*at, trace["text"][i], anchor)

    def _links(self, shape: Trace) -> None:
        if shape["type"] != "path" or re.search("[A-KN-Z]", shape["path"]):
            raise NotImplementedError("The briefing can draw only paths of straight links")
        for link in shape["path"].split("M")[1:]:
            x0, y0, x1, y1 = map(float, re.split("[L,]", link))
            self._line([self.x(x0), self.y(y0), self.x(x1), self.y(y1)], shape["line"])

    def _line(self, points: list[float], style: Trace) -> None:
        pen: dict[str, Any] = {
            "strokeColor": _on_paper(_colour(style["color"])),
            "strokeWidth": style["width"],
        }
        dashes: Any = None if style.get("dash", "solid") == "solid" else [6, 4]
        self.drawing.add(PolyLine(points, strokeDashArray=dashes, **pen))

    def _legend(self, traces: Sequence[Trace], y: float) -> float:
        """Give the height of its last row."""
        x = self.x.start
        for trace in traces:
            width = 40 + stringWidth(self._lines(trace["name"])[0], REGULAR, _TYPE)
            if x > self.x.start and x + width > self.x.stop:
                x, y = self.x.start, y - 17
            if "lines" in trace["mode"]:
                self._line([x, y, x + 22, y], trace["line"])
            else:
                radius, colour = trace["marker"]["size"] / 2, _colour(trace["marker"]["color"])
                self.drawing.add(Circle(x + 14, y, radius, **_filled(colour)))
            self._text(x + 28, y, trace["name"], "start")
            x += width
        return y


def _title(axis: Trace) -> str:
    return str(axis.get("title", {}).get("text", ""))


def _ticks(axis: Trace) -> list[tuple[float, str]]:
    if axis.get("visible") is False:
        return []
    low, high = sorted(axis["range"])
    if "tickvals" in axis:
        labels = axis.get("ticktext") or [number(value) for value in axis["tickvals"]]
        return [(v, t) for v, t in zip(axis["tickvals"], labels, strict=True) if low <= v <= high]
    span = (high - low) or 1
    power = 10.0 ** math.floor(math.log10(span / 6))
    step = axis.get("dtick") or next(power * f for f in (1, 2, 5, 10) if span / (power * f) <= 7)
    factor, sign = (100, "%") if "%" in axis.get("tickformat", "") else (1, "")
    decimals = max(0, -math.floor(math.log10(step * factor) + 1e-9))
    counts = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return [(n * step, number(n * step * factor, decimals) + sign) for n in counts]


def _at(value: Any, position: int) -> Any:
    """Plotly takes one value for all points, or a list with one for each."""
    return value[position] if isinstance(value, list) else value


def _colour(text: str) -> Color:
    if not text.startswith("rgba"):
        return toColor(text)
    red, green, blue, opacity = map(float, text[5:-1].split(","))
    return Color(red / 255, green / 255, blue / 255, opacity)


def _filled(colour: Color) -> dict[str, Any]:
    return {"fillColor": _on_paper(colour), "strokeColor": None, "strokeWidth": 0}


def _on_paper(colour: Color) -> Color:
    """What a see-through colour looks like on white, which every format and printer can show."""
    return Color(*(1 - colour.alpha * (1 - part) for part in colour.rgb()))
