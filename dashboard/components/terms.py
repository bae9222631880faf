"""Terms of art on a page. ``assets/terms.js`` shows the meaning on hover, focus or tap."""

from dash import html

from dashboard.components.links import attributes
from dashboard.language import translate
from dashboard.marked import marks_of
from dashboard.page import Node


def explained(text: Node) -> Node:
    """``text`` with the first mention of each term marked. Anything else comes back as is."""
    return pieces(text) if marks_of(text) else text


def pieces(text: str) -> list[Node]:
    """As :func:`explained`, always as a list."""
    parts: list[Node] = []
    done, seen = 0, set()
    for start, end, meant in marks_of(text):
        if meant.template not in seen:
            seen.add(meant.template)
            described = attributes(aria_description=translate(meant))
            term = html.Span(text[start:end], className="term", tabIndex=0, **described)
            parts += [text[done:start], term]
            done = end
    return [part for part in [*parts, text[done:]] if part != ""]


def meaning(label: str) -> str:
    """The meaning of a label's first term, for a field or a grid's column, which hold no markup."""
    marks = marks_of(label)
    return translate(marks[0].meaning) if marks else ""
