"""`hypercredit topology`: the statistics of each month."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from hypercredit.cli.options import FormatOption, MonthOption
from hypercredit.cli.output import print_table
from hypercredit.cli.selection import chosen_months
from hypercredit.cli.source import with_analysis

if TYPE_CHECKING:
    import pandas as pd

    from core.analysis import Analysis

Breakdown = Literal["type", "size"]


@with_analysis
def command(
    analysis: "Analysis",
    month: MonthOption = None,
    by: Annotated[
        Breakdown | None, typer.Option(help="Break down by lender type or by hyperedge size.")
    ] = None,
    format: FormatOption = "table",
) -> None:
    """Describe each month's network: counts, density, clustering and hyperedges."""
    import pandas as pd

    tables = {one: _table(analysis, one, by) for one in chosen_months(analysis, month)}
    table = pd.concat(tables, names=["month"]).reset_index(level="month")
    print_table(table, format)


def _table(analysis: "Analysis", month: str, by: Breakdown | None) -> "pd.DataFrame":
    import pandas as pd

    from core.network.topology import lender_types, size_distribution

    if by == "type":
        return lender_types(analysis.network(month), analysis.register.lenders.types)
    if by == "size":
        return size_distribution(analysis.network(month))
    values = asdict(analysis.topology(month))
    if analysis.settings.min_debt:
        values["coverage"] = analysis.coverage(month)
    # As objects, so that counts stay whole numbers.
    return pd.DataFrame(list(values.items()), columns=["statistic", "value"], dtype=object)
