"""The two stress models side by side, and how losses against capital are worked out."""

from dash import html

from core.supervision.losses import LEFT_OUT
from dashboard.components.cards import card, row
from dashboard.components.formula import formula
from dashboard.language import _, translate
from dashboard.page import Node, Page


def models_cards(page: Page) -> Node:
    return row(_which(page), _losses())


def _which(page: Page) -> Node:
    parts = [
        html.H3(html.A(_("Stress test"), href=page.view.href("/stress"))),
        html.P(
            _(
                "Use it to see through which firms lenders are tied, and to compare metrics. It "
                "runs the paper's model on the borrowers above the minimum debt, and needs only "
                "the loans. What it measures is strain, not loss. When all distress is passed on, "
                "the total follows the size of the shock and the large lenders end up alike, so "
                "look at who is hit first and at the firms that carry it."
            )
        ),
        html.H3(html.A(_("Losses"), href=page.view.href("/losses"))),
        html.P(
            _(
                "Use it to see who would need capital, and how much. It counts only the defaults "
                "that you assume, on every loan whatever the minimum debt, and what lenders owe "
                "each other. It needs capital figures. It says what a scenario would cost, not "
                "how likely it is."
            )
        ),
        html.H3(_("Why they are kept apart")),
        html.P(
            _(
                "Losses are not fed back into the stress test. The result would again follow the "
                "size of the shock, and would rest on how much of a lender's loss reaches its "
                "borrowers, which no register records."
            )
        ),
    ]
    return card(
        _("Two models, and when to use which"), "", html.Div(parts, className="prose"), id="models"
    )


def _losses() -> Node:
    parts = [
        html.P(
            _(
                "A scenario takes a share off each loan: the share that defaults times the loss "
                "rate, or a rate from your table. If several choices cover a loan, the highest "
                "applies. A lender's requirement is the one it reports, or else a share of its "
                "risk-weighted assets, or else 0. It fails when its losses reach its capital. "
                "Below, shortfall is the capital needed, and cover the safety margin."
            )
        ),
        formula(
            "loss(i) = Σ rate · W(i,f)\n"
            "shortfall = max(0, required − capital + loss + interbank)\n"
            "cover = max(0, capital − required) / loss"
        ),
        html.P(
            _(
                "A(i,j) is what lender j owes lender i, and θ the share of a claim lost. Under "
                "“Only when a lender fails” (the default cascade of Furfine, 2003), s is 1 for a "
                "failed lender and 0 for the rest. Under “As capital weakens” (the DebtRank of "
                "Bardoscia et al., 2015), s is the share of its capital that a lender has lost. "
                "Rounds go on until nothing changes. A lender with no capital figure passes "
                "nothing on."
            )
        ),
        formula("interbank(i) = θ Σ A(i,j) s(j)"),
        html.P(
            _(
                "To find how bad a scenario would have to be, all its first losses are scaled, or "
                "the loss rate alone is changed, until a lender falls below its requirement. "
                "Interbank contagion is worked out again at each step."
            )
        ),
        html.P(translate(LEFT_OUT)),
    ]
    return card(
        _("Losses against capital"), "", html.Div(parts, className="prose"), id="loss-model"
    )
