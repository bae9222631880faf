"""`/methods`: what every number means, and the choices behind it."""

import pandas as pd
from dash import html

from core.centrality.metrics import METRICS, Metric
from core.errors import message
from core.network.credit import CreditNetwork
from dashboard.components.cards import card, chart_card, lead, row, tabbed
from dashboard.components.controls import segments, toolbar
from dashboard.components.formula import formula
from dashboard.components.links import Click
from dashboard.figures.example import hyperedges_figure, loans_figure
from dashboard.figures.theme import metric_colour
from dashboard.language import _, name_list, translate
from dashboard.page import Node, Page, Tab
from dashboard.pages.methods.models import models_cards
from dashboard.pages.methods.questions import extensions_card
from dashboard.pages.methods.replication import impact
from dashboard.pages.methods.replication.agreement import agreement_tab
from dashboard.pages.methods.replication.checks import checks_tab
from dashboard.pages.methods.replication.verdict import size_tab

_EXAMPLE_LOANS = {"1": "AB", "2": "ABC", "3": "ABC", "4": "CD", "5": "BDE"}


def render(page: Page) -> list[Node]:
    tabs = [
        Tab("methods", message("How it works"), _methods),
        Tab("impact", message("The paper's result"), impact.impact_tab),
        Tab("checks", message("Does it always hold?"), checks_tab),
        Tab("size", message("Is it just size?"), size_tab),
        Tab("agreement", message("Where metrics agree"), agreement_tab),
    ]
    compares_failures = page.view.text("tab") in ("impact", "checks", "size")
    return [impact.opening(page) if compares_failures else _opening(page), *tabbed(page, tabs)]


def _opening(page: Page) -> Node:
    sentence = _(
        "Lenders that share a borrower share a risk. {count} metrics rank the {lenders} lenders "
        "of this month by how central that makes them, and DebtRank measures what their failure "
        "would do.",
        count=len(METRICS),
        lenders=len(page.network.lenders),
    )
    return lead(sentence)


def _methods(page: Page) -> list[Node]:
    return [
        *_example(page),
        html.H2(_("The metrics (Table 2 of the paper)")),
        html.P(
            _(
                "In the formulas, W(i,f) is what lender i lends to borrower f, H(i,e) what it "
                "lends in hyperedge e, and B(e) all the credit in e. k is the size of e, p the "
                "order, ★ a stand-in lender that pads small hyperedges, and u the median loan."
            ),
            className="note",
        ),
        row(*map(_metric, METRICS.values())),
        row(_debtrank(), _choices()),
        models_cards(page),
        extensions_card(),
        _literature(),
    ]


def _example(page: Page) -> list[Node]:
    loans = [(lender, firm, 1) for firm, lenders in _EXAMPLE_LOANS.items() for lender in lenders]
    network = CreditNetwork.from_links(
        pd.DataFrame(loans, columns=["lender", "borrower", "amount"])
    )
    options = {"all": _("All")} | {firm: firm for firm in _EXAMPLE_LOANS}
    firm = page.view.choice("firm", options)
    edge, note = None, _("Each outline is a hyperedge: the set of lenders that some firm has.")
    if firm != "all":
        edge = int(network.hypergraph.edge_of[network.borrower_position(firm)])
        firms = [network.borrowers[f] for f in network.hypergraph.borrowers(edge)]
        note = _(
            "Lenders {lenders} form one hyperedge. Firms behind it: {firms}.",
            lenders=name_list(_EXAMPLE_LOANS[firm]),
            firms=name_list(firms),
        )
    left = chart_card(
        "example-loans",
        _("Five lenders and five firms"),
        _("An invented example, after Figure 1 of the paper. Click a firm."),
        loans_figure(network, edge),
        toolbar(segments(page, "firm", _("Firm"), options, firm)),
        click=Click(page.view.href(), "firm"),
    )
    right = chart_card(
        "example-hyperedges",
        _("The same loans as a hypergraph"),
        note,
        hyperedges_figure(network, edge),
    )
    return [row(left, right)]


def _metric(metric: Metric) -> Node:
    swatch = html.Span(className="swatch", style={"background": metric_colour(metric.name)})
    heading = html.H3([swatch, translate(metric.label), " ", html.Small(metric.name)])
    limit = html.P(_("Limit: {limit}", limit=metric.limit), className="note")
    return html.Section(
        [heading, html.P(translate(metric.summary)), formula(metric.formula), limit],
        className="card prose",
    )


def _debtrank() -> Node:
    paragraphs = [
        html.P(
            _(
                "Distress is the share of a lender's portfolio that is in trouble, from 0 to 1. A "
                "shock sets it for the chosen lenders. In each round, a lender's new distress "
                "passes to its hyperedges in proportion to its stake in them, and from there to "
                "the other lenders in proportion to theirs."
            )
        ),
        formula("Δg = Hᵀ Δh / B\nh′ = min(1, h + τ (1 − h) (H Δg) / L)"),
        html.P(
            _(
                "L is each lender's credit, and τ the transmission rate. The direct impact is the "
                "credit hit by the shock itself, the total is the credit affected at the end, and "
                "the amplified impact is the difference. The bipartite version passes distress "
                "through single borrowers instead of hyperedges."
            )
        ),
        html.P(
            _(
                "Affected credit is not a forecast of losses. With full transmission, the "
                "amplified impact depends mostly on the size of the shock, and peaks when about "
                "30% of all credit is hit. So the largest lenders can amplify less than smaller "
                "ones while doing more harm in total."
            )
        ),
    ]
    return card(_("DebtRank"), "", html.Div(paragraphs, className="prose"), id="debtrank")


def _choices() -> Node:
    choices = [
        _(
            "A borrower with one lender counts in credit, in the two size metrics, in the "
            "eigenvector and node–edge metrics, and in DebtRank. Hyperedge statistics and the "
            "other metrics start at two lenders."
        ),
        _(
            "Each metric but the two of size is solved on the connected group of lenders with the "
            "most credit. Any other lender scores 0 and is marked. Scores sum to 1 and are right "
            "to a relative 1e-10, or the page says otherwise."
        ),
        _("The node–edge metrics read amounts as shares of all credit."),
        _(
            "Padding a hyperedge uses the coefficient of the method's authors, which has one more "
            "factorial than the paper's Appendix B."
        ),
        _(
            "The adjusted metrics measure loans in units of the month's median loan, so that a "
            "ranking is the same in any currency unit."
        ),
        _(
            "The uplift order is the smallest size that covers 80% of the shared credit in every "
            "month. The projection order is the month's most common size. Settings can change "
            "both."
        ),
        _(
            "Scores within a relative 1e-9 are tied, and ties are listed by credit. The uplift "
            "metrics are ranked exactly, by the hyperedges that two lenders do not share."
        ),
        _(
            "A shock stops when a round adds no more than 1e-9 of its direct impact, and is "
            "flagged if it is still spreading after 100,000 rounds."
        ),
    ]
    return card(
        _("Our choices, where the paper is silent"),
        "",
        html.Ul([html.Li(one) for one in choices], className="prose"),
        id="choices",
    )


def _literature() -> Node:
    paper = (
        "Federico D. Forte, “It Takes Two to Tango, but More to Assess Systemic Risk: "
        "Credit Networks Through the Lens of Hypergraphs”"
    )
    text = _(
        "The paper is {paper}. It builds on Benson (2019), Tudisco and Higham (2021), Kovalenko "
        "et al. (2022), Contreras-Aso, Criado and Romance (2024), and Battiston et al. (2012).",
        paper=paper,
    )
    return card(_("Literature"), "", html.P(text, className="prose"))
