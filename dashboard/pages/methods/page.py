"""`/methods`: what every number means, and the choices behind it."""

import unicodedata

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
from dashboard.glossary import TERMS
from dashboard.language import _, name_list, translate
from dashboard.page import Node, Page, Tab
from dashboard.pages.methods.exhibits import exhibits_card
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
        "Lenders that share a borrower share a risk. {count} metrics rank this month's {lenders} "
        "lenders by how central that makes them, and a stress test shows how far their failure "
        "would spread.",
        count=len(METRICS),
        lenders=len(page.network.lenders),
    )
    return lead(sentence)


def _methods(page: Page) -> list[Node]:
    return [
        *_example(page),
        _glossary(),
        html.H2(_("The metrics")),
        html.P(
            _(
                "Beside each name is the code that the paper and the downloads use. The paper "
                "calls the “Whole groups” metrics uplifted H-eigenvectors, and the “Subgroups” "
                "metrics projected ones. In the formulas, W(i,f) is what lender i lends to "
                "borrower f, H(i,e) what it lends in the group of co-lenders e, and B(e) all the "
                "credit in e. k is the number of lenders in e, and p the largest group counted or "
                "the subgroup size. ★ is a stand-in lender that fills smaller groups up to p, and "
                "u is the median loan."
            ),
            className="note",
        ),
        row(*map(_metric, METRICS.values())),
        row(_debtrank(), _choices()),
        models_cards(page),
        extensions_card(),
        exhibits_card(page),
        _literature(),
    ]


def _example(page: Page) -> list[Node]:
    loans = [(lender, firm, 1) for firm, lenders in _EXAMPLE_LOANS.items() for lender in lenders]
    network = CreditNetwork.from_links(
        pd.DataFrame(loans, columns=["lender", "borrower", "amount"])
    )
    options = {"all": _("All")} | {firm: firm for firm in _EXAMPLE_LOANS}
    firm = page.view.choice("firm", options)
    edge, note = (
        None,
        _(
            "Each outline is a group of co-lenders: all the lenders of one firm. The paper calls "
            "it a hyperedge, and the whole picture a hypergraph."
        ),
    )
    if firm != "all":
        edge = int(network.hypergraph.edge_of[network.borrower_position(firm)])
        firms = [network.borrowers[f] for f in network.hypergraph.borrowers(edge)]
        note = _(
            "Lenders {lenders} form one group of co-lenders, because they are the lenders of "
            "{firms}.",
            lenders=name_list(_EXAMPLE_LOANS[firm]),
            firms=name_list([_("Firm {name}", name=one) for one in firms]),
        )
    left = chart_card(
        "example-loans",
        _("Five lenders and five firms"),
        _("An invented example of who lends to whom. Click a firm to see its lenders."),
        loans_figure(network, edge),
        toolbar(segments(page, "firm", _("Firm"), options, firm)),
        click=Click(page.view.href(), "firm"),
    )
    right = chart_card(
        "example-hyperedges",
        _("The same loans, as groups of co-lenders"),
        note,
        hyperedges_figure(network, edge),
    )
    return [row(left, right)]


def _glossary() -> Node:
    meanings = {translate(term.forms).split(", ")[0]: translate(term.meaning) for term in TERMS}
    entries = [
        html.Div([html.Dt(name), html.Dd(meanings[name])])
        for name in sorted(meanings, key=_unaccented)
    ]
    note = _(
        "On any page, a word with a dotted underline shows its meaning when you point at it, tap "
        "it or reach it with the Tab key."
    )
    return card(
        _("What the words mean"), note, html.Dl(entries, className="glossary"), id="glossary"
    )


def _unaccented(name: str) -> str:
    return unicodedata.normalize("NFD", name)


def _metric(metric: Metric) -> Node:
    swatch = html.Span(className="swatch", style={"background": metric_colour(metric.name)})
    heading = html.H3([swatch, translate(metric.label), " ", html.Small(metric.name)])
    limit = html.P(_("Its weakness: {limit}", limit=metric.limit), className="note")
    return html.Section(
        [heading, html.P(translate(metric.summary)), formula(metric.formula), limit],
        className="card prose",
    )


def _debtrank() -> Node:
    paragraphs = [
        html.P(
            _(
                "Distress is the share of a lender's book that is under strain, from 0 to 1. A "
                "shock sets it for the lenders that you choose. In each round, a lender's new "
                "distress passes to the borrowers of each group that it lends in, in proportion "
                "to its part of their debt. From them it passes to their other lenders, in "
                "proportion to what those borrowers make up of each book."
            )
        ),
        formula("Δg = Hᵀ Δh / B\nh′ = min(1, h + τ (1 − h) (H Δg) / L)"),
        html.P(
            _(
                "h is each lender's distress, L its credit, and τ the pass-through. The direct "
                "hit is the credit that the shock itself affects, and contagion is all that is "
                "added afterwards. The paper calls these the direct and the amplified impact. Its "
                "hypergraph version is the route “Through groups”, and its bipartite version the "
                "route “Firm by firm”."
            )
        ),
        html.P(
            _(
                "Affected credit is not a forecast of losses. When all distress is passed on, "
                "contagion depends mostly on the size of the shock, and is greatest when about "
                "30% of all credit is hit. So the largest lenders can cause less contagion than "
                "smaller ones, while doing more harm in total."
            )
        ),
    ]
    return card(
        _("The stress test (DebtRank)"), "", html.Div(paragraphs, className="prose"), id="debtrank"
    )


def _choices() -> Node:
    choices = [
        _(
            "A borrower with only one lender counts in the totals, in the stress test, in the "
            "traditional metrics, and in “Group total”, “Group balance” and “Group leader”. The "
            "other metrics, and the statistics of groups, count only borrowers with two lenders "
            "or more."
        ),
        _(
            "Except for “Number of borrowers” and “Amount lent”, each metric is worked out on the "
            "main network: the linked set of lenders with the most credit. Any other lender "
            "scores 0 and is marked. Scores add up to 1 and are right to one part in ten billion, "
            "or the page says otherwise."
        ),
        _(
            "“Group total”, “Group balance” and “Group leader” read amounts as shares of all "
            "credit."
        ),
        _(
            "A small group is filled up with the coefficient that the method's authors give, "
            "which has one more factorial than the paper's Appendix B."
        ),
        _(
            "The adjusted metrics measure loans in units of the month's median loan, so that a "
            "ranking is the same in any currency unit."
        ),
        _(
            "The largest group counted (the paper's uplift order) is the smallest size that keeps "
            "80% of the shared credit in every month. The subgroup size (its projection order) is "
            "the month's most common group size. You can fix either in Settings."
        ),
        _(
            "Scores within one part in a billion are tied, and the larger lender is listed first. "
            "The two “Whole groups” metrics are ranked exactly, by the groups that two lenders do "
            "not share."
        ),
        _(
            "A shock stops when a round adds no more than a billionth of its direct hit. The page "
            "warns you if it is still spreading after 100,000 rounds."
        ),
    ]
    return card(
        _("Choices made where the paper is silent"),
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
