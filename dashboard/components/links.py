"""Where a link, a click on a chart or a pick from a search box leads."""

import json
from dataclasses import asdict, dataclass
from typing import Any

from dash.development.base_component import Component
from flask import request

_ADDRESSES = ("href", "src", "action")


@dataclass(frozen=True)
class Click:
    """Go to ``href`` with the clicked value as ``parameter``, or toggled in its list."""

    href: str
    parameter: str
    toggle: bool = False


def attributes(**values: object) -> dict[str, Any]:
    """``data-…`` and ``aria-…`` attributes. The scripts in ``assets`` read the former as JSON."""
    return {
        name.replace("_", "-"): (
            json.dumps(asdict(value) if isinstance(value, Click) else value, separators=(",", ":"))
            if name.startswith("data_")
            else value
        )
        for name, value in values.items()
        if value is not None
    }


def prefixed(path: str) -> str:
    """One of our paths as the browser must ask for it: under ``HYPERCREDIT_URL_PREFIX``."""
    return request.script_root + path if path.startswith("/") else path


def with_prefix(node: Any) -> Any:
    """A callback's result with the address of every link, picture and form ``prefixed``.

    Pages write their paths from ``/`` and need not know where the server is mounted.
    """
    if not request.script_root:
        return node
    if isinstance(node, list | tuple):
        return [with_prefix(child) for child in node]
    if not isinstance(node, Component):
        return node
    # A copy, because one component may be used twice.
    copy = node.to_plotly_json()  # type: ignore[no-untyped-call]
    props = copy["props"]
    props |= {name: prefixed(props[name]) for name in _ADDRESSES if props.get(name)}
    if "children" in props:
        props["children"] = with_prefix(props["children"])
    return copy
