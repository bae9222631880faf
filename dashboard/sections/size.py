"""Is it just size? Beside a shock, and over every month on the page of impacts."""

from dash import html

from core.analysis import Analysis
from core.questions.verdict import Verdict, verdict
from core.stress.debtrank import Cascade
from core.stress.peers import SizeCheck, size_check
from dashboard.components.cards import chart_card, pending, tile
from dashboard.components.controls import k_field, toolbar
from dashboard.components.impact import channel_control
from dashboard.components.links import Click
from dashboard.components.tables import Column, table_card
from dashboard.figures.size import size_plot
from dashboard.figures.theme import metric_label
from dashboard.language import ABSENT, _, month_name, number, percent, points, translate
from dashboard.page import Node, Page
from dashboard.sections.parts import answer, share_columns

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
    alone = _("Size alone amplifies {share}. Below 0 is usual", share=percent(benchmark))
    return [
        tile(_("Excess over size"), points(cascade.amplified - benchmark), alone, id="excess"),
        tile(_("Excess percentile"), *_percentile(page, cascade), id="percentile"),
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
        "Spreads more than {share} of {count} shocks as large",
        share=percent(check.percentile, 0),
        count=len(check.peers),
    )
    return number(100 * check.percentile), peers


def verdict_section(page: Page) -> Node:
    return _waiting(page) or _judged(page, _verdict(page))


def _judged(page: Page, found: Verdict) -> Node:
    claim = _(
        "The paper finds that the top lenders of its two adjusted metrics amplify a shock "
        "most. The traditional three are Borrowers, Credit and Eigenvector."
    )
    return html.Div([answer(page, translate(found.sentence)), html.P(claim, className="note")])


def size_plot_note(top: int) -> str:
    return _(
        "Each dot is the failure of one metric's top {top} in one month. The dashed curve is "
        "what a shock of that size amplifies if it is spread evenly. The gap is the excess. A "
        "label with +2 stands for two more metrics with the same top.",
        top=top,
    )


def size_tab(page: Page) -> Node:
    controls = toolbar(k_field(page), channel_control(page))
    if bar := _waiting(page):
        return [controls, bar]
    found = _verdict(page)
    page.analysis.network(page.month)  # A month that the threshold empties says so.
    now = found.table[found.table.month == page.month]
    plot = chart_card(
        "size-plot",
        _("Amplified against direct impact"),
        size_plot_note(page.k),
        size_plot(found.table, page.month, width=1050),
        click=Click(page.view.href(), "month"),
    )
    table = table_card(
        page,
        "excess-table",
        _("Excess in {month}", month=month_name(page.month)),
        _(
            "A shock that falls on few lenders loses distress to their own loans, so its excess is "
            "usually negative. Compare the metrics with one another."
        ),
        now.assign(label=now.metric.map(metric_label)),
        [Column("label", _("Metric")), *share_columns(), Column("excess", _("Excess"), points)],
    )
    return [_judged(page, found), controls, plot, table]


def _waiting(page: Page) -> Node:
    top, model = page.k, page.paper_model
    return pending(page, lambda month: page.analysis.impacts(month, top=top, model=model))


def _verdict(page: Page) -> Verdict:
    return verdict(page.analysis, top=page.k, model=page.paper_model)
