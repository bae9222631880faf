"""What a highlight or a colour means."""

from dash import html

from core.centrality.metrics import families
from dashboard.figures.theme import family_colour
from dashboard.language import _, name_list, translate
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
    entries = []
    for family in families():
        swatch = html.Span(className="swatch", style={"background": family_colour(family)})
        entries.append(html.Span([swatch, translate(family.label)]))
    return html.P(entries, className="note key")
