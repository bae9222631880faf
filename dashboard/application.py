"""The Dash app: an empty frame, and the callback that renders a URL into it."""

import json
from pathlib import Path
from typing import Any

from dash import MATCH, ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, no_update
from flask import Flask
from plotly.io.json import config as plotly_json
from werkzeug.exceptions import BadRequest

from dashboard.components.callbacks import view_at
from dashboard.components.links import with_prefix
from dashboard.figures.theme import on_paper
from dashboard.language import LANGUAGES
from dashboard.page import Node
from dashboard.render import render
from dashboard.routes import add_routes

_HERE = Path(__file__).parent
# A wheel carries the assets inside this package; a checkout has them at its top.
ASSETS = _HERE / "assets" if (_HERE / "assets").is_dir() else _HERE.parent / "assets"

# The polyfill that Dash loads replaces three of JavaScript's built-ins with slower versions.
# Plotly calls them for every point, so the two short scripts put the browser's own back.
_INDEX = """<!DOCTYPE html>
<html lang="en" data-prefix="{%prefix%}" data-languages="{%languages%}" data-on-paper='{%paper%}'>
<head>
{%metas%}<title>{%title%}</title><link rel="icon" href="{%prefix%}/assets/icon.svg">{%css%}
</head>
<body class="busy slow">{%app_entry%}<footer>
<script>const builtIn = { parseFloat, parseInt, trim: String.prototype.trim };</script>
{%config%}{%scripts%}
<script>({ parseFloat, parseInt, trim: String.prototype.trim } = builtIn);</script>
{%renderer%}</footer></body>
</html>"""


def create_dash(server: Flask) -> Dash:
    # Where orjson is installed, Plotly first copies a whole page in Python, which is slower.
    plotly_json.default_engine = "json"
    prefix = server.config["URL_PREFIX"]
    index = _INDEX.replace("{%prefix%}", prefix).replace("{%languages%}", " ".join(LANGUAGES))
    index = index.replace("{%paper%}", json.dumps(on_paper()))
    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        assets_folder=str(ASSETS),
        # The server takes the prefix off a request before it looks for the route.
        requests_pathname_prefix=f"{prefix}/",
        routes_pathname_prefix="/",
        title="hypercredit",
        update_title=None,
        index_string=index,
        suppress_callback_exceptions=True,
        hooks={"callback_resolved": "hypercredit.announceFailure"},
    )
    splash = html.Div("hypercredit", className="splash")
    app.layout = html.Div(
        [
            dcc.Location("url", refresh=False),
            dcc.Store("attempt", data=[0, 0]),
            dcc.Store("status"),
            html.Header(id="header", disable_n_clicks=True),
            html.Main(splash, id="main", tabIndex=-1, disable_n_clicks=True),
        ],
        id="frame",
        disable_n_clicks=True,
    )
    app.callback(
        Output("header", "children"),
        Output("main", "children"),
        Output("status", "data"),
        Input("url", "href"),
        Input("attempt", "data"),
    )(_show)
    app.clientside_callback(  # type: ignore[no-untyped-call]
        ClientsideFunction("hypercredit", "applyStatus"),
        Input("status", "data"),
        prevent_initial_call=True,
    )
    app.clientside_callback(  # type: ignore[no-untyped-call]
        ClientsideFunction("hypercredit", "followPick"),
        Output({"search": MATCH}, "value"),
        Input({"search": MATCH}, "value"),
        State({"search": MATCH}, "id"),
        prevent_initial_call=True,
    )
    add_routes(server)
    return app


def _show(url: object, attempt: object) -> tuple[Node, Node, dict[str, Any]]:
    match attempt:
        case [int(count), _]:
            polling = list(ctx.triggered_prop_ids) == ["attempt.data"]
            header, main, status = render(view_at(url), count if polling else 0)
            if polling and status["again"]:
                # Only the progress has moved, and the user may be typing in the header.
                header = no_update
            return with_prefix(header), with_prefix(main), status | {"url": url}
    raise BadRequest
