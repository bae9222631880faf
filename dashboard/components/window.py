"""The components that `assets/window.js` and `grid.js` define."""

from typing import Any

from dash.development.base_component import Component


class _Ours(Component):
    _namespace = "hypercredit"

    def __init__(self, **props: Any) -> None:
        self._type = type(self).__name__
        self._prop_names = list(props)
        self._valid_wildcard_attributes: list[str] = []
        super().__init__(**props)  # type: ignore[no-untyped-call]


class Window(_Ours):
    """Draws the components in ``tree``, redrawing only what changed, and applies ``status``."""


class Chart(_Ours):
    """A Plotly ``figure`` that fills its box."""


class Search(_Ours):
    """Dash's dropdown, with its properties. A pick follows the ``data-click`` around it."""


class Links(_Ours):
    """Gives the grid among its ``children`` the ``start`` that all its links share."""
