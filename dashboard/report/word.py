"""The briefing as a Word document: headings, tables and text to edit, and charts as pictures."""

import io
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor
from docx.table import Table as Grid
from docx.table import _Cell as Cell
from docx.text.paragraph import Paragraph

from core.questions.overview import NAMED
from dashboard.figures.theme import LIGHT
from dashboard.language import _, shorten
from dashboard.report import widths
from dashboard.report.blocks import Answers, Block, Briefing, Chart, Facts, Table, Text
from dashboard.report.drawing import draw
from dashboard.report.raster import to_png
from dashboard.report.typeface import for_office, printable

_FONT = "Arial"
_LONGEST_PROPERTY = 255
# Each style's size, colour, weight, and space before and after.
_STYLES = {
    "Normal": (10, LIGHT.ink, False, 0, 5),
    "Title": (21, LIGHT.ink, True, 0, 1),
    "Heading 1": (14, LIGHT.accent, True, 15, 5),
    "Heading 2": (10.5, LIGHT.ink, True, 7, 2),
    "Header": (9, LIGHT.danger, True, 0, 0),
    "Footer": (8, LIGHT.muted, False, 0, 0),
    "Lead": (12.5, LIGHT.ink, True, 3, 6),
    "Note": (8, LIGHT.muted, False, 2, 4),
    "Warning": (8.5, LIGHT.danger, False, 4, 6),
    "Code": (8, LIGHT.ink, False, 4, 6),
    "Key Figure": (15, LIGHT.ink, True, 0, 2),
    "Question": (8.5, LIGHT.accent, True, 2, 1),
    "Table Heading": (8, LIGHT.muted, False, 1.5, 1.5),
    "Table Text": (8.5, LIGHT.ink, False, 1.5, 1.5),
    "Table Strong": (8.5, LIGHT.ink, True, 1.5, 0),
    "Table Small": (7, LIGHT.ink, False, 1.5, 1.5),
}


def to_word(briefing: Briefing) -> bytes:
    """Every look is a named style, so that pasted text takes on the other document's."""
    document = docx.Document()
    _set_styles(document, briefing.language)
    _set_pages(document, briefing)
    about = document.core_properties
    about.title = for_office(briefing.title)[:_LONGEST_PROPERTY]
    about.language, about.author, about.comments = briefing.language, "", ""
    about.created = about.modified = datetime.now(UTC)

    document.add_paragraph(for_office(briefing.title), "Title")
    document.add_paragraph(for_office(briefing.caption), "Note")
    for block in briefing.summary:
        _add(document, block)
    for section in briefing.sections:
        heading = document.add_heading(for_office(section.title))
        if section is briefing.sections[0]:
            heading.paragraph_format.page_break_before = True
        for block in section.blocks:
            _add(document, block)
    document.save(file := io.BytesIO())
    return file.getvalue()


def _element(tag: str, **attributes: object) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{key}"): str(one) for key, one in attributes.items()})


def _set_styles(document: Document, language: str) -> None:
    styles = document.styles
    for name, (size, colour, bold, before, after) in _STYLES.items():
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        style: Any = styles[name]
        # The template's theme fonts and the rule under its title would outrank what is set here.
        for old in style.element.xpath(".//w:rFonts | .//w:pBdr | .//w:tabs"):
            old.getparent().remove(old)
        style.font.name = "Courier New" if name == "Code" else _FONT
        style.font.size, style.font.bold = Pt(size), bold
        style.font.color.rgb = RGBColor.from_string(colour[1:].upper())
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = (
            Pt(before),
            Pt(after),
            1.05,
        )
        if name in ("Header", "Footer"):
            spacing.tab_stops.add_tab_stop(Pt(widths.WIDE), WD_TAB_ALIGNMENT.RIGHT)
    styles["Normal"].element.get_or_add_rPr().append(_element("lang", val=language))

    ruled = styles.add_style("Ruled", WD_STYLE_TYPE.TABLE)
    look, borders = _element("tblPr"), _element("tblBorders")
    for side in ("bottom", "insideH"):
        borders.append(_element(side, val="single", sz=4, color="C9D1DC"))
    margins = _element("tblCellMar")
    margins.extend([_element("left", w=0, type="dxa"), _element("right", w=100, type="dxa")])
    look.extend([borders, margins])
    ruled.element.append(look)


def _set_pages(document: Document, briefing: Briefing) -> None:
    page = document.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = Pt(widths.MARGIN)
    page.top_margin = page.bottom_margin = Pt(widths.MARGIN)
    page.header_distance = page.footer_distance = Pt(24)
    page.header.paragraphs[0].text = f"{for_office(briefing.mark)}\t{briefing.synthetic}"
    footer = page.footer.paragraphs[0]
    before, _number, after = _("Page {number}", number="#").partition("#")
    footer.add_run(f"{for_office(shorten(briefing.caption, 80))}\t{before}")
    code = _element("instrText")
    code.text = "PAGE"
    ends = [_element("fldChar", fldCharType=end) for end in ("begin", "end")]
    for part in (ends[0], code, ends[1]):
        footer.add_run().element.append(part)
    footer.add_run(after)


