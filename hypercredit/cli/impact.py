"""`hypercredit impact`: what the failure of each metric's top lenders would do."""

from typing import TYPE_CHECKING, Annotated

import typer

from hypercredit.cli.options import FormatOption, MonthOption, NetworkOption
from hypercredit.cli.output import print_table
from hypercredit.cli.selection import chosen_months, chosen_rankings
from hypercredit.cli.source import with_analysis
from hypercredit.cli.terminal import warn

if TYPE_CHECKING:
    from core.analysis import Analysis


@with_analysis
def command(
    analysis: "Analysis",
    month: MonthOption = None,
    top: Annotated[int, typer.Option(min=1, help="How many lenders fail.")] = 5,
    network: NetworkOption = "hypergraph",
    format: FormatOption = "table",
) -> None:
    """Fail each metric's top lenders, and measure the share of credit affected."""
    import pandas as pd

    from core.stress.size_benchmark import size_benchmark

    rows = []
    for one in chosen_rankings(analysis, chosen_months(analysis, month)):
        if (lenders := len(analysis.network(one).lenders)) < top:
            warn(f"{one} has only {lenders} lenders, so all of them fail. Try a smaller --top.")
        for metric, impact in analysis.impacts(one, top=top, channel=network).items():
            if impact.warning:
                warn(f"{one}, {metric}: {impact.warning}")
            benchmark = size_benchmark(impact.direct)
            rows.append(
                {
                    "month": one,
                    "metric": metric,
                    "direct": impact.direct,
                    "amplified": impact.amplified,
                    "total": impact.total,
                    "rounds": impact.rounds,
                    "converged": impact.converged,
                    "size_benchmark": benchmark,
                    "excess": impact.amplified - benchmark,
                    "lenders": "; ".join(impact.lenders),
                }
            )
    print_table(pd.DataFrame(rows), format)
