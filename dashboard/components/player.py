"""Play, pause, step and scrub. All frames are sent at once, for `assets/player.js` to show."""

import numpy as np
from dash import html

from core.arrays import Indices
from core.stress.debtrank import Cascade
from dashboard.components.links import attributes
from dashboard.figures.stress import frame_rows
from dashboard.language import _, current_language, percent
from dashboard.page import Node, Page

_MOST_LENDERS = 80


def player(page: Page, cascade: Cascade, drawn: Indices) -> Node:
    """``drawn`` are the lenders that the network shows, in its order."""
    network = page.network
    shares = network.credit / network.credit.sum()
    reached = np.argsort((cascade.history[0] - cascade.history[-1]) * shares)[:_MOST_LENDERS]
    sent = list(dict.fromkeys([*drawn.tolist(), *reached.tolist()]))
    # Enough digits to order the hardest hit, however faint the shock.
    digits = 6 - int(np.log10(max(cascade.amplified, 1e-12)))
    frames = []
    for row in frame_rows(cascade):
        number, total = int(cascade.history_rounds[row]), float(cascade.history[row] @ shares)
        caption = _(
            "Round {round:,} of {rounds:,}: {share} affected",
            round=number,
            rounds=cascade.rounds,
            share=percent(total),
        )
        levels = cascade.history[row, sent].round(digits).tolist()
        frames.append({"round": number, "total": total, "caption": caption, "levels": levels})
    film = {
        "drawn": len(drawn),
        "lenders": [{"name": page.name(network.lenders[i]), "share": shares[i]} for i in sent],
        "frames": frames,
        "language": current_language(),
        "words": {
            "play": _("Play"),
            "pause": _("Pause"),
            "previous": _("Previous round"),
            "next": _("Next round"),
            "round": _("Round"),
            "nobody": _("No other lender has been reached."),
        },
    }
    return html.Div(id="player", className="player", **attributes(data_player=film))
