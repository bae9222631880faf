"""The kinds of file that a briefing is saved as. Each one's library is imported when it is used."""

from pkgutil import resolve_name

from dashboard.report.blocks import Briefing

KINDS = {"pdf": "PDF", "docx": "Word", "html": "HTML", "xlsx": "Excel"}
_WRITERS = {
    "pdf": "dashboard.report.pdf:to_pdf",
    "docx": "dashboard.report.word:to_word",
    "html": "dashboard.report.webpage:to_html",
    "xlsx": "dashboard.report.workbook:to_excel",
}


def write(briefing: Briefing, kind: str) -> bytes:
    content: bytes = resolve_name(_WRITERS[kind])(briefing)
    return content
