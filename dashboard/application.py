"""The Dash app: an empty frame, and one callback that renders a URL into it."""

from pathlib import Path
from typing import Any

from dash import Dash, Input, Output, ctx, dcc, html
from flask import Flask
from werkzeug.exceptions import BadRequest

from dashboard.components.window import Window
from dashboard.page import Node
from dashboard.render import render
from dashboard.routes import add_routes
from dashboard.view import View

_HERE = Path(__file__).parent
# A wheel carries the assets inside this package; a checkout has them at its top.
ASSETS = _HERE / "assets" if (_HERE / "assets").is_dir() else _HERE.parent / "assets"

# Dash's polyfill swaps three built-ins for slow copies, which Plotly calls for every point.
_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="/assets/icon.svg">{%css%}</head>
<body class="busy slow">{%app_entry%}<footer>
<script>const builtIn = { parseFloat, parseInt, trim: String.prototype.trim };</script>
{%config%}{%scripts%}
<script>({ parseFloat, parseInt, trim: String.prototype.trim } = builtIn);</script>
{%renderer%}</footer></body>
</html>"""


def create_dash(server: Flask) -> Dash:
    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        assets_folder=str(ASSETS),
        title="hypercredit",
        update_title=None,
        index_string=_INDEX,
        suppress_callback_exceptions=True,
    )
    app.layout = html.Div(
        [
            dcc.Location("url", refresh=False),
            dcc.Store("attempt", data=[0, 0]),
            Window(id="frame", tree=None, status=None),
        ]
    )

    @app.callback(
        Output("frame", "tree"),
        Output("frame", "status"),
        Input("url", "href"),
        Input("attempt", "data"),
    )
    def show(url: object, attempt: object) -> tuple[Node, dict[str, Any]]:
        match url, attempt:
            case str(address), [int(count), _]:
                again = list(ctx.triggered_prop_ids) == ["attempt.data"]
                frame, status = render(View(address), count if again else 0)
                return frame, status | {"url": address}
        raise BadRequest

    add_routes(server)
    return app
