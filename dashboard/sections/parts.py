"""Small parts of a computed answer."""

import re
from collections.abc import Iterable, Sequence

import pandas as pd
from dash import html

from core.analysis import Analysis
from core.bidi import isolate
from core.errors import Message
from dashboard.components.cards import notice
from dashboard.components.impact import impact_columns
from dashboard.components.links import attributes
from dashboard.components.tables import Column
from dashboard.components.terms import pieces
from dashboard.language import _, name_list, shorten, translate
from dashboard.marked import excerpt
from dashboard.page import Node, Page


def answer(page: Page, sentence: str, firms: Iterable[str] = ()) -> Node:
    """The computed answer to a question."""
    return html.P(linked(page, sentence, firms), className="lead answer")


def linked(page: Page, sentence: str, firms: Iterable[str]) -> list[Node]:
    """A sentence in which the name of any of these firms leads to its page."""
    for firm in firms:
        name = name_list([page.borrower_name(firm)])
        # A code such as 10 must not be found in "10%" or "2.10".
        found = list(re.finditer(rf"(?<![\w.,]){re.escape(name)}(?![\w%]|[.,]\d)", sentence))
        if len(found) == 1:
            return [
                *pieces(excerpt(sentence, 0, found[0].start())),
                html.A(name, href=page.borrower_href(firm)),
                *pieces(excerpt(sentence, found[0].end(), len(sentence))),
            ]
    return pieces(sentence)


def notices(*warnings: Message | None) -> list[Node]:
    return [notice(translate(warning)) for warning in warnings if warning]


def firm_link(page: Page, borrower: str) -> Node:
    """To follow a sentence that names the firm."""
    text = _("See {name}", name=shorten(page.borrower_name(borrower), 42))
    return html.A(text, href=page.borrower_href(borrower))


def with_names(analysis: Analysis, table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(name=[analysis.register.lender_name(one) for one in table.lender.tolist()])


def share_columns() -> list[Column]:
    """Direct, amplified and total as shares, without the amounts."""
    return impact_columns()[:3]


def chips(page: Page, parameter: str, chosen: Sequence[str], names: Sequence[str]) -> Node:
    """What the user has chosen, each with a link that takes it out of ``parameter``."""
    parts = []
    for one, name in zip(chosen, names, strict=True):
        rest = page.view.href(**{parameter: [other for other in chosen if other != one]})
        label = attributes(aria_label=_("Remove {name}", name=name))
        remove = html.A(href=rest, className="icon remove", **label)
        parts.append(
            html.Span([html.Span(shorten(name, 40), title=isolate(name)), remove], className="pick")
        )
    return html.Div(parts, className="picks")
