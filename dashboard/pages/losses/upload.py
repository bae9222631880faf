"""Uploading a table of rates: the place to drop it, and the route that takes it."""

import hashlib
from pathlib import Path
from tempfile import TemporaryDirectory

from dash import html
from flask import abort, jsonify, request
from werkzeug import Response
from werkzeug.exceptions import RequestEntityTooLarge

from core.errors import HypercreditError, InputError
from core.questions.losses import losses
from core.supervision.rate_file import read_rates
from core.supervision.scenario import LossScenario
from dashboard.components.callbacks import open_page, presenting
from dashboard.components.links import attributes
from dashboard.language import _, translate
from dashboard.page import Node, Page
from dashboard.server import rate_tables
from dashboard.server.auth.visitor import GUEST
from dashboard.server.context import audit, current_visitor, served_source
from dashboard.server.file_names import sent_file_name
from dashboard.view import View

ROUTE = "/losses/rates"
_MEGABYTES = 20
_MOST_BYTES = _MEGABYTES * 10**6


def rates_zone(page: Page) -> Node:
    if current_visitor() == GUEST:
        return html.P(_("Sign in to upload a table of rates."), className="note")
    described = {
        "url": ROUTE,
        "parameter": "rates",
        "next": page.view.href(),
        "limit": _MOST_BYTES,
        "tooLarge": _too_large(),
        "several": _("Choose one file."),
        "failed": _broke_off(),
        "label": _("Drop a table here, or choose a file"),
        "sending": _("Sending the file…"),
    }
    note = _(
        "CSV or Excel, with the column rate and any of lender, borrower, sector and grade. Each "
        "rate applies as it stands to the loans that match its row."
    )
    return html.Div(
        [
            html.P(id="upload-problem", className="notice warning", role="alert"),
            html.Div(id="drop", className="drop", **attributes(data_drop=described)),
            html.P(note, className="note"),
        ]
    )


def receive_rates() -> Response:
    """Read the request's body as a table, check it against the view, and keep it."""
    if current_visitor() == GUEST:
        abort(403)
    view = View("/losses?" + request.query_string.decode(errors="replace"))
    request.max_content_length = _MOST_BYTES
    name = sent_file_name()
    with presenting(view):
        try:
            content = request.get_data(cache=False)
            # A table cut short at a line's end would read without complaint.
            if len(content) != request.content_length:
                return _refusal(400, name, _broke_off())
            token = _keep(open_page(view), name, content)
        except RequestEntityTooLarge:
            return _refusal(413, name, _too_large())
        except HypercreditError as error:
            return _refusal(400, name, translate(error.message))
        except OSError:
            return _refusal(507, name, _("The server's disk is full. Free some space on it."))
    audit("rates", file=name, checksum=hashlib.sha256(content).hexdigest(), token=token)
    return jsonify(upload=token)


def _keep(page: Page, name: str, content: bytes) -> str:
    with TemporaryDirectory(dir=rate_tables.folder()) as folder:
        (Path(folder) / name).write_bytes(content)
        table = read_rates(Path(folder) / name, served_source().options)
    masked = page.view.flag("mask")
    # Or anyone could learn what a firm owes, by uploading its code.
    if rate_tables.hides_borrowers(mask_lenders=masked) and any(row.borrower for row in table.rows):
        raise InputError(
            "This view hides borrowers, so its table of rates cannot name any. Remove that "
            "column, or ask an analyst to upload the table and send you the link."
        )
    exact = losses(page.analysis, LossScenario(rates=table), page.month).scenario
    return rate_tables.store(exact.rates or table, mask_lenders=masked)


def _refusal(status: int, name: str, why: str) -> Response:
    audit("rates refused", file=name, status=status)
    response = jsonify(error=why)
    response.status_code = status
    return response


def _too_large() -> str:
    return _("A table of rates may have up to {limit} MB. Upload it compressed.", limit=_MEGABYTES)


def _broke_off() -> str:
    return _("The upload broke off. Choose the file again.")
