"""How a request is turned down: a short page for a person, a line of JSON for a script."""

import logging
from urllib.parse import parse_qs

from flask import g, jsonify, make_response, render_template, request
from werkzeug.exceptions import HTTPException
from werkzeug.wrappers import Response

from core.errors import HypercreditError, Message, message
from dashboard.language import LANGUAGES, translate, use_language
from dashboard.server.monitoring.audit_log import AuditError
from dashboard.server.monitoring.logs import log_failure

_log = logging.getLogger("hypercredit")

_REASONS = {
    403: message("Your role does not allow this. Ask your administrator for access."),
    404: message("There is nothing at this address. Go back to the first page."),
    413: message("This request is too large. Reload the page and choose less."),
}
_MALFORMED = message("This request is not one that the pages make. Reload the page.")
_NO_AUDIT = message(
    "The audit log cannot be written, so nothing is shown. Tell your administrator."
)


class RefusedError(HTTPException):
    def __init__(self, status: int, reason: Message) -> None:
        super().__init__()
        self.code = status
        self.reason = reason


def visitors_language() -> str:
    """The language asked for, or that of the page they were heading to, or their browser's."""
    heading_to = parse_qs(request.args.get("next", "").partition("?")[2]).get("lang", [])
    asked = [request.args.get("lang"), *heading_to, request.accept_languages.best_match(LANGUAGES)]
    return next((one for one in asked if one in LANGUAGES), None) or "en"


def explain(error: Exception) -> Response:
    """The answer to any error. It never holds a traceback."""
    match error:
        case RefusedError():
            return refusal(error.code or 400, error.reason)
        case HTTPException(response=Response() as response):
            return response
        case HTTPException(code=int(status)):
            return refusal(status, _REASONS.get(status, _MALFORMED))
        case HypercreditError() if "visitor" in g:
            return refusal(400, error.message)
        case AuditError():
            _log.error("The audit log cannot be written: %s.", error)
            return refusal(503, _NO_AUDIT)
    failure = message(
        "Something failed unexpectedly. Give your administrator the reference {reference}.",
        reference=log_failure(error),
    )
    return refusal(500, failure)


def refusal(status: int, reason: Message) -> Response:
    with use_language(visitors_language()):
        if "text/html" in request.headers.get("Accept", ""):
            return make_response(render_template("refusal.html", reason=translate(reason)), status)
        return make_response(jsonify(error=translate(reason)), status)
