"""`hypercredit concentration`: large exposures, and the firms that are large at several lenders."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from core.errors import MissingDataError, listing
from core.loss_rate import LOSS_RATE
from hypercredit.cli.options import FormatOption, LatestOption
from hypercredit.cli.output import print_rows
from hypercredit.cli.records import records
from hypercredit.cli.source import with_analysis
from hypercredit.cli.terminal import warn

if TYPE_CHECKING:
    from core.analysis import Analysis

DefaultLossOption = Annotated[
    float, typer.Option(metavar="RATE", help="The share of a loan lost in a default, 0 to 1.")
]


@with_analysis
def command(
    analysis: "Analysis",
    by: Annotated[
        Literal["lender", "exposure", "borrower", "sector"],
        typer.Option(help="A row for each lender, large loan, borrower, or lender and sector."),
    ] = "lender",
    loss_rate: DefaultLossOption = LOSS_RATE,
    month: LatestOption = None,
    format: FormatOption = "table",
) -> None:
    """Screen for large exposures (from 10% of capital), those above 25%, and common ones."""
    from core.questions.exposures import concentration

    month = analysis.month(month)
    found, book = concentration(analysis, month, loss_rate=loss_rate), analysis.book(month)
    if by == "sector":
        book.need_sectors()
    try:
        book.need_capital()
    except MissingDataError as error:
        if by in ("exposure", "borrower"):
            raise
        warn(error)
    else:
        if len(unknown := found.lenders.lender[found.lenders.large.isna()]):
            names = listing(map(analysis.register.lender_name, unknown), most=5)
            warn(f"Not screened, for lack of a capital figure: {names}.")
    tables = {
        "lender": found.lenders,
        "exposure": found.exposures,
        "borrower": found.borrowers,
        "sector": found.sectors,
    }
    print_rows(records(analysis, month, tables[by]), format)
