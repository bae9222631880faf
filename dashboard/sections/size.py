"""A shock beside what its size alone would do."""

from dash import html

from core.analysis import Analysis
from core.stress.debtrank import Cascade
from core.stress.peers import SizeCheck, size_check
from dashboard.components.cards import tile
from dashboard.language import ABSENT, _, percent, points, translate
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
    alone = _(
        "Any shock this large would spread to about {share} of credit", share=percent(benchmark)
    )
    return [
        tile(_("Beyond size"), points(cascade.amplified - benchmark), alone, id="excess"),
        tile(_("Shocks that go further"), *_percentile(page, cascade), id="percentile"),
    ]


def _percentile(page: Page, cascade: Cascade) -> tuple[str, Node]:
    # A hundred shocks as slow as a small one would hold up the page that it is played on.
    if cascade.rounds > _QUICK_ROUNDS and not page.view.flag("percentile"):
        return ABSENT, html.A(_("Compare with random shocks"), href=page.view.href(percentile=1))
    check = checked(page.analysis, page.month, cascade)
    if check.percentile is None:
        why = translate(check.limit) if check.limit else None
        return ABSENT, html.Span(_("There are too few like it to compare"), title=why)
    further = int((check.peers > check.excess).sum())
    return (
        _("{further} of {count}", further=further, count=len(check.peers)),
        _("among random shocks of the same size"),
    )


def size_plot_note(top: int) -> str:
    return _(
        "Each dot is one month's failure of the {top} lenders that a metric ranks first. The "
        "dashed curve is the contagion expected from size, so a dot above it spreads further than "
        "its size explains. A label with +2 stands for two more metrics that name the same "
        "lenders.",
        top=top,
    )
