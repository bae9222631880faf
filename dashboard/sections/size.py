"""A shock beside what its size alone would do."""

from dash import html

from core.analysis import Analysis
from core.stress.debtrank import Cascade
from core.stress.peers import SizeCheck, size_check
from dashboard.components.cards import tile
from dashboard.language import ABSENT, _, number, percent, points, translate
from dashboard.page import Node, Page

_QUICK_ROUNDS = 150


def checked(analysis: Analysis, month: str, cascade: Cascade, seed: int = 0) -> SizeCheck:
    """The size check of a cascade, which its first hit and its model determine."""
    first_hit = cascade.history[0].tobytes().hex()
    return analysis.memoize(
        ["size check", month, first_hit, bool(cascade.lenders), cascade.model, seed],
        lambda: size_check(analysis.network(month), cascade, seed=seed),
    )


def shock_tiles(page: Page, cascade: Cascade) -> list[Node]:
    benchmark = cascade.model.size_benchmark(cascade.direct)
    alone = _("Any shock this large would spread to about {share}", share=percent(benchmark))
    return [
        tile(_("Excess over size"), points(cascade.amplified - benchmark), alone, id="excess"),
        tile(_("Percentile for its size"), *_percentile(page, cascade), id="percentile"),
    ]


def _percentile(page: Page, cascade: Cascade) -> tuple[str, Node]:
    # A hundred shocks as slow as a small one would hold up the page that it is played on.
    if cascade.rounds > _QUICK_ROUNDS and not page.view.flag("percentile"):
        return ABSENT, html.A(_("Work it out"), href=page.view.href(percentile=1))
    check = checked(page.analysis, page.month, cascade)
    if check.percentile is None:
        why = translate(check.limit) if check.limit else None
        return ABSENT, html.Span(_("No random sets to compare with"), title=why)
    peers = _(
        "{further} of {count} random shocks to as much credit spread more",
        further=int((check.peers > check.excess).sum()),
        count=len(check.peers),
    )
    return number(100 * check.percentile), peers


def size_plot_note(top: int) -> str:
    return _(
        "Each dot is the failure of one metric's top {top} in one month. The dashed curve is "
        "what a shock of that size amplifies if it is spread evenly. The gap is the excess. A "
        "label with +2 stands for two more metrics with the same top.",
        top=top,
    )
