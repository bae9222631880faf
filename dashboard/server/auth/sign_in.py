"""The sign-in page, and signing out."""

import math
import re
from typing import Any
from urllib.parse import quote, urlencode

from flask import Blueprint, g, make_response, redirect, render_template, request
from werkzeug.wrappers import Response

from core.errors import message
from dashboard.language import LANGUAGES, _, current_language, ngettext, use_language
from dashboard.server.auth.accounts import canonical
from dashboard.server.auth.visitor import Visitor
from dashboard.server.context import audit, audit_unless_repeated, current_visitor
from dashboard.server.refusals import RefusedError, visitors_language
from dashboard.server.services import services

SIGN_IN = "/sign-in"
SIGN_OUT = "/sign-out"

_LARGEST_FORM = 32_768
# A path of ours. Browsers read "//host" and "/\host" as other sites, and skip tabs and newlines.
OWN_PATH = re.compile(r"/(?![/\\])[!-~]*")

blueprint = Blueprint(
    "sign_in",
    __name__,
    static_folder="../static",
    static_url_path=f"{SIGN_IN}/static",
)
blueprint.add_app_template_global(_, "_")
blueprint.add_app_template_global(current_language)


def signed_in_visitor(*, active: bool = True) -> Visitor | None:
    token = request.cookies.get(_cookie_name())
    account = services().logins.resume(token, active=active) if token else None
    return Visitor(account.name, account.role, sign_out=SIGN_OUT) if account else None


def invitation(*, to_page: bool) -> Response:
    """Send a person to sign in, and from there on to the page that they asked for."""
    if not to_page and "text/html" not in request.headers.get("Accept", ""):
        raise RefusedError(401, message("You are signed out. Reload the page to sign in."))
    wanted = asked_address()
    return go(SIGN_IN if wanted == "/" else f"{SIGN_IN}?{urlencode({'next': wanted})}")


@blueprint.route(SIGN_IN, methods=["GET", "POST"])
def form() -> Response:
    if services().sign_in != "accounts":
        return go("/")
    with use_language(visitors_language()):
        if request.method == "POST":
            request.max_content_length = _LARGEST_FORM
            return _attempt(request.form.get("name", ""), request.form.get("password", ""))
        return go(_destination()) if signed_in_visitor() else _page()


@blueprint.post(SIGN_OUT)
def sign_out() -> Response:
    if not current_visitor().sign_out:
        return go("/")
    audit("sign-out")
    if services().sign_in == "proxy":
        # The policy lets a form redirect only to this site, and the sign-on may be elsewhere.
        return Response(headers={"Refresh": f"0; url={services().config.sign_out_url}"})
    services().logins.end(request.cookies[_cookie_name()])
    response = go(SIGN_IN)
    response.delete_cookie(_cookie_name(), **cookie_attributes())
    if not request.script_root:
        # Under a path, this would also empty the storage of the host's other applications.
        response.headers["Clear-Site-Data"] = '"storage"'
    return response


def _attempt(typed: str, password: str) -> Response:
    parts, name = services(), canonical(typed[:256])
    # A name that is no account's may be a password typed in the wrong box, so it is not logged.
    known = name if name in parts.accounts.all() else None
    if wait := parts.throttle.admit(name, g.address):
        audit_unless_repeated("sign-in failed", known, name=known, reason="too many attempts")
        problem = ngettext(
            "Too many attempts. Try again in {count} minute.",
            "Too many attempts. Try again in {count} minutes.",
            math.ceil(wait / 60),
        )
        response = _page(429, problem, typed)
        response.headers["Retry-After"] = str(math.ceil(wait))
        return response
    account = parts.accounts.verify(name, password)
    if account is None:
        audit("sign-in failed", name=known, reason="wrong password" if known else "no such account")
        return _page(401, _("The user name or the password is wrong."), typed)
    parts.throttle.forgive(name, g.address)
    g.visitor = Visitor(account.name, account.role)
    audit("sign-in", through="password")
    if former := request.cookies.get(_cookie_name()):
        parts.logins.end(former)
    response = go(_destination())
    token = parts.logins.begin(account)
    response.set_cookie(_cookie_name(), token, **cookie_attributes())
    return response


def asked_address() -> str:
    """This request's path and query, without the server's prefix."""
    query = quote(request.query_string, safe="%&=+,:;/@")
    return quote(request.path) + (f"?{query}" if query else "")


def go(address: str) -> Response:
    """Redirect to an address of ours, given without the server's prefix."""
    return redirect(request.script_root + address, 303)


def _cookie_name() -> str:
    if not g.secure:
        return "hypercredit"
    # __Host- keeps a neighbouring host from planting a login. Browsers accept it only over TLS,
    # and only for a cookie that goes to the whole host.
    return "__Secure-hypercredit" if request.script_root else "__Host-hypercredit"


def cookie_attributes(path: str = "/") -> dict[str, Any]:
    return {
        "path": request.script_root + path,
        "secure": g.secure,
        "httponly": True,
        "samesite": "Lax",
    }


def _wanted() -> str:
    wanted = request.args.get("next", "")
    return wanted if OWN_PATH.fullmatch(wanted) else "/"


def _destination() -> str:
    """The page they asked for, in the language in which they signed in."""
    path, _mark, query = _wanted().partition("?")
    kept = [pair for pair in query.split("&") if pair and not pair.startswith("lang=")]
    if current_language() != "en":
        kept.append(f"lang={current_language()}")
    return f"{path}?{'&'.join(kept)}" if kept else path


def _page(status: int = 200, problem: str = "", name: str = "") -> Response:
    here = request.script_root + SIGN_IN
    addresses = {
        code: f"{here}?{urlencode({'next': _wanted(), 'lang': code})}" for code in LANGUAGES
    }
    page = render_template(
        "sign-in.html", problem=problem, name=name[:64], addresses=addresses, languages=LANGUAGES
    )
    return make_response(page, status)
