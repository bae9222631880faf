"""`hypercredit shock`: distress chosen lenders or borrowers and follow it to the end."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from core.errors import InputError
from hypercredit.cli.cascade import beside_shock, print_cascade
from hypercredit.cli.names import read_levels
from hypercredit.cli.options import (
    FormatOption,
    LatestOption,
    LossRateOption,
    ModelOption,
    SeedOption,
    TransmissionOption,
)
from hypercredit.cli.selection import chosen_rankings
from hypercredit.cli.source import with_analysis

if TYPE_CHECKING:
    from core.analysis import Analysis


@with_analysis
def command(
    analysis: "Analysis",
    lender: Annotated[
        list[str] | None,
        typer.Option(metavar="ID[=LEVEL]", help="A lender, and its distress from 0 to 1. Repeat."),
    ] = None,
    top: Annotated[
        int | None, typer.Option(min=1, metavar="K", help="Fail the top K lenders of --by.")
    ] = None,
    by: Annotated[str | None, typer.Option(metavar="METRIC", help="The metric for --top.")] = None,
    borrower: Annotated[
        list[str] | None,
        typer.Option(metavar="ID[=LEVEL]", help="A borrower, and its distress. Repeat."),
    ] = None,
    network: Annotated[
        Literal["hypergraph", "bipartite"] | None,
        typer.Option(help="What distress travels through. By default the hypergraph."),
    ] = None,
    transmission: TransmissionOption = 1.0,
    model: ModelOption = "debtrank",
    loss_rate: LossRateOption = None,
    seed: SeedOption = 0,
    month: LatestOption = None,
    format: FormatOption = "table",
) -> None:
    """Shock lenders or borrowers, in the latest month unless --month says otherwise."""
    from core.stress.debtrank import shock, shock_borrowers
    from core.stress.model import find_model

    how = find_model(model, network or "hypergraph", transmission)
    if sum([bool(lender), bool(borrower), top is not None or by is not None]) > 1:
        raise InputError("Choose one kind of shock: --lender, --borrower, or --top with --by.")
    if (top is None) != (by is None):
        raise InputError("--top and --by go together, as in --top 5 --by HIP_HE_uplift_adj.")
    month = analysis.month(month)
    credit, register = analysis.network(month), analysis.register
    more: dict[str, object] = {"network": network or "hypergraph", "transmission": transmission}
    if borrower:
        if network == "hypergraph":
            raise InputError("A borrower shock runs on the bipartite network. Leave out --network.")
        levels = read_levels(borrower, credit.borrowers, register.borrower_names)
        cascade = shock_borrowers(credit, levels, model=how)
        more |= {"network": "bipartite", "borrowers": list(levels)}
    else:
        if top and by:
            levels = dict.fromkeys(chosen_rankings(analysis, [month], [by])[month][0].top(top), 1.0)
        else:
            levels = read_levels(lender or [], credit.lenders, register.lenders.names)
        if not levels:
            raise InputError(
                "The shock is empty. Pass --lender ID (such as {example}), --borrower ID, "
                "or --top K with --by METRIC.",
                example=credit.lenders[credit.credit.argmax()],
            )
        cascade = shock(credit, levels, model=how)
    more |= beside_shock(analysis, month, cascade, format, loss_rate=loss_rate, seed=seed)
    print_cascade(analysis, month, cascade, format, more=more)
