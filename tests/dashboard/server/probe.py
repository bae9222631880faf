"""A tiny application that lays bare what the server gives to pages."""

import os
import time
from pathlib import Path

from dash import ALL, Dash, Input, Output, State, dcc, html
from flask import Response, request

from core.data.environment import source_from_environment
from core.errors import InputError
from dashboard.factory import create_server
from dashboard.server import context
from dashboard.server.background import jobs
from dashboard.server.config import read_config


def application(server):
    dash = Dash(__name__, server=server)
    dash.layout = html.Div([dcc.Location(id="url"), html.Div(id="page"), html.Div(id="sum")])

    @dash.callback(Output("page", "children"), Input("url", "search"))
    def page(search):
        analysis = context.current_analysis(mask_lenders="mask=1" in search)
        network = analysis.network(analysis.month())
        return [*network.lenders, *network.borrowers]

    @dash.callback(
        Output("sum", "children"), Input({"term": ALL}, "n_clicks"), State("url", "pathname")
    )
    def total(terms, _path):
        return sum(term or 0 for term in terms)

    @server.route("/who", methods=["GET", "POST"])
    def who():
        visitor = context.current_visitor()
        return {"name": visitor.name, "role": visitor.role, "worker": os.getpid()}

    @server.get("/table")
    def table():
        return Response("a,b", headers={"Content-Disposition": "attachment; filename=t.csv"})

    @server.get("/note")
    def note():
        context.audit("view", user=request.args["text"], **{request.args["text"]: 1})
        return "noted"

    @server.post("/import")
    def import_():
        context.require_importer()
        return {"target": str(context.upload_target())}

    @server.get("/fail")
    def fail():
        return {}[request.args["key"]]

    @server.get("/slow")
    def slow():
        def compute():
            with Path(request.args["tally"]).open("a") as tally:
                tally.write(f"{os.getpid()}\n")
            while not Path(request.args["until"]).exists():
                time.sleep(0.01)
            return 42

        return {"answer": context.current_analysis().memoize([request.args["tally"]], compute)}

    @server.post("/job")
    def start():
        until = Path(request.args["until"])

        def work(progress):
            while not until.exists():
                progress(0.25)
                time.sleep(0.01)
            if until.read_text() == "refuse":
                raise InputError("No such thing.")
            context.audit("import", file=until.name)
            return {"answer": 42 // int(until.read_text() or 1)}

        return {"id": jobs.start([str(until)], work).id, "worker": os.getpid()}

    @server.delete("/job")
    def cancel_all():
        jobs.cancel_all()
        return {}

    @server.route("/job/<job_id>", methods=["GET", "DELETE"])
    def watch(job_id):
        if request.method == "DELETE":
            jobs.cancel(job_id)
        job = jobs.poll(job_id)
        if job is None:
            return {"state": None}
        return {"state": job.state, "fraction": job.fraction, "result": job.result} | {
            "error": job.error and str(job.error)
        }

    return dash


def wsgi():
    return create_server(read_config(), source_from_environment(), application=application)


def page_request(search=""):
    return {
        "output": "page.children",
        "outputs": {"id": "page", "property": "children"},
        "inputs": [{"id": "url", "property": "search", "value": search}],
        "changedPropIds": ["url.search"],
    }
