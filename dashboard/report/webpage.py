"""The briefing as one HTML file."""

import base64
import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup
from reportlab.graphics import renderSVG

from core.questions.overview import NAMED
from dashboard.figures.theme import LIGHT, Figure
from dashboard.report.blocks import Briefing
from dashboard.report.drawing import WIDTH, draw
from dashboard.report.typeface import FILES, plain


def to_html(briefing: Briefing) -> bytes:
    """One file with its fonts and charts inside. It has no script and makes no request."""
    fonts = {name: base64.b64encode(path.read_bytes()).decode() for name, path in FILES.items()}
    page = _template().render(briefing=briefing, fonts=fonts, look=LIGHT, svg=_svg, named=NAMED)
    return page.encode()


@cache
def _template() -> Template:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["plain"] = plain
    environment.filters["kind"] = lambda block: type(block).__name__
    return environment.get_template("briefing.html")


def _svg(figures: Sequence[Figure]) -> Markup:
    drawing = draw(figures, plain)
    document = renderSVG.drawToString(drawing)
    # ReportLab names its groups and its clip alike in every drawing, which one page cannot hold.
    shapes = document[
        document.index("</clipPath>") + len("</clipPath>") : document.rindex("</svg>")
    ]
    shapes = re.sub(r'<g id="group"([^>]*?) style="[^"]*"', r"<g\1", shapes)
    return Markup(f'<svg viewBox="0 0 {WIDTH} {drawing.height}" aria-hidden="true">{shapes}</svg>')
