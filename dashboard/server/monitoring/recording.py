"""What is recorded about every request, whether or not its page thought of it."""

import logging
import time
from typing import Any

from flask import g, request
from werkzeug.wrappers import Response

from dashboard.server import callback_check
from dashboard.server.context import audit, audit_unless_repeated
from dashboard.server.monitoring import metrics
from dashboard.server.monitoring.audit_log import AuditError
from dashboard.server.refusals import explain
from dashboard.server.services import services

_log = logging.getLogger("hypercredit")
_METHODS = {"GET", "HEAD", "POST", "OPTIONS"}


def begin() -> None:
    g.began = time.perf_counter()
    services().traffic.enter()


def end(_error: BaseException | None) -> None:
    if "began" in g:
        services().traffic.leave()


def record(response: Response) -> Response:
    try:
        _audit(response)
    except AuditError as error:
        response.close()
        response = explain(error)
    # The route's pattern, as the path and the query are the user's own text.
    route = request.url_rule.rule if request.url_rule else "none"
    seconds = time.perf_counter() - g.began
    metrics.REQUESTS.labels(route, response.status_code).inc()
    metrics.SECONDS.labels(route).observe(seconds)
    if services().config.access_log:
        method = request.method if request.method in _METHODS else "other"
        _log.info("%s %s %d %.0f ms", method, route, response.status_code, 1000 * seconds)
    return response


def _audit(response: Response) -> None:
    if "visitor" not in g:
        return
    if response.status_code == 403:
        audit("refused", **_asked())
    elif response.headers.get("Content-Disposition", "").startswith("attachment"):
        audit("export", **_asked())
    elif "edition" in g and "audited" not in g:
        asked = _asked()
        # A page that shows progress asks several times a second, changing only its attempt count.
        values = [one for one in asked.get("values", []) if one[0] != "attempt"]
        audit_unless_repeated("read", asked | {"values": values}, **asked)


def _asked() -> dict[str, Any]:
    if request.endpoint != callback_check.ROUTE:
        return {"path": request.path, "query": request.query_string.decode(errors="replace")}
    body = request.get_json()
    groups = [*body.get("inputs", []), *body.get("state", [])]
    given = [one for group in groups for one in (group if isinstance(group, list) else [group])]
    return {"callback": body["output"], "values": [[one["id"], one.get("value")] for one in given]}
