"""How each question is answered, for the page of methods."""

from dash import html

from core.errors import Message, message
from dashboard.components.cards import card
from dashboard.language import _, translate
from dashboard.page import Node
from dashboard.pages.methods.exposures import EXPOSURES

_EXTENSIONS: tuple[tuple[Message, Message, str], ...] = (
    (
        message("Which firms carry a shock"),
        message(
            "Distress reaches a lender only through its loans, so contagion divides exactly among "
            "loans, and so among firms and among lenders. A firm's part is what passed through "
            "it, not what would be spared without it."
        ),
        "τ Σ (1 − h(i)) · W(i,f) · Δg(f) / ΣL",
    ),
    (
        message("The most damaging set of lenders"),
        message(
            "The search tries each metric's first lenders, a set built up one lender at a time, "
            "and every set among the largest lenders, and then swaps members of the best. A "
            "direct hit d can never lead to a total above the ceiling below, which rules out most "
            "sets untested. If few enough remain, all are tested and the answer is the proven "
            "worst. Otherwise it is the worst found."
        ),
        "total ≤ √(2d − d²)",
    ),
    (
        message("Is it just size?"),
        message(
            "The contagion expected from size is what a shock would cause if it fell evenly on "
            "all lenders. “Beyond size” is the actual contagion less that. This figure is "
            "compared with that of up to 100 random shocks, the same ones each time, whose direct "
            "hit is within 5% of the shock's. They have as many lenders as the shock, unless "
            "fewer than 20 such sets exist. A very small shock, or one with too few like it, is "
            "not compared."
        ),
        "d ← τ (1 − h) d,   h ← h + d,   h₀ = d₀ = direct",
    ),
    (
        message("Does the paper's result hold?"),
        message(
            "It holds if two things are true. In every month, the lenders that an adjusted metric "
            "ranks first cause the most contagion, or tie for it. And on average, those of the "
            "two adjusted metrics cause at least 4 points more than those of the three "
            "traditional metrics. If only one is true, it holds in part. The answer changes with "
            "the number of lenders that fail, so it always names that number. Months in which "
            "they are 80% of all lenders or more are left out."
        ),
        "",
    ),
    (
        message("How firm a ranking is"),
        message(
            "Each resample draws as many borrowers as the month has, at random and with repeats, "
            "and ranks the lenders again with the same settings. A lender's likely range holds "
            "its rank in nine resamples out of ten. The register is a census, so this measures "
            "how much a rank rests on particular borrowers, not an error of measurement. A "
            "ranking rests on one group of co-lenders if a third of the first lenders change "
            "without it, or if it gives the first lender over half of its score (under “Whole "
            "groups” and “Subgroups”) or of its credit (under the other metrics)."
        ),
        "",
    ),
    (
        message("Where a score comes from"),
        message(
            "Under “Whole groups” and “Subgroups”, a lender's score is a sum over its groups of "
            "co-lenders, so it divides among them exactly. A group's part is not what the lender "
            "would lose without it, since every other score would move too."
        ),
        "x(i) = Σ x(i) · T(e,i) / ΣT(·,i)",
    ),
    (
        message("One failure at a time"),
        message(
            "Each lender is made to fail alone, and the credit affected is recorded. Its "
            "vulnerability is its average distress when each of the others fails. That is a "
            "little lower for a large lender, because its own failure does not count. In a very "
            "large register the smallest lenders are not made to fail, and the page says so. A "
            "borrower's default spreads firm by firm, and its direct hit is what its lenders have "
            "lent to it."
        ),
        "",
    ),
    (
        message("Distress set against capital"),
        message(
            "Where the Stress test page shows capital, it treats distress as if it were default. "
            "A lender's loss is the chosen loss rate r, times its distress, times its credit. The "
            "page lists the lenders whose loss exceeds their whole capital K; they would fall "
            "below a regulatory minimum sooner. That starts no new round."
        ),
        "r · h(i) · L(i) > K(i)",
    ),
    (
        message("Mergers"),
        message(
            "The merging lenders become one in every month, under the code of the largest, and "
            "everything is worked out again, including the automatic group sizes in Settings. No "
            "loan is assumed to change."
        ),
        "",
    ),
    (
        message("Changes"),
        message(
            "A group of co-lenders lasts as long as some borrower has exactly those lenders. "
            "Changes of rank compare each metric's ranking with its ranking at the date that you "
            "compare with."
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
        _("Beyond the paper"),
        _("None of these is in the paper. They answer what a committee asks after the ranking."),
        html.Div(parts, className="prose"),
        id="extensions",
    )
