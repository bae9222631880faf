"""A briefing as the bytes of a file."""

import base64
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup
from reportlab.graphics import renderSVG

from core.data.export.spreadsheet import to_workbook
from dashboard.figures.theme import LIGHT, Figure
from dashboard.language import _
from dashboard.report.blocks import Briefing, Facts, Text
from dashboard.report.drawing import WIDTH, draw
from dashboard.report.pdf import to_pdf
from dashboard.report.typeface import FILES, plain


def to_html(briefing: Briefing) -> bytes:
    """One file with its fonts and charts inside. It has no script and makes no request."""
    fonts = {name: base64.b64encode(path.read_bytes()).decode() for name, path in FILES.items()}
    return _template().render(briefing=briefing, fonts=fonts, look=LIGHT, svg=_svg).encode()


def to_excel(briefing: Briefing) -> bytes:
    """The summary in words, then every table whole and at full precision."""
    lines = [(briefing.title, briefing.caption)]
    for block in briefing.summary:
        if isinstance(block, Facts):
            lines += block.figures
        elif isinstance(block, Text):
            lines.append((block.heading, block.text))
    sheets = {_("Summary"): pd.DataFrame(lines[1:], columns=list(lines[0])), **briefing.sheets}
    if briefing.synthetic:
        sheets = {title: sheet.assign(data="synthetic") for title, sheet in sheets.items()}
    return to_workbook(sheets)


WRITERS: dict[str, Callable[[Briefing], bytes]] = {"pdf": to_pdf, "html": to_html, "xlsx": to_excel}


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


def _svg(figure: Figure) -> Markup:
    document = renderSVG.drawToString(draw(figure, plain))
    # ReportLab names its groups and its clip alike in every drawing, which one page cannot hold.
    shapes = document[
        document.index("</clipPath>") + len("</clipPath>") : document.rindex("</svg>")
    ]
    shapes = re.sub(r'<g id="group"([^>]*?) style="[^"]*"', r"<g\1", shapes)
    height = figure["layout"]["height"]
    return Markup(f'<svg viewBox="0 0 {WIDTH} {height}" aria-hidden="true">{shapes}</svg>')
