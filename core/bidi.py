"""Users' text kept from reordering the words and figures around it.

A Hebrew or Arabic name draws the numbers beside it into its own direction, and an override
reverses everything after it. Unicode's isolates (UAX #9) stop both, in a page, a chart and a
terminal alike. They are for display: identifiers and saved tables never hold them.
"""

import re
from collections.abc import Iterator

_OPEN, _CLOSE = "\N{FIRST STRONG ISOLATE}", "\N{POP DIRECTIONAL ISOLATE}"
_OPENERS = "\N{LEFT-TO-RIGHT ISOLATE}\N{RIGHT-TO-LEFT ISOLATE}" + _OPEN
# The right-to-left mark, and the blocks that Unicode reserves for such scripts.
_LETTERS = "\u200f\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefe\U00010800-\U00010fff\U0001e800-\U0001efff"
_DIRECTED = re.compile(f"[{_LETTERS}\u202a-\u202e\u2066-\u2069]")
_OVERRIDE = re.compile("[\u202a-\u202e]")
_PARAGRAPH_END = re.compile("[\n\r\x1c-\x1e\x85\u2029]")
_WORDS = re.compile(f"[{_LETTERS}](?:[ \"'.\u200c\u200d-]{{0,2}}[{_LETTERS}])*")


def isolate(name: str) -> str:
    r"""A name that can stand anywhere in a sentence. An ordinary one comes back as it is.

    Overrides are dropped, and a name with right-to-left letters is set apart whole.

    >>> isolate("Crédito 24"), isolate("Banco\u202e Sur")
    ('Crédito 24', 'Banco Sur')
    >>> isolate("\u05d0 24") == "\u2068\u05d0 24\u2069"
    True
    """
    if name.isascii() or not _DIRECTED.search(name):
        return name
    # The end of a paragraph would end the isolate too.
    parts = list(_parts(_PARAGRAPH_END.sub(" ", name)))
    whole = "".join(text for text, _ in parts)
    loose = any(_WORDS.search(text) for text, isolated in parts if not isolated)
    return _OPEN + whole + _CLOSE if loose else whole


def isolate_within(sentence: str) -> str:
    r"""As :func:`isolate`, for finished text, where it is no longer known where a name ends.

    Each stretch of right-to-left words is set apart. What is isolated already stays so.

    >>> isolate_within("\u05d0 \u05d1: 24%") == "\u2068\u05d0 \u05d1\u2069: 24%"
    True
    """
    if sentence.isascii() or not _DIRECTED.search(sentence):
        return sentence
    return "".join(
        text if isolated else _WORDS.sub(f"{_OPEN}\\g<0>{_CLOSE}", text)
        for text, isolated in _parts(sentence)
    )


def unmarked(text: str) -> str:
    """Without the invisible marks that :func:`isolate` adds."""
    return text.replace(_OPEN, "").replace(_CLOSE, "")


def _parts(text: str) -> Iterator[tuple[str, bool]]:
    """The text in pieces, each inside an isolate or not. Every isolate that opens is closed."""
    depth = 0
    for piece in re.split(f"([{_OPENERS}{_CLOSE}])", _OVERRIDE.sub("", text)):
        if piece == _CLOSE:
            if depth:
                depth -= 1
                yield piece, True
        elif piece:
            depth += piece in _OPENERS
            yield piece, depth > 0
    yield _CLOSE * depth, True
