"""The notice, on every page, that its data has changed since it was drawn."""

from dash import html

from dashboard.components.links import attributes
from dashboard.language import _
from dashboard.page import Node
from dashboard.server.context import data_version


def change_notice() -> Node:
    """Empty, until ``assets/data.js`` hears of another version."""
    text = _("The data has changed since this page was drawn.")
    described = {"version": data_version(), "text": text, "reload": _("Reload")}
    return html.Div(id="data-changed", role="status", **attributes(data_watch=described))
