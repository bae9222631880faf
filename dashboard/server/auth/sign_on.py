"""The way to single sign-on and back, and the page that follows signing out of it.

A sign-on proxy tells the identity provider where the user will return to, and a page's address
names the banks that were shocked. So the address waits in the browser, in cookies, and the provider
learns only a random ticket.
"""

import base64
import re
import secrets
import zlib
from contextlib import suppress
from urllib.parse import urlencode

from flask import Blueprint, make_response, redirect, render_template, request
from werkzeug.wrappers import Response

from dashboard.language import use_language
from dashboard.server.auth.sign_in import OWN_PATH, SIGN_IN, asked_address, cookie_attributes, go
from dashboard.server.refusals import visitors_language
from dashboard.server.services import services

SIGNED_ON = "/signed-on"

# A browser keeps 4096 bytes a cookie, name included.
_COOKIE_SIZE = 3800
_MOST_COOKIES = 4
_LONGEST_ADDRESS = 65_536
_COOKIE_SECONDS = 900

blueprint = Blueprint("sign_on", __name__)


def invitation() -> Response | None:
    """Send a person to sign on, if the proxy said where that starts."""
    start = request.headers.get("X-Sign-On-Start", "")
    is_person = request.method == "GET" and "text/html" in request.headers.get("Accept", "")
    # Someone who is back from signing on and still unknown would go round for ever.
    if not (is_person and OWN_PATH.fullmatch(start)) or request.path == SIGNED_ON:
        return None
    ticket = secrets.token_hex(8)
    back = f"{request.script_root}{SIGNED_ON}?ticket={ticket}"
    response = redirect(f"{start}?{urlencode({'rd': back})}", 303)
    packed = base64.urlsafe_b64encode(zlib.compress(asked_address().encode())).decode()
    parts = re.findall(f".{{1,{_COOKIE_SIZE}}}", packed)
    if len(parts) <= _MOST_COOKIES:
        for name, part in zip(_cookie_names(ticket), parts, strict=False):
            response.set_cookie(name, part, _COOKIE_SECONDS, **cookie_attributes(SIGNED_ON))
    return response


@blueprint.get(SIGNED_ON)
def resume() -> Response:
    """Go on to the page that was asked for or, if its address is lost, to the first page."""
    ticket = request.args.get("ticket", "")
    names = [name for name in _cookie_names(ticket) if name in request.cookies]
    address = ""
    with suppress(ValueError, zlib.error):
        packed = base64.urlsafe_b64decode("".join(request.cookies[name] for name in names))
        unpacking = zlib.decompressobj()
        text = unpacking.decompress(packed, _LONGEST_ADDRESS).decode()
        # Half an address would show half a scenario as if it were the whole.
        address = text if unpacking.eof else ""
    response = go(address if OWN_PATH.fullmatch(address) else "/")
    for name in names:
        response.delete_cookie(name, **cookie_attributes(SIGNED_ON))
    return response


@blueprint.get("/signed-out")
def signed_out() -> Response:
    """A page that needs no sign-on. Any other would start one at once."""
    if services().sign_in != "proxy":
        return go(SIGN_IN)
    with use_language(visitors_language()):
        return make_response(render_template("signed-out.html"))


def _cookie_names(ticket: str) -> list[str]:
    if not re.fullmatch("[0-9a-f]+", ticket):
        return []
    return [f"hypercredit-{ticket}-{part}" for part in range(_MOST_COOKIES)]
