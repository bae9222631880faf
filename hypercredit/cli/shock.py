"""`hypercredit shock`: distress chosen lenders or borrowers and follow it to the end."""

from typing import TYPE_CHECKING

from hypercredit.cli import chosen_shock, options
from hypercredit.cli.cascade import beside_shock, print_cascade
from hypercredit.cli.source import with_analysis

if TYPE_CHECKING:
    from core.analysis import Analysis


@with_analysis
def command(
    analysis: "Analysis",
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
    """Shock lenders or borrowers, in the latest month unless --month says otherwise."""
    month = analysis.month(month)
    cascade, levels = chosen_shock.run_shock(
        analysis, month, lender, top, by, borrower, network, transmission, model
    )
    more: dict[str, object] = {"network": cascade.model.channel, "transmission": transmission}
    if borrower:
        more["borrowers"] = list(levels)
    more |= beside_shock(analysis, month, cascade, format, loss_rate=loss_rate, seed=seed)
    print_cascade(analysis, month, cascade, format, more=more, levels=levels)
