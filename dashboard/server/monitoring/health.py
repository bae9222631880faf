"""What an orchestrator, a monitor and an open page ask."""

from flask import Blueprint, Response, abort, g, jsonify
from prometheus_client import CONTENT_TYPE_LATEST

from core.errors import HypercreditError
from dashboard.server.monitoring import metrics
from dashboard.server.services import services

blueprint = Blueprint("health", __name__)


@blueprint.get("/healthz")
def alive() -> Response:
    return jsonify(status="alive")


@blueprint.get("/readyz")
def ready() -> tuple[Response, int]:
    """Whether pages can be served. They can without the cache, or with some months damaged."""
    parts = services()
    try:
        data, damaged = True, list(parts.data.edition(look=True).damage.found)
    except (HypercreditError, OSError):
        data, damaged = False, []
    checks = {"data": data, "audit": parts.audit_log.writable()}
    serving = all(checks.values())
    checks["cache"] = parts.results.store.healthy()
    if serving and damaged:
        # Still 200, or a load balancer would stop serving the sound months too.
        return jsonify(status="degraded", damaged=damaged, **checks), 200
    return jsonify(status="ready" if serving else "not ready", **checks), 200 if serving else 503


@blueprint.get("/data-version")
def version() -> Response:
    """An open page asks this now and then, to learn that what it shows is out of date."""
    try:
        return jsonify(version=services().data.edition().version)
    except (HypercreditError, OSError):
        return jsonify(version="")


@blueprint.get("/metrics")
def measurements() -> Response:
    # No visitor means that the gate accepted the monitor's token.
    if "visitor" in g and g.visitor.role != "administrator":
        abort(403)
    return Response(metrics.exposition(), content_type=CONTENT_TYPE_LATEST)
