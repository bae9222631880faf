"""`hypercredit paths`: the borrowers, lenders and loans through which a shock spread."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from hypercredit.cli import chosen_shock, options
from hypercredit.cli.cascade import beside_shock, summary
from hypercredit.cli.output import print_rows, print_text
from hypercredit.cli.records import records
from hypercredit.cli.source import with_analysis
from hypercredit.cli.terminal import warn_all

if TYPE_CHECKING:
    from core.analysis import Analysis


@with_analysis
def command(
    analysis: "Analysis",
    per: Annotated[
        Literal["borrower", "lender", "link"], typer.Option(help="What a row is about.")
    ] = "borrower",
    lender: chosen_shock.Lenders = None,
    top: chosen_shock.Top = None,
    by: chosen_shock.By = None,
    borrower: chosen_shock.Borrowers = None,
    network: chosen_shock.Network = None,
    transmission: options.TransmissionOption = 1.0,
    model: options.ModelOption = "debtrank",
    loss_rate: options.LossRateOption = None,
    seed: options.SeedOption = 0,
    month: options.LatestOption = None,
    format: options.FormatOption = "table",
) -> None:
    """Split a shock's amplified impact among the borrowers, lenders or loans that carried it."""
    from core.stress.paths import trace

    month = analysis.month(month)
    cascade, levels = chosen_shock.run_shock(
        analysis, month, lender, top, by, borrower, network, transmission, model
    )
    warn_all([cascade.warning])
    found = trace(analysis.network(month), cascade)
    table = {"borrower": found.by_borrower, "lender": found.by_lender, "link": found.by_link}[per]()
    if format == "table":
        more = beside_shock(analysis, month, cascade, format, loss_rate=loss_rate, seed=seed)
        half = (
            f"Borrowers that carry half of the amplified impact: {found.carrying():,} of "
            f"{len(found.network.borrowers):,}."
            if found.carrying()
            else "Nothing spreads, so no loan carries any distress."
        )
        print_text("\n".join([*summary(analysis, month, cascade, levels, more), half, ""]))
    print_rows(records(analysis, month, table), format, most=20)
