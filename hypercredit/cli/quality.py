"""`hypercredit quality`: non-performing credit, disagreement on grades, and migration."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from core.errors import InputError
from hypercredit.cli.comparing import SinceOption
from hypercredit.cli.options import FormatOption, LatestOption
from hypercredit.cli.output import print_rows
from hypercredit.cli.records import records
from hypercredit.cli.source import with_analysis

if TYPE_CHECKING:
    from core.analysis import Analysis


@with_analysis
def command(
    analysis: "Analysis",
    by: Annotated[
        Literal["lender", "sector", "disagreement", "migration"],
        typer.Option(help="A row for each lender, sector, disputed loan, or pair of grades."),
    ] = "lender",
    since: SinceOption = None,
    month: LatestOption = None,
    format: FormatOption = "table",
) -> None:
    """Measure non-performing credit, and screen for loans that other lenders grade worse."""
    from core.questions.dates import required_earlier
    from core.questions.exposures import credit_quality, grade_migration

    month = analysis.month(month)
    if by == "migration":
        since = required_earlier(analysis.months, month, since)
        table = grade_migration(analysis, month, since=since).assign(since=since)
    elif since:
        raise InputError(f"--by {by} is about one date. Leave out --since, or pass --by migration.")
    else:
        found = credit_quality(analysis, month)
        if by == "sector":
            analysis.book(month).need_sectors()
        table = {"lender": found.lenders, "sector": found.sectors}.get(by, found.disagreements)
    print_rows(records(analysis, month, table), format)
