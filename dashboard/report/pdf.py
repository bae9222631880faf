"""The briefing as A4 pages."""

import io
import threading
from collections.abc import Iterator, Sequence
from functools import cache
from html import escape
from typing import Any, NamedTuple

from reportlab import platypus
from reportlab.graphics import renderPDF
from reportlab.lib.colors import Color, toColor
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import CondPageBreak, Flowable, Paragraph, Spacer

from core.questions.overview import NAMED
from dashboard.figures.theme import LIGHT
from dashboard.language import _, shorten
from dashboard.report import widths
from dashboard.report.blocks import Answers, Block, Briefing, Chart, Facts, Section, Table, Text
from dashboard.report.drawing import WIDTH, draw
from dashboard.report.typeface import BOLD, REGULAR, load, printable
from dashboard.report.widths import MARGIN, WIDE

_HIGH = A4[1] - 2 * MARGIN
_INK, _MUTED, _RULE, _ACCENT = map(toColor, (LIGHT.ink, LIGHT.muted, LIGHT.grid, LIGHT.accent))
_CAUTION = toColor("#fdf0d5")
# The next section starts on the first page only if that would otherwise be this empty.
_SPARE = 0.35 * _HIGH
_SMALLEST_CHART = 0.75
_ROWS_TOGETHER = 4

# ReportLab's fonts keep the state of the documents being written.
_ONE_AT_A_TIME = threading.Lock()


@cache
def _style(size: float, font: str = REGULAR, **more: Any) -> ParagraphStyle:
    usual: dict[str, Any] = {"textColor": _INK, "leading": 1.33 * size, "spaceAfter": 0.55 * size}
    return ParagraphStyle("", fontName=font, fontSize=size, allowWidows=0, **(usual | more))


_STYLES = {
    "title": _style(21, BOLD, spaceAfter=1, leading=25),
    "section": _style(14, BOLD, spaceBefore=15, spaceAfter=5, textColor=_ACCENT),
    "heading": _style(10.5, BOLD, spaceBefore=6, spaceAfter=2),
    "lead": _style(12.5, BOLD, spaceBefore=3),
    "body": _style(10),
    "note": _style(8.5, textColor=_MUTED),
    "warning": _style(8.5, backColor=_CAUTION, borderPadding=3, spaceBefore=8, spaceAfter=9),
    "code": _style(8, backColor=_RULE, borderPadding=4, spaceBefore=7, spaceAfter=9),
    "label": _style(8, textColor=_MUTED, spaceAfter=0),
    "figure": _style(15, BOLD),
    "question": _style(9, BOLD, textColor=_ACCENT, spaceAfter=1),
    "name": _style(10, BOLD, spaceAfter=0),
    "reason": _style(9, spaceAfter=0),
}


class _Laid(NamedTuple):
    content: bytes
    pages: int
    last_filled: float


def to_pdf(briefing: Briefing) -> bytes:
    """The summary is whole on the first page. The same briefing gives the same bytes.

    If the last page would be half empty and slightly smaller type can save it, it does.
    """
    with _ONE_AT_A_TIME:
        load()
        whole = _lay_out(briefing, 1)
        if whole.last_filled > 0.5:
            return whole.content
        smaller = _lay_out(briefing, 0.95 if whole.last_filled < 0.03 * whole.pages else 0.9)
    return smaller.content if smaller.pages < whole.pages else whole.content


