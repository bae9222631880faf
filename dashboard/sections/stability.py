"""How firm a ranking is, in words."""

from collections.abc import Callable

from core.analysis import Analysis
from core.centrality.bootstrap.resampling import (
    Intervals,
)
from core.centrality.metrics import METRICS
from core.questions.stability import Sensitivity, Variant, decider
from dashboard.components.cards import notice
from dashboard.language import _, money, name_list, ngettext, number
from dashboard.page import Node, Page
from dashboard.sections.parts import firm_link

FIRM = 0.9


def firmness_sentence(analysis: Analysis, found: Intervals) -> str:
    top, name = found.table.head(found.top), analysis.register.lender_name
    firm = [name(lender) for lender in top.lender[top.chance >= FIRM]]
    if not firm:
        return _(
            "No lender is sure of its place in the top {top}. On random samples of the "
            "borrowers, none keeps it nine times out of ten.",
            top=found.top,
        )
    return ngettext(
        "One lender is sure of its place in the top {top}: {names}. It keeps it in at least nine "
        "out of ten random samples of the borrowers.",
        "{count} lenders are sure of their place in the top {top}: {names}. They keep it in at "
        "least nine out of ten random samples of the borrowers.",
        len(firm),
        top=found.top,
        names=name_list(firm, 5),
    )


def intervals_note(found: Intervals) -> str:
    return _(
        "The dot is the lender's rank, and the band its likely range over {count:,} "
        "resamples. On the right is how often it is in the top {top}.",
        count=found.resamples,
        top=found.top,
    )


def varied_settings(
    metric: str, found: Sensitivity
) -> list[tuple[str, tuple[Variant, ...], Callable[[float], str]]]:
    """The order and the threshold: each one's name, its variants, and how to spell its values."""
    order = _("Largest group counted") if METRICS[metric].order == "uplift" else _("Subgroup size")
    return [(order, found.orders, number), (_("Minimum debt"), found.thresholds, money)]


def decider_notice(page: Page) -> list[Node]:
    """A warning, if one hyperedge decides the followed ranking."""
    found = decider(page.analysis, page.month, page.ranking().metric, top=page.k)
    warning = found.warning(page.analysis.register.borrower_name)
    if not warning:
        return []
    text = _(
        "Caution on “{metric}”. {warning}",
        metric=METRICS[page.ranking().metric].label,
        warning=warning,
    )
    return [notice([text, " ", firm_link(page, found.borrowers[0])])]