def _add(document: Document, block: Block) -> None:
    match block:
        case Text():
            if block.heading:
                document.add_heading(for_office(block.heading), 2)
            style = "Normal" if block.style == "body" else block.style.title()
            document.add_paragraph(for_office(block.text), style)
        case Facts():
            [cells] = _cells(_grid(document, 1, widths.fact_widths(block)))
            for cell, (label, value) in zip(cells, block.figures, strict=True):
                _write(cell, label, "Table Heading")
                _write(cell, value, "Key Figure")
            _gap(document)
        case Answers():
            _answers(document, block)
        case Chart():
            _caption(document, block)
            png = io.BytesIO(to_png(draw(block.figures, printable)))
            run = document.add_paragraph().add_run()
            run.add_picture(png, Pt(widths.WIDE))
            run.element.xpath(".//wp:inline")[0].attrib.update({"distL": "0", "distR": "0"})
            described = for_office(block.title or block.note)
            run.element.xpath(".//wp:docPr")[0].set("descr", described)
        case Table():
            _caption(document, block)
            _table(document, block)


def _caption(document: Document, block: Chart | Table) -> None:
    if block.title:
        document.add_heading(for_office(block.title), 2)
    if block.note:
        note = document.add_paragraph(for_office(block.note), "Note")
        note.paragraph_format.keep_with_next = True


def _grid(
    document: Document, height: int, across: Sequence[float], *, headed: bool = False
) -> Grid:
    grid: Grid = document.add_table(height, len(across), "Ruled")
    grid.autofit = False
    for column, width in zip(grid.columns, across, strict=True):
        column.width = Pt(width)
    for cells in _cells(grid):
        for cell, width in zip(cells, across, strict=True):
            cell.width = Pt(width)
    # python-docx has no word for a row that stays whole or repeats on each page.
    rows = document.element.body.tbl_lst[-1].tr_lst
    for row in rows:
        row.get_or_add_trPr().append(_element("cantSplit"))
    if headed:
        rows[0].get_or_add_trPr().append(_element("tblHeader"))
    return grid


def _cells(grid: Grid) -> list[tuple[Cell, ...]]:
    return [row.cells for row in grid.rows]


def _write(cell: Cell, text: str, style: str) -> Paragraph:
    first = cell.paragraphs[0]
    paragraph: Paragraph = cell.add_paragraph() if first.runs else first
    paragraph.add_run(for_office(text))
    # By its identifier: setting a style by name searches all of them for every cell.
    paragraph.paragraph_format.element.style = style.replace(" ", "")
    return paragraph


def _gap(document: Document) -> None:
    """Word joins two tables that have no paragraph between them."""
    spacing = document.add_paragraph().paragraph_format
    spacing.space_after, spacing.line_spacing = Pt(0), Pt(4)


def _answers(document: Document, block: Answers) -> None:
    if block.title:
        document.add_heading(block.title, 2)
    lines = _cells(_grid(document, len(block.rows), widths.ANSWERS))
    for row, (question, *cells) in zip(block.rows, lines, strict=True):
        _write(question, row.question, "Question")
        for entry, cell in zip(row.entries, cells, strict=False):
            _write(cell, shorten(entry.name, 60), "Table Strong")
            _write(cell, entry.reason, "Table Text")
        if len(row.entries) < NAMED:
            _write(cells[len(row.entries)].merge(cells[-1]), row.note, "Table Text")
        elif row.note:
            _write(question, row.note, "Table Heading")
    _gap(document)


def _table(document: Document, block: Table) -> None:
    across = widths.fitted(widths.needed_widths(block))
    grid = _grid(document, 1 + len(block.rows), across, headed=True)
    small = widths.type_and_padding(block)[0] < _STYLES["Table Text"][0]
    styles = ["Table Heading", *["Table Text"] * len(block.rows)]
    styles = ["Table Small"] * len(styles) if small else styles
    styles[-1] = "Table Strong" if block.total else styles[-1]
    gaps = widths.after_numbers(block)
    for place, (texts, cells) in enumerate(
        zip([block.header, *block.rows], _cells(grid), strict=True)
    ):
        for i, (text, cell) in enumerate(zip(texts, cells, strict=True)):
            paragraph = _write(cell, text, styles[place])
            if block.numeric[i]:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            elif i in gaps:
                paragraph.paragraph_format.left_indent = Pt(widths.GAP_AFTER_NUMBERS)
            if place < min(2, len(block.rows)):
                paragraph.paragraph_format.keep_with_next = True
    _gap(document)
