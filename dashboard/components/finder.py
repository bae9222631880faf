"""The header's search box. The server answers each keystroke, so no list of names travels."""

from dash import Input, Output, State, dcc, hooks, html

from core.questions.search import Match, directories, fold, search
from dashboard.components.callbacks import with_page
from dashboard.components.links import attributes
from dashboard.figures.sectors import SECTORS, sector_name
from dashboard.language import _, shorten
from dashboard.page import Node, Page


def finder() -> Node:
    """``assets/finder.js`` gives it its keys."""
    label = _("Find a lender, firm, group or sector")
    box = dcc.Input(
        id="finder-words",
        type="search",
        value="",
        placeholder=_("Search"),
        autoComplete="off",
        maxLength=200,
    )
    field = html.Label([html.Span(label, className="unseen"), box], title=f"{label} ( / )")
    found = html.Div(id="finder-matches", **attributes(aria_live="polite"))
    return html.Div([field, found], id="finder", role="search")


@hooks.callback(  # type: ignore[untyped-decorator]
    Output("finder-matches", "children"),
    Input("finder-words", "value"),
    State("url", "href"),
    prevent_initial_call=True,
)
@with_page
def _matches(page: Page, words: object) -> Node:
    if not isinstance(words, str) or not words.strip():
        return []
    kinds = {"lender": _("Lender"), "sector": _("Sector"), "group": _("Group"), "firm": _("Firm")}
    links = [
        html.A(_label(match), href=_href(page, match), title=kinds[match.kind])
        for match in _found(page, words)
    ]
    # The words themselves are not sent back, so a hidden name gets the answer of any other miss.
    return html.Div(links or html.P(_("Nothing matches")), **attributes(data_length=len(words)))


def _found(page: Page, words: str) -> list[Match]:
    """The register's matches, after the sectors that match under their translated name."""
    parts, held = fold(words[:200]).split(), directories(page.analysis).get("sector")
    translated = [
        Match("sector", code, code)
        for code in SECTORS
        if held and parts and (name := sector_name(code)) != code
        if all(part in fold(name) for part in parts) and code in held.matching(fold(code))
    ]
    return list(dict.fromkeys([*translated[:3], *search(page.analysis, words)]))[:10]


def _label(match: Match) -> str:
    if match.kind == "sector":
        return shorten(sector_name(match.code), 70)
    name = shorten(match.name, 70)
    return name if match.name == match.code else f"{name} ({shorten(match.code, 20)})"


def _href(page: Page, match: Match) -> str:
    if match.kind == "lender":
        return page.lender_href(match.code)
    return (page.sector_href if match.kind == "sector" else page.borrower_href)(match.code)
