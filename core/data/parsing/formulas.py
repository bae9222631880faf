"""Text that a spreadsheet would run as a formula."""

import re

# Apostrophes already there are counted in, so that adding one can always be undone.
_FORMULA = re.compile(r"'*(\s*[=+\-@＝＋－＠]|[\t\r\n])")


def protect(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run.

    >>> protect("=1+1"), protect("Banco Sur")
    ("'=1+1", 'Banco Sur')
    """
    return "'" + text if _FORMULA.match(text) else text


def unprotect(text: str) -> str:
    """Undo :func:`protect`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
