"""`hypercredit explain`: the hyperedges behind a lender's score."""

from typing import TYPE_CHECKING, Annotated

import typer

from core.centrality import DEFAULT_METRIC
from core.errors import listing
from hypercredit.cli.comparing import OneOrderOption, SinceOption, warn_of_order
from hypercredit.cli.names import find_lender
from hypercredit.cli.options import FormatOption, LatestOption, MetricOption
from hypercredit.cli.output import print_table, print_text
from hypercredit.cli.source import with_analysis
from hypercredit.cli.terminal import printable, warn

if TYPE_CHECKING:
    from core.analysis import Analysis

_SHOWN = 10


@with_analysis
def command(
    analysis: "Analysis",
    lender: Annotated[str, typer.Option(metavar="ID", help="The lender, by identifier or name.")],
    metric: MetricOption = DEFAULT_METRIC,
    changes: Annotated[
        bool, typer.Option("--changes", help="List what changed since the earlier date.")
    ] = False,
    since: SinceOption = None,
    one_order: OneOrderOption = False,
    month: LatestOption = None,
    format: FormatOption = "table",
) -> None:
    """Split a lender's H-eigenvector score among its hyperedges. CSV and JSON list them all."""
    from core.questions.changes import order_shift
    from core.questions.explain import explain

    month, register = analysis.month(month), analysis.register
    found = explain(
        analysis,
        month,
        find_lender(analysis, month, lender),
        metric,
        since=since,
        one_order=one_order,
    )
    name = register.lender_name(found.lender)
    if found.now.excluded:
        warn(f"{name} scores 0: it {found.now.excluded}.")
    if changes and not found.before:
        warn(f"{name} has no {metric} score in an earlier month to compare with.")
    if found.before and (changes or format == "table"):
        shift = order_shift(analysis, month, metric, since=since, one_order=one_order)
        warn_of_order(shift, one_order)

    table = found.changes if changes else found.now.parts
    if format == "table":
        for split in filter(None, [found.before, found.now]):
            print_text(
                printable(f"{split.month}: {name} ranks {split.rank}, score {split.score:.6g}")
            )
        print_text(f"\nThe largest {min(_SHOWN, len(table))} of {len(table):,} hyperedges:")
        table = table.head(_SHOWN)
    gone = table.status == "gone" if changes else [False] * len(table)
    borrowers, co_lenders = [], []
    for edge, earlier in zip(table.edge, gone, strict=True):
        when = found.before.month if earlier and found.before else month
        owing, lending = analysis.network(when).behind(edge)
        lending.remove(found.lender)
        if format == "table":
            borrowers.append(listing(map(register.borrower_name, owing), most=2))
            co_lenders.append(listing(map(register.lender_name, lending), most=3))
        else:
            borrowers.append("; ".join(owing))
            co_lenders.append("; ".join(lending))
    table = table.drop(columns="edge").assign(borrowers=borrowers, co_lenders=co_lenders)
    if format != "table":
        keys = {"month": month, "metric": metric, "lender": found.lender}
        table = table.assign(**keys)[[*keys, *table.columns]]
    print_table(table, format)
