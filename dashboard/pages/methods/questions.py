"""How each question is answered, for the page of methods."""

from dash import html

from core.errors import Message, message
from dashboard.components.cards import card
from dashboard.language import _, translate
from dashboard.page import Node
from dashboard.pages.methods.exposures import EXPOSURES

_EXTENSIONS: tuple[tuple[Message, Message, str], ...] = (
    (
        message("What carried it"),
        message(
            "Each round's distress reaches a lender through its loans, so the amplified impact "
            "divides exactly among them, and so among firms and among lenders. A firm's part is "
            "what passed through it, not what would be spared without it."
        ),
        "τ Σ (1 − h(i)) · W(i,f) · Δg(f) / ΣL",
    ),
    (
        message("The worst set"),
        message(
            "The search tries each metric's top, a greedy choice, every set among the largest "
            "lenders, and swaps from the best of those. No network can turn a direct share d into "
            "a total above the ceiling below, which rules out most sets unseen. If few enough "
            "remain, all are run and the answer is the proven worst. Otherwise it is the best "
            "found."
        ),
        "total ≤ √(2d − d²)",
    ),
    (
        message("Is it just size?"),
        message(
            "The size benchmark is what a shock would amplify if it were spread evenly over all "
            "lenders, and the excess is the amplified impact less that. The percentile places the "
            "excess among up to 100 seeded random sets whose direct share is within 5% of the "
            "shock's. They have as many lenders as the shock, unless fewer than 20 such sets "
            "exist. A very small shock, or one with too few peers, has no percentile."
        ),
        "d ← τ (1 − h) d,   h ← h + d,   h₀ = d₀ = direct",
    ),
    (
        message("Does the paper's result hold?"),
        message(
            "It holds if an adjusted metric amplifies most, or ties for first, in every month, and "
            "the two adjusted metrics amplify on average at least 4 points more than the three "
            "traditional ones. With one of these it holds in part. The answer changes with the "
            "number of lenders that fail, so it always names that number. Months in which they are "
            "80% of all lenders or more are left out."
        ),
        "",
    ),
    (
        message("Would it hold?"),
        message(
            "Each resample draws as many borrowers as the month has, with replacement, and ranks "
            "again at the same order. The interval holds nine resamples in ten. The register is a "
            "census, so this measures how much a rank rests on particular borrowers, not an error "
            "of measurement. One hyperedge decides a ranking if it gives the first lender over "
            "half of its H-eigenvector score (for other metrics, of its credit), or if a third "
            "of the top changes without it."
        ),
        "",
    ),
    (
        message("Explain the score"),
        message(
            "The H-eigenvector equation is a sum over a lender's hyperedges, so its score divides "
            "among them exactly. A part is not what the lender would lose without that hyperedge, "
            "since every other score would move too."
        ),
        "x(i) = Σ x(i) · T(e,i) / ΣT(·,i)",
    ),
    (
        message("Failures"),
        message(
            "Each lender fails alone. Its impact is the total that follows, and its vulnerability "
            "is its mean distress over the failures of the others, which is a little lower for a "
            "large lender because its own failure does not count. In a very large register the "
            "smallest lenders are not made to fail, and the page says so. A borrower's default "
            "starts on the bipartite network, and its first hit on the lenders is the direct "
            "impact."
        ),
        "",
    ),
    (
        message("Capital"),
        message(
            "The Capital tab of the Stress test counts distress as if it were default. "
            "A lender's loss is the chosen loss rate r times its distress times its credit. It "
            "breaches when that exceeds its whole capital; a regulatory minimum would be reached "
            "sooner. A breach starts no new round."
        ),
        "r · h(i) · L(i) > K(i)",
    ),
    (
        message("Mergers"),
        message(
            "The parties take the identifier of the largest in every month, and everything is "
            "worked out again, the automatic orders included. No loan is assumed to change."
        ),
        "",
    ),
    (
        message("Changes"),
        message(
            "A hyperedge persists while some borrower has exactly that set of lenders. The watch "
            "list compares each metric's ranking with that of the previous month in the data."
        ),
        "",
    ),
)


def extensions_card() -> Node:
    parts: list[Node] = []
    for title, text, formula in (*_EXTENSIONS, *EXPOSURES):
        parts += [html.H3(translate(title)), html.P(translate(text))]
        if formula:
            parts.append(html.Code(formula, className="formula"))
    return card(
        _("Our extensions"),
        _("None of these is in the paper. They answer what a committee asks after the ranking."),
        html.Div(parts, className="prose"),
        id="extensions",
    )
