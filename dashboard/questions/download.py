"""The route that sends a briefing."""

import io

from flask import request, send_file
from werkzeug import Response

from core.errors import HypercreditError
from dashboard.language import say
from dashboard.render import open_page, presenting
from dashboard.view import View


def download_briefing(kind: str) -> Response:
    """The briefing tab has worked everything out by now, so this only reads the cache."""
    # ReportLab is slow to import, and most servers never need it.
    from dashboard.report.compose import compose
    from dashboard.report.formats import WRITERS

    view = View(f"/?{request.query_string.decode(errors='replace')}")
    with presenting(view):
        try:
            page = open_page(view)
            body = WRITERS[kind](compose(page))
        except HypercreditError as error:
            return Response(say(error.message), 400, mimetype="text/plain")
    prefix = "synthetic-" if page.analysis.register.synthetic else ""
    name = f"{prefix}briefing-{page.month}.{kind}"
    return send_file(io.BytesIO(body), as_attachment=True, download_name=name)
