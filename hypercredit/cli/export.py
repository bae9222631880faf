"""``hypercredit export``: the exposures as they are analysed, or a month's network."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from hypercredit.cli.options import MonthOption
from hypercredit.cli.output import print_json, print_table, print_text
from hypercredit.cli.selection import chosen_months
from hypercredit.cli.source import with_analysis

if TYPE_CHECKING:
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
    table = pd.concat(analysis.network(one).to_frame().assign(month=one) for one in months)
    print_table(table[["month", "lender", "borrower", "amount"]].reset_index(drop=True), format)