def _lay_out(briefing: Briefing, scale: float) -> _Laid:
    high, end = _HIGH / scale, _End()

    def begin_page(canvas: Canvas, document: platypus.BaseDocTemplate) -> None:
        _margins(canvas, briefing, document.page)
        canvas.translate((A4[0] - scale * WIDE) / 2, MARGIN)
        canvas.scale(scale, scale)

    opening = [_words(briefing.title, "title"), _words(briefing.caption, "note")]
    summary = [*opening, *(part for block in briefing.summary for part in _parts(block))]
    story: list[Flowable] = [platypus.KeepInFrame(WIDE, high - 1, summary, mode="shrink")]
    story += [CondPageBreak(_SPARE)] if briefing.sections else []
    story += [part for section in briefing.sections for part in _section(section)]
    story += [end] if briefing.sections else []
    frame = platypus.Frame(0, 0, WIDE, high, 0, 0, 0, 0)
    document = platypus.BaseDocTemplate(
        file := io.BytesIO(),
        pagesize=A4,
        pageTemplates=[platypus.PageTemplate(frames=[frame], onPage=begin_page)],
        title=printable(briefing.title),
        author="",
        subject=printable(briefing.caption),
        creator="hypercredit",
        lang=briefing.language,
        invariant=True,
        initialFontName=REGULAR,
    )
    document.build(story)
    return _Laid(file.getvalue(), document.page, 1 - end.left_over / high)


def _margins(canvas: Canvas, briefing: Briefing, page: int) -> None:
    canvas.setFont(REGULAR, 8)
    canvas.setFillColor(_MUTED)
    canvas.drawString(MARGIN, 28, shorten(printable(briefing.caption), 80))
    canvas.drawRightString(A4[0] - MARGIN, 28, _("Page {number}", number=page))
    canvas.setFillColor(toColor(LIGHT.danger))
    mark = printable(briefing.mark)
    canvas.setFont(BOLD, min(9, 0.75 * WIDE / (stringWidth(mark, BOLD, 1) or 1)))
    canvas.drawString(MARGIN, A4[1] - 32, mark)
    canvas.setFont(BOLD, 9)
    canvas.drawRightString(A4[0] - MARGIN, A4[1] - 32, briefing.synthetic)


class _End(Flowable):
    """Notes how much of the last page is left."""

    left_over = 0.0

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        self.left_over = height
        return 0, 0

    def draw(self) -> None:
        pass


class _Picture(Flowable):
    """A chart that gives up some of its size rather than leave the rest of a page empty."""

    def __init__(self, chart: Chart) -> None:
        super().__init__()
        self._drawing = draw(chart.figures, printable)
        self._whole = self._drawing.height * WIDE / WIDTH
        self.spaceAfter = 8
        self.least = _SMALLEST_CHART * self._whole

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        self.height = min(self._whole, max(self.least, height))
        self._drawing.renderScale = self.height / self._drawing.height
        return WIDTH * self._drawing.renderScale, self.height

    def draw(self) -> None:
        renderPDF.draw(self._drawing, self.canv, 0, 0)


def _words(text: str, style: str | ParagraphStyle) -> Paragraph:
    return Paragraph(escape(printable(text)), _STYLES[style] if isinstance(style, str) else style)


def _section(section: Section) -> Iterator[Flowable]:
    """Text and tables run on from page to page, but a heading is never the last thing on one."""
    above: list[Flowable] = [_words(section.title, "section")]
    for block in section.blocks:
        *captions, body = _parts(block)
        above += captions
        needed = sum(
            one.wrap(WIDE, _HIGH)[1] + one.getSpaceBefore() + one.getSpaceAfter() for one in above
        )
        if isinstance(body, _Picture):
            needed += body.least
        elif isinstance(body, Paragraph):
            needed += min(body.wrap(WIDE, _HIGH)[1], 40) + body.getSpaceBefore()
        else:
            needed += _first_rows(body)
        yield from [CondPageBreak(needed + 1), *above, body]
        above = []


def _first_rows(table: Flowable) -> float:
    """The least height in which a table can begin."""
    whole = table.wrap(WIDE, _HIGH)[1]
    return next((one for one in (80, 130, 200) if one < whole and table.split(WIDE, one)), whole)


def _parts(block: Block) -> list[Flowable]:
    """Any captions, and last the block itself."""
    match block:
        case Text():
            heading = [_words(block.heading, "heading")] if block.heading else []
            return [*heading, _words(block.text, block.style)]
        case Facts():
            cells = [[_words(a, "label"), _words(b, "figure")] for a, b in block.figures]
            return [_ruled([cells], widths.fact_widths(block), "BOTTOM")]
        case Answers():
            return [*([_words(block.title, "heading")] if block.title else []), _answers(block)]
        case Chart():
            return [*_caption(block), Spacer(0, 2), _Picture(block)]
        case Table():
            return [*_caption(block), _table(block)]


