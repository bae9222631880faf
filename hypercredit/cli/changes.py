"""`hypercredit changes`: the watch list, and the turnover of hyperedges."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from hypercredit.cli.names import named
from hypercredit.cli.options import FormatOption, LatestOption, TopOption
from hypercredit.cli.output import print_table
from hypercredit.cli.progress import working
from hypercredit.cli.source import with_analysis
from hypercredit.cli.terminal import warn, warn_of_shift

if TYPE_CHECKING:
    from core.analysis import Analysis


@with_analysis
def command(
    analysis: "Analysis",
    by: Annotated[
        Literal["lender", "hyperedge", "age"],
        typer.Option(help="The watch list, hyperedges' turnover by month, or how long they last."),
    ] = "lender",
    top: TopOption = 5,
    month: LatestOption = None,
    format: FormatOption = "table",
) -> None:
    """List the lenders that entered a top or moved most, or follow the hyperedges over time."""
    from core.questions.changes import hyperedge_persistence, order_shift, watch_list

    chosen = analysis.month(month)
    if by == "lender":
        found = watch_list(analysis, chosen, top=top)
        table, comparable = named(analysis, chosen, found.events), found.previous is not None
        warn_of_shift(order_shift(analysis, chosen))
    else:
        with working("Reading every month") as progress:
            lasting = hyperedge_persistence(analysis, progress=progress)
        table = lasting.survival if by == "age" else lasting.turnover
        if month and by == "hyperedge":
            table = table[table.month == chosen]
        comparable = len(lasting.turnover if by == "age" else table) > 0
    if not comparable:
        warn(f"There is no month before {chosen} to compare with.")
    print_table(table, format)
