"""`hypercredit changes`: the watch list, what moved the credit, and the turnover of hyperedges."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from core.errors import InputError
from hypercredit.cli.comparing import OneOrderOption, SinceOption, warn_of_order
from hypercredit.cli.names import named
from hypercredit.cli.options import FormatOption, LatestOption, TopOption
from hypercredit.cli.output import print_rows, print_table
from hypercredit.cli.progress import working
from hypercredit.cli.records import records
from hypercredit.cli.source import with_analysis
from hypercredit.cli.terminal import warn

if TYPE_CHECKING:
    import pandas as pd

    from core.analysis import Analysis


@with_analysis
def command(
    analysis: "Analysis",
    by: Annotated[
        Literal["lender", "credit", "borrower", "downgrade", "leaving", "hyperedge", "age"],
        typer.Option(
            help="The watch list; the change in credit, in all or by borrower; downgraded loans; "
            "firms that several lenders are leaving; hyperedges' turnover, or how long they last."
        ),
    ] = "lender",
    top: TopOption = 5,
    month: LatestOption = None,
    format: FormatOption = "table",
    since: SinceOption = None,
    one_order: OneOrderOption = False,
) -> None:
    """List what changed between two dates, or follow the hyperedges over time."""
    from core.questions.changes import hyperedge_persistence, order_shift, watch_list

    chosen = analysis.month(month)
    if by == "lender":
        found = watch_list(analysis, chosen, top=top, since=since, one_order=one_order)
        table, comparable = named(analysis, chosen, found.events), found.previous is not None
        warn_of_order(order_shift(analysis, chosen, since=since, one_order=one_order), one_order)
        if since:
            table["since"] = found.previous
    elif by in ("hyperedge", "age"):
        if since:
            raise InputError(f"--by {by} follows each date to the next. Leave out --since.")
        with working("Reading every month") as progress:
            lasting = hyperedge_persistence(analysis, progress=progress)
        table = lasting.survival if by == "age" else lasting.turnover
        if month and by == "hyperedge":
            table = table[table.month == chosen]
        comparable = len(lasting.turnover if by == "age" else table) > 0
    else:
        table = records(analysis, chosen, _moved(analysis, chosen, since, by))
        print_rows(table, format, amounts=("before", "after", "change", "withdrawn"))
        return
    if not comparable:
        warn(f"There is no month before {chosen} to compare with.")
    print_table(table, format)


def _moved(analysis: "Analysis", month: str, since: str | None, by: str) -> "pd.DataFrame":
    from core.questions.changes import credit_changes

    moved = credit_changes(analysis, month, since=since)
    tables = {"credit": moved.totals, "borrower": moved.borrowers, "leaving": moved.leaving}
    if by == "downgrade":
        for date in (month, moved.since):
            analysis.book(date).need_grades()
    table = tables.get(by, moved.downgrades)
    assert table is not None
    return table.assign(since=moved.since)
