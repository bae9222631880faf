"""Play, pause, step and scrub. All frames are sent at once, for `assets/player.js` to show."""

from collections.abc import Mapping, Sequence
from typing import Literal

from dash import html

from dashboard.components.links import attributes
from dashboard.language import _
from dashboard.page import Node


def player(
    card: Literal["spread", "rounds"], frames: Sequence[Mapping[str, object]], **more: object
) -> Node:
    """Controls for the chart in ``card``. A frame has a ``caption`` and what the chart needs."""
    words = {
        "play": _("Play"),
        "pause": _("Pause"),
        "previous": _("Previous round"),
        "next": _("Next round"),
        "round": _("Round"),
    }
    film = {"card": card, "frames": frames, "words": words, **more}
    return html.Div(id="player", className="player", **attributes(data_player=film))
