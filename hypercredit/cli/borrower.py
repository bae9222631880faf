"""`hypercredit borrower`: one firm's lenders, or the firms that matter most."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from core.errors import InputError
from core.loss_rate import LOSS_RATE
from hypercredit.cli.comparing import SinceOption
from hypercredit.cli.concentration import DefaultLossOption
from hypercredit.cli.names import identifier
from hypercredit.cli.options import FormatOption, LatestOption
from hypercredit.cli.output import print_rows
from hypercredit.cli.records import records
from hypercredit.cli.source import with_analysis
from hypercredit.cli.terminal import warn

if TYPE_CHECKING:
    from core.analysis import Analysis


@with_analysis
def command(
    analysis: "Analysis",
    borrower: Annotated[
        str | None, typer.Option(metavar="ID", help="A firm or group, by identifier or name.")
    ] = None,
    by: Annotated[
        Literal["lender", "month", "member"],
        typer.Option(help="Its lenders, its loans at every date, or a group's members."),
    ] = "lender",
    loss_rate: DefaultLossOption = LOSS_RATE,
    since: SinceOption = None,
    month: LatestOption = None,
    format: FormatOption = "table",
) -> None:
    """Show who lends to a firm and what is at stake. Without one, the firms that matter most."""
    import pandas as pd

    from core.questions.borrower import borrower_history, borrower_profile, leading_borrowers
    from core.supervision.matching import Directory

    month, register = analysis.month(month), analysis.register
    if borrower is None:
        if by != "lender" or since:
            raise InputError("--by and --since are about one firm. Name it with --borrower.")
        table = leading_borrowers(analysis, month, loss_rate=loss_rate)
        print_rows(records(analysis, month, table), format)
        return
    book = analysis.book(month)
    known = {*register.borrower_names, *register.borrower_groups, *book.borrowers}
    firm = identifier(borrower, known, register.borrower_names)
    if firm not in known and by != "month":
        directory = Directory.of(register, book, "borrower")
        if not (fits := directory.find([borrower])):
            raise directory.refusal(borrower)
        firm = fits[borrower]
        warn(f"Matched to the register's spelling: {borrower} → {register.borrower_name(firm)}.")
    if (group := register.borrower_groups.get(firm, firm)) != firm:
        warn(f"{borrower} is a member of {register.borrower_name(group)}: this is the whole group.")
    if by == "month":
        table = borrower_history(analysis, firm)
        print_rows(
            records(analysis, month, table.drop(columns="month")).assign(month=table.month), format
        )
        return
    found = borrower_profile(analysis, firm, month, since=since, loss_rate=loss_rate)
    if by == "member":
        table = pd.DataFrame(found.members.items(), columns=["borrower", "debt"])
    else:
        table = found.lenders.assign(since=found.since)
        table.insert(1, "borrower", found.borrower)
    print_rows(records(analysis, month, table), format, amounts=["before"])
