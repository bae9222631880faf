"""The sign-in page, and signing out."""

import math
import re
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
_OWN_PATH = re.compile(r"/(?![/\\])[!-~]*")

blueprint = Blueprint(
    "sign_in",
    __name__,
    static_folder="static",
    static_url_path=f"{SIGN_IN}/static",
    template_folder="templates",
)
blueprint.add_app_template_global(_, "_")
blueprint.add_app_template_global(current_language)


def signed_in_visitor() -> Visitor | None:
    token = request.cookies.get(_cookie_name())
    account = services().logins.resume(token) if token else None
    return Visitor(account.name, account.role, sign_out=SIGN_OUT) if account else None


def invitation(*, to_page: bool) -> Response:
    """Send a person to sign in, and from there on to the page that they asked for."""
    if not to_page and "text/html" not in request.headers.get("Accept", ""):
        raise RefusedError(401, message("You are signed out. Reload the page to sign in."))
    query = quote(request.query_string, safe="%&=+,:;/@")
    wanted = quote(request.path) + (f"?{query}" if query else "")
    return redirect(SIGN_IN if wanted == "/" else f"{SIGN_IN}?{urlencode({'next': wanted})}", 303)


@blueprint.route(SIGN_IN, methods=["GET", "POST"])
def form() -> Response:
    if services().sign_in != "accounts":
        return redirect("/", 303)
    with use_language(visitors_language()):
        if request.method == "POST":
            request.max_content_length = _LARGEST_FORM
            return _attempt(request.form.get("name", ""), request.form.get("password", ""))
        return redirect(_destination(), 303) if signed_in_visitor() else _page()


@blueprint.post(SIGN_OUT)
def sign_out() -> Response:
    if not current_visitor().sign_out:
        return redirect("/", 303)
    audit("sign-out")
    if services().sign_in == "proxy":
        # The policy lets a form redirect only to this site, and the sign-on may be elsewhere.
        return Response(headers={"Refresh": f"0; url={services().config.sign_out_url}"})
    services().logins.end(request.cookies[_cookie_name()])
    response = redirect(SIGN_IN, 303)
    response.delete_cookie(_cookie_name(), secure=g.secure, httponly=True, samesite="Lax")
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
    response = redirect(_destination(), 303)
    token = parts.logins.begin(account)
    response.set_cookie(_cookie_name(), token, secure=g.secure, httponly=True, samesite="Lax")
    return response


def _cookie_name() -> str:
    # The prefix keeps a neighbouring host from planting a login. Browsers take it only over TLS.
    return "__Host-hypercredit" if g.secure else "hypercredit"


def _wanted() -> str:
    wanted = request.args.get("next", "")
    return wanted if _OWN_PATH.fullmatch(wanted) else "/"


def _destination() -> str:
    """The page they asked for, in the language in which they signed in."""
    path, _mark, query = _wanted().partition("?")
    kept = [pair for pair in query.split("&") if pair and not pair.startswith("lang=")]
    if current_language() != "en":
        kept.append(f"lang={current_language()}")
    return f"{path}?{'&'.join(kept)}" if kept else path


def _page(status: int = 200, problem: str = "", name: str = "") -> Response:
    addresses = {
        code: f"{SIGN_IN}?{urlencode({'next': _wanted(), 'lang': code})}" for code in LANGUAGES
    }
    page = render_template(
        "sign-in.html", problem=problem, name=name[:64], addresses=addresses, languages=LANGUAGES
    )
    return make_response(page, status)
