"""The yardstick for pages: a Dash app with one button, one callback and one chart."""

import sys

from dash import Dash, Input, Output, dcc, html

app = Dash(__name__)
app.layout = html.Div([html.Button("Next", id="next", n_clicks=0), dcc.Graph(id="chart")])


@app.callback(Output("chart", "figure"), Input("next", "n_clicks"))
def draw(clicks: int) -> dict[str, object]:
    heights = [(clicks + 1) * place % 11 + 1 for place in range(10)]
    return {"data": [{"type": "bar", "y": heights}], "layout": {}}


if __name__ == "__main__":
    app.run(port=int(sys.argv[1]))
