"""`hypercredit merge`: ranks and impact before and after some lenders become one."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from hypercredit.cli.names import find_lender, named
from hypercredit.cli.options import FormatOption, LatestOption, TopOption
from hypercredit.cli.output import print_table, print_text
from hypercredit.cli.progress import working
from hypercredit.cli.source import with_analysis
from hypercredit.cli.terminal import printable, warn, warn_all

if TYPE_CHECKING:
    from core.analysis import Analysis


@with_analysis
def command(
    analysis: "Analysis",
    lender: Annotated[
        list[str], typer.Option(metavar="ID", help="A party to the merger. Give two or more.")
    ],
    by: Annotated[
        Literal["rank", "failure", "top"] | None,
        typer.Option(
            help="One table: everyone's ranks (the default for CSV and JSON), the parties' "
            "failures, or the failure of each metric's top."
        ),
    ] = None,
    top: TopOption = 5,
    month: LatestOption = None,
    format: FormatOption = "table",
) -> None:
    """Combine lenders into the largest of them, and compare before with after."""
    from core.questions.merge import merger

    month = analysis.month(month)
    parties = [find_lender(analysis, month, one) for one in lender]
    with working("Merging") as progress:
        found = merger(analysis, month, parties, top=top, progress=progress)
    warn_all(found.warnings)
    if len(set(found.uplift_order)) > 1:
        warn("The uplift order goes from {} to {}.".format(*found.uplift_order), label="Note")
    if by or format != "table":
        tables = {"rank": found.ranks, "failure": found.failures, "top": found.tops}
        print_table(named(analysis, month, tables[by or "rank"]), format)
        return
    names = " + ".join(map(analysis.register.lender_name, found.lenders))
    print_text(printable(f"{month}: {names}"))
    print_text("The Herfindahl index goes from {:.4f} to {:.4f}.".format(*found.concentration))
    print_text("\nRanks before, and merged:")
    print_table(found.party_ranks(), format)
    print_text("\nIf each fails alone, and if the merged lender fails:")
    print_table(found.failures, format)
