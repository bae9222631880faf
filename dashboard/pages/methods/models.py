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
                "Use it to compare metrics, and to see through which firms lenders are tied. It "
                "runs the paper's DebtRank on the borrowers above the minimum debt, and needs "
                "only loans. Its distress is strain, not loss. At full transmission the total "
                "follows the size of the shock and the large lenders end alike, so read the first "
                "round and the firms that carry it."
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
                "Losses are not fed back into DebtRank. The result would again follow the size of "
                "the shock, and would rest on how much of a lender's loss reaches its borrowers, "
                "which no register records."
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
                "A scenario gives each loan a rate: the share that defaults times the loss rate, "
                "or a rate from your table. If several rules reach a loan, the highest applies. "
                "A lender's requirement is the one it reports, or else a ratio of its "
                "risk-weighted assets, or else 0. It fails when its losses reach its capital."
            )
        ),
        formula(
            "loss(i) = Σ rate · W(i,f)\n"
            "shortfall = max(0, required − capital + loss + interbank)\n"
            "cover = max(0, capital − required) / loss"
        ),
        html.P(
            _(
                "A(i,j) is what lender j owes lender i, and θ the interbank loss rate. In the "
                "default cascade (Furfine, 2003), s is 1 for a failed lender and 0 for the rest. "
                "In the interbank DebtRank (Bardoscia et al., 2015), s is the share of its capital "
                "that a lender has lost. Rounds go on until nothing changes. A lender with no "
                "capital figure passes nothing on."
            )
        ),
        formula("interbank(i) = θ Σ A(i,j) s(j)"),
        html.P(
            _(
                "In reverse, all first losses are multiplied, or the loss rate alone is changed, "
                "until a lender falls below its requirement. Interbank rounds are run at each step."
            )
        ),
        html.P(translate(LEFT_OUT)),
    ]
    return card(
        _("Losses against capital"), "", html.Div(parts, className="prose"), id="loss-model"
    )
