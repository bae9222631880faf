"""A shock's rounds, as frames for the player."""

from collections.abc import Sequence

import numpy as np

from core.arrays import Indices
from core.stress.debtrank import Cascade
from dashboard.components.player import player
from dashboard.figures.stress import frame_rows
from dashboard.language import _, current_language, percent
from dashboard.page import Node, Page

_MOST_LENDERS = 80


def shock_player(page: Page, cascade: Cascade, drawn: Indices, links: Sequence[Indices]) -> Node:
    """``drawn`` are the lenders that the network shows, and ``links`` pairs of them by frame."""
    network = page.network
    shares = network.credit / network.credit.sum()
    reached = np.argsort((cascade.history[0] - cascade.history[-1]) * shares)[:_MOST_LENDERS]
    sent = list(dict.fromkeys([*drawn.tolist(), *reached.tolist()]))
    # Enough digits to order the hardest hit, however faint the shock.
    digits = 6 - int(np.log10(max(cascade.amplified, 1e-12)))
    frames = []
    for row, carrying in zip(frame_rows(cascade), links, strict=True):
        number, total = int(cascade.history_rounds[row]), float(cascade.history[row] @ shares)
        caption = _(
            "Round {round:,} of {rounds:,}: {share} affected",
            round=number,
            rounds=cascade.rounds,
            share=percent(total),
        )
        levels = cascade.history[row, sent].round(digits).tolist()
        frame = {"round": number, "total": total, "caption": caption, "levels": levels}
        frames.append(frame | {"links": carrying.tolist()})
    return player(
        "spread",
        frames,
        drawn=len(drawn),
        lenders=[{"name": page.name(network.lenders[i]), "share": shares[i]} for i in sent],
        language=current_language(),
        nobody=_("No other lender has been reached."),
    )
