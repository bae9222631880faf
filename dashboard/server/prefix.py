"""Serve the whole application under a path, such as ``/risk``, and nothing outside it.

Routes and ``request.path`` never hold the prefix. ``request.script_root`` does, and goes in front
of every address that is sent to a browser.
"""

from collections.abc import Iterable
from urllib.parse import quote
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask
from werkzeug.utils import redirect
from werkzeug.wrappers import Response


def mount(server: Flask, prefix: str) -> None:
    server.config["URL_PREFIX"] = prefix
    if prefix:
        server.wsgi_app = _under(prefix, server.wsgi_app)  # type: ignore[assignment,method-assign]


def _under(prefix: str, application: WSGIApplication) -> WSGIApplication:
    def answer(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        path = environ.get("SCRIPT_NAME", "") + environ.get("PATH_INFO", "")
        if path.startswith(f"{prefix}/"):
            environ.update(SCRIPT_NAME=prefix, PATH_INFO=path.removeprefix(prefix))
            return application(environ, start)
        if path == prefix:
            query = quote(environ.get("QUERY_STRING", ""), safe="%&=+,:;/@", encoding="latin-1")
            response = redirect(f"{prefix}/?{query}".removesuffix("?"), 308)
        else:
            response = Response(
                f"hypercredit is served under {prefix}/. A proxy must pass the whole path on.\n",
                404,
                mimetype="text/plain",
            )
        response.headers["Cache-Control"] = "no-store"
        return response(environ, start)

    return answer
