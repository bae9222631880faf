"""The Dash app: an empty frame, and one callback that renders a URL into it."""

from pathlib import Path
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, ctx, dcc, html
from flask import Flask
from werkzeug.exceptions import BadRequest

from dashboard.page import Node
from dashboard.render import render
from dashboard.routes import add_routes
from dashboard.view import View

_HERE = Path(__file__).parent
# A wheel carries the assets inside this package; a checkout has them at its top.
ASSETS = _HERE / "assets" if (_HERE / "assets").is_dir() else _HERE.parent / "assets"

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="/assets/icon.svg">{%css%}</head>
<body class="busy">{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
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
            dcc.Store("status"),
            html.Div(html.Div("hypercredit", className="splash"), id="frame"),
        ]
    )

    @app.callback(
        Output("frame", "children"),
        Output("status", "data"),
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

    in_browser = {"rendered": Input("status", "data"), "picked": Input({"search": ALL}, "value")}
    for name, trigger in in_browser.items():
        function = ClientsideFunction("hypercredit", name)
        app.clientside_callback(function, trigger)  # type: ignore[no-untyped-call]
    add_routes(server)
    return app
