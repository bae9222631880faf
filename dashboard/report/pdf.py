"""The briefing as A4 pages."""

import io
import threading
from collections.abc import Iterator, Sequence
from html import escape
from typing import Any

from reportlab import platypus
from reportlab.lib.colors import toColor
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, KeepTogether, Paragraph, Spacer

from dashboard.figures.theme import LIGHT
from dashboard.language import _, shorten
from dashboard.report.blocks import Block, Briefing, Chart, Facts, Section, Table, Text
from dashboard.report.drawing import WIDTH, draw
from dashboard.report.typeface import BOLD, REGULAR, load, printable

_MARGIN = 48
_WIDE = A4[0] - 2 * _MARGIN
_HIGH = A4[1] - 2 * _MARGIN - 12
_INK, _MUTED, _RULE = map(toColor, (LIGHT.ink, LIGHT.muted, LIGHT.grid))
_CAUTION = toColor("#fdf0d5")
_MANY_COLUMNS = 8

# ReportLab's fonts keep the state of the documents being written.
_ONE_AT_A_TIME = threading.Lock()


def _style(size: float, font: str = REGULAR, **more: Any) -> ParagraphStyle:
    usual: dict[str, Any] = {"textColor": _INK, "leading": 1.35 * size, "spaceAfter": 0.55 * size}
    return ParagraphStyle("", fontName=font, fontSize=size, **(usual | more))


_STYLES = {
    "title": _style(22, BOLD, spaceAfter=2),
    "section": _style(15, BOLD, spaceBefore=16),
    "heading": _style(10.5, BOLD, spaceBefore=7, spaceAfter=2),
    "body": _style(10),
    "note": _style(8.5, textColor=_MUTED),
    "warning": _style(9, backColor=_CAUTION, borderPadding=4, spaceBefore=12, spaceAfter=12),
    "code": _style(8.5, backColor=_RULE, borderPadding=4, spaceBefore=7, spaceAfter=9),
    "figure": _style(17, BOLD),
}


def to_pdf(briefing: Briefing) -> bytes:
    """The summary has the first page to itself. The same briefing gives the same bytes."""

    def frame(canvas: Canvas, document: platypus.BaseDocTemplate) -> None:
        canvas.setFont(REGULAR, 8)
        canvas.setFillColor(_MUTED)
        canvas.drawString(_MARGIN, 28, shorten(printable(briefing.caption), 100))
        canvas.drawRightString(A4[0] - _MARGIN, 28, _("Page {number}", number=document.page))
        if briefing.synthetic:
            canvas.setFillColor(toColor(LIGHT.danger))
            canvas.drawRightString(A4[0] - _MARGIN, A4[1] - 30, briefing.synthetic)

    file = io.BytesIO()
    with _ONE_AT_A_TIME:
        load()
        opening = [_words(briefing.title, "title"), _words(briefing.caption, "note")]
        summary = [*opening, *(part for block in briefing.summary for part in _parts(block))]
        story = [platypus.KeepInFrame(_WIDE, _HIGH, summary, mode="shrink"), platypus.PageBreak()]
        story += [part for section in briefing.sections for part in _section(section)]
        # A frame pads its content by 6 points.
        margins: dict[str, Any] = {
            f"{side}Margin": _MARGIN - 6 for side in ("left", "right", "top", "bottom")
        }
        document = platypus.SimpleDocTemplate(
            file,
            pagesize=A4,
            title=briefing.title,
            author="",
            subject=briefing.caption,
            creator="hypercredit",
            lang=briefing.language,
            invariant=True,
            initialFontName=REGULAR,
            **margins,
        )
        document.build(story, onFirstPage=frame, onLaterPages=frame)
    return file.getvalue()


def _words(text: str, style: str | ParagraphStyle) -> Paragraph:
    return Paragraph(escape(printable(text)), _STYLES[style] if isinstance(style, str) else style)


