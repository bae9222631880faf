"""Refuse a malformed callback request with a 4xx. Dash itself would answer with a 500."""

import json
from typing import Any

from dash import Dash
from flask import abort, request

ROUTE = "/_dash-update-component"

_FIELDS = {"output", "outputs", "inputs", "state", "changedPropIds", "parsedChangedPropsIds"}
_DEEPEST = 40
_MOST_MATCHES = 2000
_LONGEST_ADDRESS = 60_000
_TEXT = {"pathname", "search", "href", "hash"}
_COUNTS = {"n_clicks", "n_intervals", "n_submit"}


def check_callback(dash: Dash) -> None:
    """Abort with a 4xx unless the body fits one of the application's callbacks."""
    if request.endpoint != ROUTE or request.method != "POST":
        return
    # A compressed body could unpack to any size.
    if request.content_encoding or not request.is_json:
        abort(415)
    content = request.get_data()
    if len(content) >= (request.max_content_length or 0):
        abort(413)
    try:
        body = request.get_json()
        fits = _is_ordinary(body, _DEEPEST) and _fits(body, dash.callback_map[body["output"]])
    except (RecursionError, LookupError, TypeError, ValueError, AttributeError):
        fits = False
    if not fits:
        abort(400)


def _is_ordinary(value: Any, depth: int) -> bool:
    """Whether ``value`` is free of what Python's JSON parser accepts but later code fails on.

    That is NaN or a number near overflow, a string with a lone surrogate (which cannot be encoded,
    and raises ``UnicodeError`` here), or nesting more than ``depth`` levels deep.
    """
    if isinstance(value, dict):
        value = [*value, *value.values()]
    if isinstance(value, list):
        return depth > 0 and all(_is_ordinary(item, depth - 1) for item in value)
    if isinstance(value, str):
        return value.isascii() or bool(value.encode())
    return value is None or abs(value) < 1e300


def _fits(body: dict[str, Any], callback: dict[str, Any]) -> bool:
    """Whether the request names exactly the inputs, states and outputs that were declared."""
    changed = body.get("changedPropIds", [])
    # A clientside callback is listed too, but has no function on the server.
    if not ("callback" in callback and body.keys() <= _FIELDS and isinstance(changed, list)):
        return False
    for name in changed:
        identifier, _ = name.rsplit(".", 1)
        if identifier.startswith("{"):
            # Dash parses a pattern-matching id in the same way, but does not catch the error.
            json.loads(identifier)
    declared, outputs = callback["output"], body.get("outputs", [])
    if not isinstance(declared, list):
        declared, outputs = [declared], [outputs]
    return (
        _all_match(body.get("inputs", []), callback["inputs"])
        and _all_match(body.get("state", []), callback["state"])
        and (callback.get("no_output") or _all_match(outputs, [o.to_dict() for o in declared]))
    )


def _all_match(given: Any, declared: list[dict[str, Any]]) -> bool:
    return isinstance(given, list) and all(
        _matches(one, wanted) for one, wanted in zip(given, declared, strict=True)
    )


def _matches(given: Any, declared: dict[str, Any]) -> bool:
    wanted = json.loads(declared["id"]) if declared["id"].startswith("{") else declared["id"]
    many = isinstance(wanted, dict) and any(
        part in (["ALL"], ["ALLSMALLER"]) for part in wanted.values()
    )
    if many != isinstance(given, list) or (many and len(given) > _MOST_MATCHES):
        return False
    name = declared["property"].partition("@")[0]
    return all(
        _same_component(one["id"], wanted)
        and one["property"].partition("@")[0] == name
        and _suits(name, one.get("value"))
        for one in (given if many else [given])
    )


def _same_component(given: Any, wanted: str | dict[str, Any]) -> bool:
    if isinstance(wanted, str):
        return bool(given == wanted)
    return given.keys() == wanted.keys() and all(
        isinstance(given[name], str | int | float)
        if isinstance(part, list)
        else given[name] == part
        for name, part in wanted.items()
    )


def _suits(name: str, value: object) -> bool:
    """Whether a well-known property, such as ``href`` or ``n_clicks``, has its usual type."""
    if value is None:
        return True
    if name in _TEXT:
        return isinstance(value, str) and len(value) <= _LONGEST_ADDRESS
    return name not in _COUNTS or type(value) is int
