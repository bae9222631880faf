"""The application as a maintainer would extend it: a page with ordinary callbacks, and French."""

from dash import Input, Output, State, callback, dcc, html

from core.data.environment import source_from_environment
from core.errors import InputError, message
from dashboard.components.callbacks import with_page
from dashboard.components.cards import card, chart_card
from dashboard.factory import create_server
from dashboard.language import LANGUAGES, month_name
from dashboard.menu import PAGES
from dashboard.page import Tab
from dashboard.server.config import read_config


def render(page):
    bars = {"data": [{"type": "bar", "x": [0, 1], "y": [3, 4]}], "layout": {"height": 200}}
    return [
        card("Look up", "", dcc.Input(id="place", type="number"), html.P(id="found")),
        chart_card("bars", "Bars", "", bars, html.P(id="clicked")),
    ]


@callback(Output("found", "children"), Input("place", "value"), State("url", "href"))
@with_page
def look_up(page, place):
    place = place or 0
    if place >= len(page.network.lenders):
        raise InputError("There are not so many lenders.")
    lender, borrower = page.network.lenders[place], page.network.borrowers[place]
    link = html.A(lender, href=page.lender_href(lender))
    return [f"{month_name(page.month)}: ", link, f", {borrower}"]


@callback(
    Output("clicked", "children"), Input("bars-chart", "clickData"), prevent_initial_call=True
)
def tell_height(click):
    return click["points"][0]["y"]


def wsgi():
    PAGES["/look-up"] = Tab("/look-up", message("Look up"), render)
    LANGUAGES["fr"] = "Français"
    return create_server(read_config(), source_from_environment())
