"""The headers of every answer: what a page may load, and what a browser may keep."""

import base64
import hashlib
import re

from flask import g, request
from werkzeug.wrappers import Response

_INLINE_SCRIPT = re.compile(r"<script\b([^>]*)>(.*?)</script>", re.DOTALL)
_YEAR = 31_536_000
_FIXED = {
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    # A page's address says which banks were shocked, so no request may carry it along.
    "Referrer-Policy": "strict-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Permissions-Policy": "camera=(), geolocation=(), microphone=(), payment=(), usb=()",
}


def content_policy(index: str) -> str:
    """Allow this server's files, the scripts written into ``index``, and nothing else."""
    hashes = [
        f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"
        for attributes, script in _INLINE_SCRIPT.findall(index)
        if script and "application/json" not in attributes
    ]
    directives = [
        "default-src 'none'",
        " ".join(["script-src 'self'", *dict.fromkeys(hashes)]),
        # Plotly and the grid write style elements as they draw.
        "style-src 'self' 'unsafe-inline'",
        "img-src 'self' data: blob:",
        "font-src 'self' data:",
        "connect-src 'self'",
        "form-action 'self'",
        "base-uri 'none'",
        "frame-ancestors 'none'",
    ]
    return "; ".join(directives)


def is_static() -> bool:
    """Whether the request is for a script, style, font or icon, which holds no data."""
    endpoint = request.endpoint or ""
    return endpoint.endswith(".static") or endpoint.startswith(("/_dash-component", "/_favicon"))


def protect(response: Response, policy: str) -> Response:
    response.headers.update(_FIXED)
    response.headers.setdefault("Content-Security-Policy", policy)
    if g.get("secure"):
        response.headers["Strict-Transport-Security"] = f"max-age={_YEAR}"
    if not is_static() or response.status_code not in (200, 304):
        response.headers["Cache-Control"] = "no-store"
    elif response.cache_control.max_age or "m" in request.args:
        # Dash puts the file's version in these addresses.
        response.headers["Cache-Control"] = f"private, max-age={_YEAR}, immutable"
    else:
        response.headers["Cache-Control"] = "private, no-cache"
    return response
