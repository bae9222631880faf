"""One screen of a presentation, and how it is laid out. ``assets/media/slides.css`` fits it."""

from collections.abc import Sequence
from dataclasses import dataclass

from dash import html

from dashboard.page import Node


@dataclass(frozen=True)
class Slide:
    """A ``finding`` and its ``picture``, which is a card.

    ``above`` and ``below`` are the lines around the finding, such as a scenario's name and its
    assumptions. ``beside`` stands to the left of the picture, and ``cautions`` under it.
    """

    finding: Node
    picture: Node
    above: Node = None
    below: Node = None
    beside: Node = None
    cautions: Sequence[Node] = ()


def laid_out(slide: Slide) -> Node:
    words = html.Div([slide.above, slide.finding, slide.below], className="words")
    body = html.Div([slide.beside, slide.picture], className="body")
    cautions = html.Div([one for one in slide.cautions if one], className="cautions")
    return html.Article([words, body, cautions], className="slide")
