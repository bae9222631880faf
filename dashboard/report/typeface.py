"""The briefing's typeface: Inter, cut down to the Latin, Greek and Cyrillic letters."""

import re
from functools import cache
from pathlib import Path

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

REGULAR, BOLD = "Inter", "InterSemibold"
FILES = {
    REGULAR: Path(__file__).with_name("fonts") / "inter-regular.ttf",
    BOLD: Path(__file__).with_name("fonts") / "inter-semibold.ttf",
}
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


@cache
def load() -> frozenset[int]:
    """Register the fonts with ReportLab, and give the characters that they have."""
    fonts = [TTFont(name, str(path)) for name, path in FILES.items()]
    for font in fonts:
        pdfmetrics.registerFont(font)
    return frozenset(fonts[0].face.charToGlyph)


def plain(text: str) -> str:
    """Without the characters that would steer the text around them."""
    return _CONTROL.sub(" ", text)


def printable(text: str) -> str:
    """Spell out what the fonts lack, so that two names never print as the same row of boxes.

    >>> printable("Crédito 中")
    'Crédito [U+4E2D]'
    """
    known = load()
    return "".join(c if ord(c) in known else f"[U+{ord(c):04X}]" for c in plain(text))