def _caption(block: Chart | Table) -> list[Flowable]:
    return [
        _words(text, style)
        for text, style in [(block.title, "heading"), (block.note, "note")]
        if text
    ]


def _ruled(cells: Sequence[Any], across: list[float], align: str, *more: Any) -> Flowable:
    rules: list[Any] = [
        ("LINEABOVE", (0, 0), (-1, 0), 1, _RULE),
        ("LINEBELOW", (0, 0), (-1, -1), 1, _RULE),
        ("LEFTPADDING", (0, 0), (0, -1), 0),
        ("RIGHTPADDING", (0, 0), (-1, -1), 2),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 4),
        ("VALIGN", (0, 0), (-1, -1), align),
        ("FONT", (0, 0), (-1, -1), REGULAR),
    ]
    # As shares, since a first page that must shrink is laid out wider.
    shares = [f"{100 * width / WIDE:.3f}%" for width in across]
    return platypus.Table(cells, shares, style=[*rules, *more], spaceAfter=6)


def _answers(block: Answers) -> Flowable:
    lines, spans = [], []
    for number, row in enumerate(block.rows):
        cells = [[_words(row.question, "question")]]
        cells += [
            [_words(shorten(one.name, 60), "name"), _words(one.reason, "reason")]
            for one in row.entries
        ]
        if len(row.entries) < NAMED:
            spans.append(("SPAN", (len(cells), number), (NAMED, number)))
            cells.append([_words(row.note, "reason")])
        elif row.note:
            cells[0].append(_words(row.note, "label"))
        lines.append(cells + [[]] * (NAMED + 1 - len(cells)))
    return _ruled(lines, widths.ANSWERS, "TOP", *spans)


def _table(block: Table) -> Flowable:
    size, padding = widths.type_and_padding(block)
    needs = widths.needed_widths(block)
    across = widths.fitted(needs)

    def wrapped(text: str, column: int, font: str = REGULAR, ink: Color = _INK) -> Paragraph:
        return _words(text, _style(size, font, alignment=2 * block.numeric[column], textColor=ink))

    # A paragraph takes many times as long as a string to lay out, so only what must wrap is one.
    cells: list[list[Any]] = [[wrapped(one, i, ink=_MUTED) for i, one in enumerate(block.header)]]
    for row in block.rows:
        font = BOLD if block.total and row is block.rows[-1] else REGULAR
        cells.append(
            [
                wrapped(text, i, font) if needs[i] > across[i] else printable(text)
                for i, text in enumerate(row)
            ]
        )
    gap = padding + widths.GAP_AFTER_NUMBERS
    rules: list[Any] = [
        ("LINEBELOW", (0, 0), (-1, -1), 0.5, _RULE),
        ("FONT", (0, 0), (-1, -1), REGULAR, size, 1.33 * size),
        ("FONTNAME", (0, -1), (-1, -1), BOLD if block.total else REGULAR),
        ("TEXTCOLOR", (0, 0), (-1, -1), _INK),
        ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
        ("VALIGN", (0, 1), (-1, -1), "TOP"),
        *(("ALIGN", (i, 0), (i, -1), "RIGHT") for i, right in enumerate(block.numeric) if right),
        *((f"{side}PADDING", (0, 0), (-1, -1), padding) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", (0, 0), (-1, -1), 1.5) for side in ("TOP", "BOTTOM")),
        *(("LEFTPADDING", (i, 0), (i, -1), gap) for i in widths.after_numbers(block)),
        ("LEFTPADDING", (0, 0), (0, -1), 0),
        ("NOSPLIT", (0, 0), (-1, min(_ROWS_TOGETHER, len(block.rows)))),
        ("NOSPLIT", (0, max(0, len(cells) - _ROWS_TOGETHER + 1)), (-1, -1)),
    ]
    return platypus.Table(cells, across, style=rules, repeatRows=1, spaceAfter=8)
