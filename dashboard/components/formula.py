"""Formulas set in plain HTML, since a typesetter would need more than the page's policy allows."""

import re

from dash import html

from dashboard.page import Node

_SCRIPT = re.compile(r"([_^])(?:\{([^}]*)\}|(\w))")


def formula(text: str) -> Node:
    """Set ``_{…}`` as a subscript and ``^{…}`` as a superscript."""
    parts: list[Node] = []
    end = 0
    for found in _SCRIPT.finditer(text):
        script = html.Sub if found[1] == "_" else html.Sup
        parts += [text[end : found.start()], script(found[2] or found[3])]
        end = found.end()
    return html.Span([*parts, text[end:]], className="formula", lang="zxx")
