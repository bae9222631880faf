"""``hypercredit export``: the exposures as they are analysed, or a month's network."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from hypercredit.cli.options import MonthOption
from hypercredit.cli.output import print_json, print_table, print_text
from hypercredit.cli.selection import chosen_months
from hypercredit.cli.source import with_analysis

if TYPE_CHECKING:
    import pandas as pd

    from core.analysis import Analysis


@with_analysis
def command(
    analysis: "Analysis",
    month: MonthOption = None,
    format: Annotated[
        Literal["table", "csv", "json", "hif", "graphml"],
        typer.Option(
            "--format",
            help="hif (xgi, HyperNetX) and graphml (Gephi) hold one month, by default the latest.",
        ),
    ] = "table",
) -> None:
    """Print the exposures above the threshold, or a month's hypergraph or projection."""
    import pandas as pd

    from core.data.export.exchange import to_graphml, to_hif

    if format == "hif" or format == "graphml":
        month = analysis.month(month)
        network = analysis.network(month)
        if format == "hif":
            print_json(to_hif(analysis.register, month, network))
        else:
            print_text(to_graphml(analysis.register, month, network))
        return
    months = chosen_months(analysis, month)
    print_table(pd.concat((_loans(analysis, one) for one in months), ignore_index=True), format)


def _loans(analysis: "Analysis", month: str) -> "pd.DataFrame":
    """The month's network, with the grades and sectors that the register has."""
    table = analysis.network(month).to_frame()
    table.insert(0, "month", month)
    details = analysis.register.loans(month).drop(columns="amount").dropna(axis=1, how="all")
    if len(details.columns) == 2:
        return table
    return table.merge(details, on=["lender", "borrower"], how="left")
