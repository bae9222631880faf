"""What a highlight or a colour means."""

from dash import html

from dashboard.figures.theme import look
from dashboard.language import _, name_list
from dashboard.page import Node, Page


def chosen_note(page: Page) -> str:
    """Why some lenders stand out on a page where the user did not pick them."""
    present = [one for one in page.chosen if one in page.network.lenders]
    if not present:
        return ""
    return _(
        "Highlighted, because you chose them: {lenders}.", lenders=name_list(page.names(present))
    )


def family_key() -> Node:
    """What the metrics' colours mean."""
    names = {
        "traditional": _("Traditional metrics"),
        "vectorial": _("Vectorial"),
        "node_edge": _("Node–edge"),
        "h_eigenvector": _("Uplift and projected"),
        "adjusted": _("Adjusted"),
    }
    entries = [
        html.Span([html.Span(className="swatch", style={"background": colour}), names[family]])
        for family, colour in look().families.items()
    ]
    return html.P(entries, className="note key")
