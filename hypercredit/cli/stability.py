"""`hypercredit stability`: whether a ranking would hold with other data or settings."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from core.centrality import DEFAULT_METRIC
from hypercredit.cli.names import named
from hypercredit.cli.options import FormatOption, LatestOption, MetricOption, SeedOption, TopOption
from hypercredit.cli.output import print_table
from hypercredit.cli.progress import working
from hypercredit.cli.source import with_analysis
from hypercredit.cli.terminal import warn, warn_all

if TYPE_CHECKING:
    from core.analysis import Analysis


@with_analysis
def command(
    analysis: "Analysis",
    metric: MetricOption = DEFAULT_METRIC,
    by: Annotated[
        Literal["resampling", "settings"],
        typer.Option(help="Draw the borrowers again, or vary the order and the minimum debt."),
    ] = "resampling",
    top: TopOption = 5,
    resamples: Annotated[int, typer.Option(help="How many times to draw.")] = 200,
    seed: SeedOption = 0,
    month: LatestOption = None,
    format: FormatOption = "table",
) -> None:
    """Give each lender a rank interval and its chance of being in the top."""
    from core.questions.stability import decider, intervals, sensitivity, variant_table

    month = analysis.month(month)
    if by == "resampling":
        with working("Resampling") as progress:
            found = intervals(
                analysis, month, metric, top=top, resamples=resamples, seed=seed, progress=progress
            )
        warn_all([found.warning])
        table = found.table
    else:
        with working("Ranking") as progress:
            varied = sensitivity(analysis, month, metric, top=top, progress=progress)
        for one in (*varied.orders, *varied.thresholds):
            if one.problem:
                warn(one.problem)
        table = variant_table(varied, metric)
    heaviest = decider(analysis, month, metric, top=top)
    warn_all([heaviest.warning(analysis.register.borrower_name)])
    table = table.assign(metric=metric)[["metric", *table.columns]]
    print_table(named(analysis, month, table), format)
