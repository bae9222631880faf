"""Where each table and figure of the paper is, computed on the loaded data."""

from dash import html

from core.errors import Message, message
from dashboard.components.cards import card
from dashboard.language import _, translate
from dashboard.page import Node, Page

_EXHIBITS: tuple[tuple[Message, Message, str, dict[str, str]], ...] = (
    (message("Figure 1"), message("An example of groups of co-lenders"), "/methods", {}),
    (message("Table 1"), message("Lenders by type"), "/network", {"tab": "period"}),
    (
        message("Figures 2, 5 and 6 (left)"),
        message("The network over time"),
        "/network",
        {"tab": "period"},
    ),
    (message("Figure 3"), message("Who lends to whom"), "/network", {}),
    (
        message("Figure 4"),
        message("Lenders linked by shared borrowers"),
        "/network",
        {"tab": "projection"},
    ),
    (
        message("Figure 6 (right)"),
        message("How many lenders a borrower has"),
        "/network",
        {"tab": "hyperedges"},
    ),
    (message("Table 2"), message("The ranks under each metric"), "/rankings", {}),
    (
        message("Figures 7 and 8"),
        message("Where metrics agree"),
        "/methods",
        {"tab": "agreement", "span": "period"},
    ),
    (
        message("Figure 9"),
        message("If each metric's first lenders fail"),
        "/methods",
        {"tab": "impact", "span": "period"},
    ),
    (
        message("Appendix A"),
        message("The most central groups"),
        "/network",
        {"tab": "hyperedges", "part": "leading"},
    ),
    (
        message("Appendix C"),
        message("The same failures, month by month"),
        "/methods",
        {"tab": "checks"},
    ),
    (
        message("Figure 10 (Appendix D)"),
        message("The same failures, firm by firm"),
        "/methods",
        {"tab": "checks", "part": "bipartite", "span": "period"},
    ),
)


def exhibits_card(page: Page) -> Node:
    entries = [
        html.Div(
            [
                html.Dt(translate(number)),
                html.Dd(html.A(translate(subject), href=page.view.href(path, **query))),
            ]
        )
        for number, subject, path, query in _EXHIBITS
    ]
    return card(
        _("The paper's tables and figures"),
        _("Each link opens that exhibit, worked out on the data that is loaded."),
        html.Dl(entries, className="glossary"),
        id="exhibits",
    )
