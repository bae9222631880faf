"""`hypercredit failures`: what each lender's failure, or each borrower's default, would do."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from core.errors import InputError
from hypercredit.cli.names import named
from hypercredit.cli.options import FormatOption, LatestOption, ModelOption, TransmissionOption
from hypercredit.cli.output import print_table
from hypercredit.cli.progress import working
from hypercredit.cli.source import with_analysis
from hypercredit.cli.terminal import warn, warn_all

if TYPE_CHECKING:
    from core.analysis import Analysis


@with_analysis
def command(
    analysis: "Analysis",
    by: Annotated[
        Literal["lender", "pair", "borrower"],
        typer.Option(help="Impact and vulnerability, the whole matrix, or borrowers' defaults."),
    ] = "lender",
    top: Annotated[
        int | None,
        typer.Option(min=1, help="Only this many: the largest lenders, or the worst borrowers."),
    ] = None,
    network: Annotated[
        Literal["hypergraph", "bipartite"] | None,
        typer.Option(help="What a lender's distress travels through. By default the hypergraph."),
    ] = None,
    transmission: TransmissionOption = 1.0,
    model: ModelOption = "debtrank",
    month: LatestOption = None,
    format: FormatOption = "table",
) -> None:
    """Fail each lender alone, or each borrower, and see who is hurt."""
    from core.questions.failures import defaults, failures
    from core.stress.model import find_model

    how = find_model(model, network or "hypergraph", transmission)
    month = analysis.month(month)
    if by == "borrower" and network == "hypergraph":
        raise InputError("A borrower shock runs on the bipartite network. Leave out --network.")
    with working("Shocking") as progress:
        if by == "borrower":
            worst = defaults(analysis, month, top or 20, model=how, progress=progress)
            table, limit, converged = worst.table, worst.limit, worst.table.converged.all()
            if analysis.register.borrower_names:
                table = table.assign(name=table.borrower.map(analysis.register.borrower_name))
        else:
            matrix = failures(
                analysis,
                month,
                model=how,
                most=top,
                progress=progress,
            )
            table = matrix.pairs() if by == "pair" else matrix.to_frame()
            limit, converged = matrix.limit, matrix.converged.all()
    warn_all([limit])
    if not converged:
        warn("Some shocks were still spreading at the last round: their figures are lower bounds.")
    print_table(named(analysis, month, table), format)
