"""The briefing's typeface: Inter, cut down to the Latin, Greek and Cyrillic letters."""

import re
import unicodedata
from functools import cache
from pathlib import Path

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from core.bidi import isolate_within

REGULAR, BOLD = "Inter", "InterSemibold"
FILES = {
    REGULAR: Path(__file__).with_name("fonts") / "inter-regular.ttf",
    BOLD: Path(__file__).with_name("fonts") / "inter-semibold.ttf",
}
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_OPENING = re.compile("[\u2066-\u2068]")
_INVISIBLE = re.compile("[\u061c\u200b-\u200f\u2060-\u2069\ufeff]")


@cache
def load() -> frozenset[int]:
    """Register the fonts with ReportLab, and give the characters that they have."""
    fonts = [TTFont(name, str(path)) for name, path in FILES.items()]
    for font in fonts:
        pdfmetrics.registerFont(font)
    return frozenset(fonts[0].face.charToGlyph)


def plain(text: str) -> str:
    """Without control characters or overrides, and with right-to-left words set apart."""
    return isolate_within(_CONTROL.sub(" ", text))


def for_office(text: str) -> str:
    r"""Word and Excel may print an isolate as a box. A left-to-right mark does its work there.

    >>> for_office("\u05d0: 24%") == "\u200e\u05d0\u200e: 24%"
    True
    """
    mark = "\N{LEFT-TO-RIGHT MARK}"
    return _OPENING.sub(mark, plain(text)).replace("\N{POP DIRECTIONAL ISOLATE}", mark)


def printable(text: str) -> str:
    """Spell out what the fonts lack, so that two names never print as the same row of boxes.

    >>> printable("Crédito 中")
    'Crédito [U+4E2D]'
    """
    known, letters = load(), _INVISIBLE.sub("", unicodedata.normalize("NFC", plain(text)))
    return "".join(c if ord(c) in known else f"[U+{ord(c):04X}]" for c in letters)