def _section(section: Section) -> Iterator[Flowable]:
    """A title, and any words under it, stay on the page of the first chart or table."""
    held: list[Flowable] = [_words(section.title, "section")]
    opening = True
    for block in section.blocks:
        held += _parts(block)
        opening = section.whole or (opening and isinstance(block, Text | Facts))
        if not opening:
            yield KeepTogether(held)
            held = []
    if held:
        yield KeepTogether(held)


def _parts(block: Block) -> list[Flowable]:
    match block:
        case Text():
            heading = [_words(block.heading, "heading")] if block.heading else []
            return [*heading, _words(block.text, block.style)]
        case Facts():
            cells = [[_words(a, "note"), _words(b, "figure")] for a, b in block.figures]
            rules: list[Any] = [
                ("LINEABOVE", (0, 0), (-1, 0), 1, _RULE),
                ("LINEBELOW", (0, 0), (-1, 0), 1, _RULE),
                ("LEFTPADDING", (0, 0), (-1, 0), 0),
                ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
                ("FONT", (0, 0), (-1, 0), REGULAR),
            ]
            # An amount in Spanish is several words long, and should stay on one line.
            needs = [max(len(label) / 2, len(value)) + 4 for label, value in block.figures]
            widths = [_WIDE * need / sum(needs) for need in needs]
            return [platypus.Table([cells], widths, style=rules), Spacer(0, 6)]
        case Chart():
            drawing = draw(block.figure, printable)
            drawing.renderScale = _WIDE / WIDTH
            return [*_caption(block), drawing, Spacer(0, 6)]
        case Table():
            return [*_caption(block), _table(block), Spacer(0, 8)]


def _caption(block: Chart | Table) -> list[Flowable]:
    return [
        _words(text, style)
        for text, style in [(block.title, "heading"), (block.note, "note")]
        if text
    ]


def _table(block: Table) -> Flowable:
    size, padding = (8.5, 4) if len(block.header) <= _MANY_COLUMNS else (7, 2)

    def line(texts: Sequence[str], **more: Any) -> list[Paragraph]:
        pairs = zip(texts, block.numeric, strict=True)
        return [_words(text, _style(size, alignment=2 * right, **more)) for text, right in pairs]

    def width(text: str) -> float:
        return stringWidth(printable(text), REGULAR, size) + 2 * padding + 1

    # A header may wrap between words, a number never, and text only where room is short.
    needs = [
        max(width(text) for text in [*title.split(), *(row[i] for row in block.rows), ""])
        for i, title in enumerate(block.header)
    ]
    after_numbers = [i for i in range(1, len(needs)) if block.numeric[i - 1] > block.numeric[i]]
    needs = [need + 12 * (i in after_numbers) for i, need in enumerate(needs)]
    rules: list[Any] = [
        ("LINEBELOW", (0, 0), (-1, -1), 0.5, _RULE),
        ("FONT", (0, 0), (-1, -1), REGULAR),
        ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
        ("VALIGN", (0, 1), (-1, -1), "TOP"),
        *((f"{side}PADDING", (0, 0), (-1, -1), padding) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", (0, 0), (-1, -1), 2) for side in ("TOP", "BOTTOM")),
        *(("LEFTPADDING", (i, 0), (i, -1), padding + 12) for i in after_numbers),
    ]
    cells = [line(block.header, textColor=_MUTED), *map(line, block.rows)]
    return platypus.Table(cells, _fitted(needs), style=rules, repeatRows=1)


def _fitted(needs: list[float]) -> list[float]:
    """Share out spare room evenly, or take what is lacking from the widest columns."""
    if sum(needs) <= _WIDE:
        return [need + (_WIDE - sum(needs)) / len(needs) for need in needs]
    room, cap = _WIDE, _WIDE
    for taken, need in enumerate(sorted(needs)):
        cap = room / (len(needs) - taken)
        if need > cap:
            break
        room -= need
    return [min(need, cap) for need in needs]
