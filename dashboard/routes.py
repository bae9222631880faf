"""Plain HTTP routes: saving a table or a briefing, the committee switch, and uploads."""

import io
from collections.abc import Callable

import pandas as pd
from flask import Flask, abort, redirect, request, send_file
from werkzeug import Response

from core.bidi import unmarked
from core.data.export.spreadsheet import to_csv, to_workbook
from core.errors import message
from dashboard.components.callbacks import open_page, presenting
from dashboard.components.cards import failures_of
from dashboard.components.links import prefixed
from dashboard.language import translate
from dashboard.menu import PAGES
from dashboard.pages.data import uploads
from dashboard.pages.data.changes import change
from dashboard.pages.losses import upload
from dashboard.pages.overview.briefing import download_briefing
from dashboard.pages.stress.saved import requests
from dashboard.render import content
from dashboard.scenario import Scenario, pinned_scenarios
from dashboard.sections.loss_scenario import under_other_mask
from dashboard.server.context import lender_identifier, lender_pseudonym, switched_borrowers
from dashboard.server.refusals import RefusedError
from dashboard.view import CARRIED, View


def add_routes(server: Flask) -> None:
    server.add_url_rule("/download/<table>.<any(csv,xlsx):kind>/", view_func=download)
    server.add_url_rule("/download/<table>.<any(csv,xlsx):kind>/<path>", view_func=download)
    for rule in ("/briefing.<any(pdf,html,xlsx):kind>", "/briefing.<any(docx):kind>"):
        server.add_url_rule(rule, view_func=download_briefing, methods=["GET", "POST"])
    server.add_url_rule("/switch-mask", view_func=switch_mask)
    server.add_url_rule(upload.ROUTE, view_func=upload.receive_rates, methods=["POST"])
    server.add_url_rule("/data/upload", view_func=uploads.receive, methods=["POST"])
    server.add_url_rule("/data/import", view_func=uploads.confirm, methods=["POST"])
    server.add_url_rule("/data/discard", view_func=uploads.discard, methods=["POST"])
    server.add_url_rule("/data/change", view_func=change, methods=["POST"])
    server.add_url_rule("/data/template", view_func=uploads.template)
    server.register_blueprint(requests.blueprint)


def download(table: str, kind: str, path: str = "") -> Response:
    """Render the page again and send one of its tables, so that a file never differs from it."""
    view = View(f"/{path}?{request.query_string.decode(errors='replace')}")
    with presenting(view):
        page = open_page(view)
        page.wanted = table
        reasons = failures_of(lambda: content(page)) or view.problems
        if table not in page.tables:
            if not reasons:
                abort(404)
            reason = " ".join(map(translate, reasons))
            raise RefusedError(400, message("The table cannot be saved. {reason}", reason=reason))
    frame, name = _unmarked(page.tables[table]), page.file_name(table)
    if page.analysis.register.synthetic:
        frame = frame.assign(data="synthetic")
    # The byte-order mark is what makes Excel read a CSV as UTF-8.
    body = to_csv(frame).encode("utf-8-sig") if kind == "csv" else to_workbook({table: frame})
    return send_file(io.BytesIO(body), as_attachment=True, download_name=f"{name}.{kind}")


def _unmarked(frame: pd.DataFrame) -> pd.DataFrame:
    """Lists of names are worded for the screen, with marks that a file must not hold."""
    worded: pd.DataFrame = frame.select_dtypes("str").drop(
        columns=["lender", "borrower", "name"], errors="ignore"
    )
    return frame.assign(**{str(name): one.map(unmarked, "ignore") for name, one in worded.items()})


def switch_mask() -> Response:
    """Mask or unmask the lenders of a view. Done here, so a masked page never holds a real code."""
    view = View(request.args.get("view", "/"))
    masked = view.flag("mask")
    rename = lender_identifier if masked else lender_pseudonym
    # A page's own parameters, such as a search, may name anyone, so only the place is kept.
    harmless = CARRIED | {"tab", "part", "slide"}
    kept = {key: values for key, values in view.query.items() if key in harmless}
    changes = {
        **_renamed(Scenario.from_view(view), rename).parameters(),
        "lender": rename(view.text("lender") or ""),
        "borrower": switched_borrowers(view.texts("borrower"), view.text("month"), masked=masked),
        "pin": [_renamed(one, rename).pin() for one in pinned_scenarios(view)],
        **(under_other_mask(view) if view.path == "/losses" else {}),
        "mask": None if masked else "1",
    }
    target = View(view.path if view.path in PAGES else "/").href(**kept | changes)
    return redirect(prefixed(target))


def _renamed(scenario: Scenario, rename: Callable[[str], str | None]) -> Scenario:
    levels = {new: level for old, level in scenario.levels.items() if (new := rename(old))}
    return Scenario(levels, scenario.model)
