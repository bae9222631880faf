"""Plain HTTP routes: saving a table, and the committee switch."""

import io
from collections.abc import Callable

from flask import abort, redirect, request, send_file
from werkzeug import Response

from core.data.spreadsheet import to_csv, to_workbook
from dashboard.menu import PAGES
from dashboard.render import content, open_page, presenting
from dashboard.scenario import Scenario, pinned_scenarios
from dashboard.server.context import lender_identifier, lender_pseudonym
from dashboard.view import CARRIED, View


def download(table: str, kind: str, path: str = "") -> Response:
    """Render the page again and send one of its tables, so that a file never differs from it."""
    view = View(f"/{path}?{request.query_string.decode(errors='replace')}")
    with presenting(view):
        page = open_page(view)
        content(page)
    if table not in page.tables:
        abort(404)
    frame, name = page.tables[table], page.file_name(table)
    if page.analysis.register.synthetic:
        frame = frame.assign(data="synthetic")
    # The byte-order mark is what makes Excel read a CSV as UTF-8.
    body = to_csv(frame).encode("utf-8-sig") if kind == "csv" else to_workbook({table: frame})
    return send_file(io.BytesIO(body), as_attachment=True, download_name=f"{name}.{kind}")


def switch_mask() -> Response:
    """Mask or unmask the lenders of a view. Done here, so a masked page never holds a real code."""
    view = View(request.args.get("view", "/"))
    masked = view.flag("mask")
    translate = lender_identifier if masked else lender_pseudonym
    # A page's own parameters, such as a search, may name anyone, so only the tab is kept.
    kept = {key: values for key, values in view.query.items() if key in CARRIED or key == "tab"}
    changes = {
        **_translated(Scenario.from_view(view), translate).parameters(),
        "lender": translate(view.text("lender") or ""),
        "pin": [_translated(one, translate).pin() for one in pinned_scenarios(view)],
        "mask": None if masked else "1",
    }
    return redirect(View(view.path if view.path in PAGES else "/").href(**kept | changes))


def _translated(scenario: Scenario, translate: Callable[[str], str | None]) -> Scenario:
    levels = {new: level for old, level in scenario.levels.items() if (new := translate(old))}
    return Scenario(levels, scenario.channel, scenario.transmission)
