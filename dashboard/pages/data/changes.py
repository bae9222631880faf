"""The request that changes a workspace without a file: remove, undo, purge, or set its unit."""

import shutil
from pathlib import Path

from flask import abort, jsonify
from werkzeug import Response

from core.data.importing import import_sources
from core.data.readers.kinds import KINDS
from core.data.source import Source
from core.data.workspace.history import purge, undo
from core.data.workspace.manifest import Change
from core.data.workspace.revision import remove
from core.errors import HypercreditError, InputError, message
from dashboard.pages.data.choices import chosen_units
from dashboard.pages.data.staging import author, stored
from dashboard.pages.data.uploads import for_importers, refusal
from dashboard.server.context import audit, forget_results, scratch_folder
from dashboard.view import View

_CACHE_KEPT = message(
    "The workspace was purged, but the server's cache could not be emptied, and may hold results "
    "of the deleted data. Have its administrator empty it."
)
_AUDITED = ("removed", "added", "replaced", "stored", "dropped", "settings", "restored")


@for_importers
def change(view: View, target: Path) -> Response:
    """Do ``action``, unless the history has grown past the ``seen`` changes of the user's page."""
    action = view.text("action") or ""
    try:
        if view.text("seen") != str(len(stored(target).history.changes)):
            raise InputError(
                "The data has changed since this page was drawn, so nothing was done. Reload it."
            )
        done = _change(action, view, target)
    except HypercreditError as error:
        return refusal(view, 409, error.message)
    if done:
        facts = {name: getattr(done, name) for name in _AUDITED if getattr(done, name)}
        audit(action, change=done.number, **facts)
    if action == "purge":
        # An upload that was never imported may be another copy of what was to go.
        shutil.rmtree(scratch_folder(), ignore_errors=True)
        if not forget_results():
            return refusal(view, 503, _CACHE_KEPT)
    return jsonify()


def _change(action: str, view: View, target: Path) -> Change | None:
    if action == "undo":
        return undo(target, user=author())
    if action == "restore":
        return undo(target, to=view.whole("to", 0, 10**9) or abort(400), user=author())
    if action == "remove":
        what = view.text("remove") or abort(400)
        months, tables = ([], [what]) if what in KINDS else ([what], [])
        return remove(target, months, tables, user=author())
    if action == "units":
        units = chosen_units(view)
        given = Source(currency=units.currency, scale=units.scale)
        return import_sources([], target, given, user=author()).change
    if action != "purge":
        abort(400)
    return purge(target, user=author())
