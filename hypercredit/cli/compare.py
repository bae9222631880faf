"""`hypercredit compare`: how far each pair of metrics agrees."""

from typing import TYPE_CHECKING, Annotated

import typer

from hypercredit.cli.options import FormatOption, MonthOption
from hypercredit.cli.output import print_table
from hypercredit.cli.selection import chosen_months, chosen_rankings
from hypercredit.cli.source import with_analysis

if TYPE_CHECKING:
    from core.analysis import Analysis


@with_analysis
def command(
    analysis: "Analysis",
    month: MonthOption = None,
    top: Annotated[int, typer.Option(min=1, help="How many lenders the overlap compares.")] = 20,
    format: FormatOption = "table",
) -> None:
    """Compare the metrics by Kendall's tau-b and top overlap, in a month or on average."""
    chosen_rankings(analysis, chosen_months(analysis, month))
    print_table(analysis.agreement(month, top=top).to_frame(), format)
