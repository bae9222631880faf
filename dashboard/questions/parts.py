"""Small parts that the questions' sections share."""

from collections.abc import Sequence

import pandas as pd
from dash import html

from core.analysis import Analysis
from core.errors import Message
from core.stress.debtrank import Impact
from dashboard.components.cards import notice, tile
from dashboard.components.links import attributes
from dashboard.components.tables import Column
from dashboard.language import _, money, percent, say, shorten
from dashboard.page import Node, Page


def answer(page: Page, sentence: str) -> Node:
    """The computed answer to a question, marked as going beyond the paper."""
    mark = html.A(_("Our extension"), href=page.view.href("/methods"), className="badge")
    return html.P([sentence, " ", mark], className="lead answer")


def notices(*warnings: Message | None) -> list[Node]:
    return [notice(say(warning)) for warning in warnings if warning]


def with_names(analysis: Analysis, table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(name=[analysis.register.lender_name(one) for one in table.lender])


def impact_columns() -> list[Column]:
    return [
        Column("direct", _("Direct"), percent),
        Column("amplified", _("Amplified"), percent),
        Column("total", _("Total"), percent, bar=True),
    ]


def impact_tiles(page: Page, impact: Impact, prefix: str) -> list[Node]:
    credit = float(page.network.credit.sum())
    shares = [
        ("direct", _("Direct"), impact.direct),
        ("amplified", _("Amplified"), impact.amplified),
        ("total", _("Total"), impact.total),
    ]
    return [
        tile(label, percent(share), money(share * credit), id=f"{prefix}-{key}")
        for key, label, share in shares
    ]


def chips(page: Page, parameter: str, chosen: Sequence[str], names: Sequence[str]) -> Node:
    """What the user has chosen, each with a link that takes it out of ``parameter``."""
    parts = []
    for one, name in zip(chosen, names, strict=True):
        rest = page.view.href(**{parameter: [other for other in chosen if other != one]})
        label = attributes(aria_label=_("Remove {name}", name=name))
        remove = html.A(href=rest, className="icon remove", **label)
        parts.append(
            html.Span([html.Span(shorten(name, 40), title=name), remove], className="chip")
        )
    return html.Div(parts, className="chips")
