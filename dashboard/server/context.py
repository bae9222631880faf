"""What a page may ask of the server, during a request or a job."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import cast

from filelock import Timeout
from flask import Flask, abort, g

from core.analysis import Analysis
from core.data.source import Source
from core.errors import HypercreditError, Message
from core.progress import Progress
from dashboard.server.auth.visitor import GUEST, Visitor
from dashboard.server.masking import unreadable
from dashboard.server.served import Edition, Mask
from dashboard.server.services import services
from dashboard.server.state import digest, lock_file, private_folder, sweep

_LENDER_PSEUDONYM = re.compile(r"L-[0-9A-Z]+")


def current_visitor() -> Visitor:
    return cast(Visitor, g.visitor)


@contextmanager
def without_visitor(
    server: Flask, edition: Edition, mask: Mask, progress: Progress
) -> Iterator[None]:
    """Let a page be rendered ahead, for nobody. Nothing is audited, as nothing is sent."""
    with server.test_request_context():
        # No account can have an empty name, so this visitor owns nothing.
        g.visitor = Visitor("", "viewer" if mask == "borrowers" else "administrator")
        g.address, g.edition, g.ahead = "", edition, progress
        yield


def progress_ahead() -> Progress | None:
    """What long work reports to, if this page is being rendered ahead."""
    return cast(Progress | None, g.get("ahead"))


def current_analysis(
    *,
    min_debt: float | None = None,
    uplift_order: int | None = None,
    projection_order: int | None = None,
    mask_lenders: bool = False,
) -> Analysis:
    """The served data under the user's own settings, already masked for their role."""
    by_role: Mask = "nobody" if current_visitor().sees_borrowers else "borrowers"
    if mask_lenders:
        g.lenders_masked = True
    return _edition(discreet=mask_lenders).analysis(
        "everyone" if mask_lenders else by_role,
        min_debt=None if min_debt is None else float(min_debt),
        uplift_order=uplift_order,
        projection_order=projection_order,
    )


def lender_pseudonym(lender: str) -> str | None:
    """What the committee switch calls a lender; ``None`` if the data has no such lender."""
    return _edition().pseudonyms.get(lender)


def lender_identifier(pseudonym: str) -> str | None:
    """The inverse of :func:`lender_pseudonym`."""
    return _edition().identifiers.get(pseudonym)


def borrower_pseudonyms(borrowers: Sequence[str]) -> list[str]:
    """What a masked view calls these borrowers."""
    return _edition().pseudonyms_of(borrowers)


def borrower_identifiers(pseudonyms: Sequence[str]) -> dict[str, str]:
    """By pseudonym, those that any month has. They are to be stored, and never to be shown."""
    edition, wanted = _edition(), set(pseudonyms)
    found: dict[str, str] = {}
    for month in reversed(edition.register.months):
        if len(found) < len(wanted):
            names = edition.borrower_pseudonyms(month).items()
            found |= {pseudonym: code for code, pseudonym in names if pseudonym in wanted}
    return found


def known_names(month: str) -> list[str]:
    """The names and codes of all lenders and, if the visitor may see them, of the borrowers."""
    edition = _edition()
    register = edition.register
    names = [*edition.pseudonyms, *register.lenders.names.values()]
    if current_visitor().sees_borrowers:
        names += [*edition.analysis("nobody").book(month).borrowers, *register.borrower_groups]
        names += register.borrower_names.values()
    return names


def switched_borrowers(codes: list[str], month: str | None, *, masked: bool) -> list[str]:
    """What borrowers are called on the other side of the committee switch. Unknown ones go.

    A visitor who may not see borrowers has pseudonyms on both sides, and learns nothing here.
    """
    if not codes:
        return []
    names = _edition().borrower_pseudonyms(month)
    if not current_visitor().sees_borrowers:
        names = {pseudonym: pseudonym for pseudonym in names.values()}
    elif masked:
        names = {pseudonym: code for code, pseudonym in names.items()}
    return [names[code] for code in codes if code in names]


def served_source() -> Source:
    """Where the data on show comes from."""
    return g.edition.source if "edition" in g else services().data.source()


def data_version() -> str:
    """What ``/data-version`` answers for as long as the data that this request saw is on show."""
    return g.edition.version if "edition" in g else ""


def data_is_current() -> bool:
    """Whether the data that this request saw, if it saw any, is still the data on show."""
    return "edition" not in g or services().data.is_current(g.edition)


def forget_results() -> bool:
    """Delete the cached results and the finished jobs' reports, which may quote purged data.

    False if the cache could not be reached.
    """
    require_importer()
    for path in private_folder(services().config.state_dir, "jobs").iterdir():
        if not path.suffix and not _is_locked(path.with_suffix(".running")):
            path.unlink(missing_ok=True)
    return services().results.forget()


def data_problems() -> list[Message]:
    """What every page must say about the data that this request saw."""
    return g.edition.damage.notices() if "edition" in g else []


def audit(action: str, /, **details: object) -> None:
    """Record what the visitor did. If it cannot be recorded, the request fails."""
    if "ahead" in g:
        return
    if "lenders_masked" in g and "edition" in g:
        # An auditor must be able to tell which bank was shocked behind the committee switch.
        known = g.edition.identifiers
        if seen := [one for one in _LENDER_PSEUDONYM.findall(str(details)) if one in known]:
            details["pseudonyms"] = {pseudonym: known[pseudonym] for pseudonym in seen}
    if "edition" in g:
        details.setdefault("data", g.edition.register.checksum[:12])
    services().audit_log.write(action, g.get("visitor"), g.get("address"), details)
    g.audited = True


def audit_unless_repeated(action: str, likeness: object, /, **details: object) -> None:
    """As :func:`audit`, but once a minute for one visitor, address and ``likeness``."""
    who = [g.visitor.name if "visitor" in g else None, g.address]
    with services().audit_log.once_a_minute(action, who, likeness) as is_new:
        if is_new:
            audit(action, **details)


def require_importer() -> None:
    """End the request with 403 unless the visitor may import."""
    if not current_visitor().may_import:
        abort(403)


def upload_target() -> Path | None:
    """The workspace that this visitor's import goes into, if they can make one."""
    return services().data.upload_target if current_visitor().may_import else None


def scratch_folder() -> Path:
    """A private folder for this visitor's uploads, seen by every worker and swept after a day."""
    require_importer()
    everyone = private_folder(services().config.state_dir, "scratch")
    sweep(everyone)
    own = private_folder(everyone, digest(current_visitor().name))
    sweep(own)
    return own


def _is_locked(path: Path) -> bool:
    with suppress(Timeout), lock_file(path).acquire(blocking=False):
        return False
    return True


def _edition(*, discreet: bool = False) -> Edition:
    if "edition" not in g:
        try:
            edition = services().data.edition()
        except HypercreditError:
            if discreet or current_visitor() == GUEST or not current_visitor().sees_borrowers:
                raise unreadable() from None
            raise
        # The gate checked this too, but an import may have ended since.
        if current_visitor() == GUEST and edition.source.data is not None:
            abort(403)
        g.edition = edition
    return cast(Edition, g.edition)
