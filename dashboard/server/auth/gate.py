"""Who may ask at all. Every route is closed unless it is named here."""

import hmac
from contextlib import suppress
from ipaddress import IPv4Address, IPv6Address, ip_address
from urllib.parse import urlsplit

from flask import g, request
from pydantic import SecretStr
from werkzeug.wrappers import Response

from core.errors import message
from dashboard.server.auth import sign_in, sign_on
from dashboard.server.auth.groups import belongs
from dashboard.server.auth.visitor import GUEST, LOCAL, ROLES, Visitor
from dashboard.server.config import ServerConfig, is_loopback
from dashboard.server.context import audit_unless_repeated
from dashboard.server.headers import is_static
from dashboard.server.refusals import RefusedError
from dashboard.server.services import services

_OPEN = {"health.alive", "health.ready", "sign_in.form", "sign_in.static", "sign_on.signed_out"}
_SIGN_IN_ASSETS = {"/assets/theme.css", "/assets/icon.svg", "/assets/fonts/inter.woff2"}
# Where a link from another site, such as a colleague's mail, may lead.
_PAGES = {"/", "/<path:path>", "sign_in.form", "sign_on.resume", "sign_on.signed_out"}

_PROXY_HEADERS = ("HTTP_X_FORWARDED", "HTTP_FORWARDED", "HTTP_VIA", "HTTP_X_REAL_IP")


def admit() -> Response | None:
    """Refuse the request, send it to sign in, or set ``g.visitor`` and let it through."""
    config = services().config
    _read_forwarding(config)
    _check_host(config)
    _check_origin()
    if request.endpoint in _OPEN or (request.path in _SIGN_IN_ASSETS and is_static()):
        return None
    if request.endpoint == "health.measurements" and _bears(config.metrics_token):
        return None
    match services().sign_in:
        case "none":
            g.visitor = _without_sign_in(config)
        case "proxy":
            if not _header(config.user_header) and (invitation := sign_on.invitation()):
                return invitation
            g.visitor = _vouched_for(config)
        case "accounts":
            if (visitor := sign_in.signed_in_visitor(active=_is_active())) is None:
                return sign_in.invitation(to_page=request.endpoint in _PAGES)
            g.visitor = visitor
    return None


def _is_active() -> bool:
    """Whether a person caused this request. A page left open must not keep a login alive."""
    return request.endpoint != "health.version"


def _address(text: str | None) -> IPv4Address | IPv6Address | None:
    with suppress(ValueError):
        address = ip_address((text or "").strip())
        return getattr(address, "ipv4_mapped", None) or address
    return None


def _is_proxy(text: str | None, config: ServerConfig) -> bool:
    address = _address(text)
    return address is not None and any(address in one for one in config.trusted_proxies)


def _read_forwarding(config: ServerConfig) -> None:
    """Find the client's address and scheme, believing only the configured proxies."""
    g.address = request.remote_addr or ""
    g.secure = request.is_secure
    if not _is_proxy(request.remote_addr, config):
        return
    g.secure = request.headers.get("X-Forwarded-Proto", request.scheme) == "https"
    # Each proxy appends its caller. Read from the right and stop at the first address that is no
    # trusted proxy's, since that caller could have written anything to the left of it.
    for hop in reversed(request.headers.get("X-Forwarded-For", "").split(",")):
        if (address := _address(hop)) is None:
            break
        g.address = str(address)
        if not _is_proxy(hop, config):
            break


def _host_name() -> str:
    with suppress(ValueError):
        return (urlsplit(f"//{request.host}").hostname or "").removesuffix(".")
    return ""


def _check_host(config: ServerConfig) -> None:
    """Stop DNS rebinding, where a foreign page reaches us under a name that it controls."""
    name = _host_name()
    known = ("localhost", config.host, *config.allowed_hosts)
    if _address(name) is None and name not in map(str.lower, known):
        raise RefusedError(
            400,
            message(
                "This server does not answer to that name. Its administrator can add the name "
                "to HYPERCREDIT_ALLOWED_HOSTS."
            ),
        )


def _check_origin() -> None:
    site = request.headers.get("Sec-Fetch-Site")
    origin = request.headers.get("Origin")
    if site == "same-origin":
        return
    if origin is not None:
        foreign = site is not None or origin.partition("://")[2].lower() != request.host.lower()
    else:
        is_link = (
            request.method == "GET"
            and request.endpoint in _PAGES
            and request.headers.get("Sec-Fetch-Dest") == "document"
        )
        foreign = site not in (None, "none") and not is_link
    if foreign:
        raise RefusedError(
            403, message("This request came from another site. Open the page directly.")
        )


def _matches(given: str, secret: SecretStr) -> bool:
    return hmac.compare_digest(given.encode(), secret.get_secret_value().encode())


def _bears(token: SecretStr | None) -> bool:
    scheme, _, given = request.headers.get("Authorization", "").partition(" ")
    return token is not None and scheme.lower() == "bearer" and _matches(given, token)


def _without_sign_in(config: ServerConfig) -> Visitor:
    # A bare nginx adds no header and rewrites Host, but it speaks HTTP/1.0, as no browser does.
    through_proxy = request.environ.get("SERVER_PROTOCOL") == "HTTP/1.0" or any(
        name.startswith(_PROXY_HEADERS) for name in request.environ
    )
    ends = (config.host, request.remote_addr or "", _host_name())
    if not through_proxy and all(map(is_loopback, ends)):
        return LOCAL
    if services().data.source().data is None:
        return GUEST
    raise RefusedError(
        403,
        message(
            "Without sign-in, this data is served only to the machine that it is on. "
            "Its administrator can add accounts with: hypercredit user add NAME"
        ),
    )


def _header(name: str) -> str:
    """A header as the proxy wrote it: WSGI reads its UTF-8 as Latin-1."""
    text = request.headers.get(name, "").strip()
    with suppress(UnicodeError):
        return text.encode("latin-1").decode()
    return text


def _vouched_for(config: ServerConfig) -> Visitor:
    name = _header(config.user_header)
    genuine = _is_proxy(request.remote_addr, config) and (
        config.proxy_secret is None or _matches(_header("X-Proxy-Secret"), config.proxy_secret)
    )
    if not (genuine and name):
        if name:
            audit_unless_repeated("sign-in failed", None, name=name[:256], reason="not the proxy")
        raise RefusedError(
            401, message("Open this application through your institution's sign-on address.")
        )
    groups = _header(config.groups_header)
    granted = (config.viewer_groups, config.analyst_groups, config.administrator_groups)
    roles = [role for role, allowed in zip(ROLES, granted, strict=True) if belongs(groups, allowed)]
    if not roles:
        audit_unless_repeated("sign-in failed", name, name=name[:256], reason="in no listed group")
        raise RefusedError(
            403, message("Your account has no role here. Ask your administrator for access.")
        )
    visitor = Visitor(name, roles[-1], sign_out=sign_in.SIGN_OUT if config.sign_out_url else None)
    if _is_active() and services().logins.is_arrival(name, visitor.role, g.address):
        services().audit_log.write("sign-in", visitor, g.address, {"through": "proxy"})
    return visitor
