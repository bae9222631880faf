"""`hypercredit worst`: the lenders whose joint failure would do the most harm."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from hypercredit.cli.cascade import beside_shock, print_cascade
from hypercredit.cli.options import (
    FormatOption,
    LatestOption,
    LossRateOption,
    ModelOption,
    NetworkOption,
    SeedOption,
    TransmissionOption,
)
from hypercredit.cli.progress import working
from hypercredit.cli.source import with_analysis

if TYPE_CHECKING:
    from core.analysis import Analysis


@with_analysis
def command(
    analysis: "Analysis",
    size: Annotated[int, typer.Option(metavar="K", help="How many lenders fail.")] = 5,
    objective: Annotated[
        Literal["total", "amplified"], typer.Option(help="Which impact to make largest.")
    ] = "total",
    exhaustive: Annotated[
        bool, typer.Option("--exhaustive", help="Prove the answer, trying up to 5 million sets.")
    ] = False,
    network: NetworkOption = "hypergraph",
    transmission: TransmissionOption = 1.0,
    model: ModelOption = "debtrank",
    loss_rate: LossRateOption = None,
    seed: SeedOption = 0,
    month: LatestOption = None,
    format: FormatOption = "table",
) -> None:
    """Search for the set of lenders whose failure has the largest impact."""
    from core.questions.worst import worst
    from core.stress.model import find_model

    how = find_model(model, network, transmission)
    month = analysis.month(month)
    with working("Searching") as progress:
        found = worst(
            analysis,
            month,
            size,
            objective,
            model=how,
            exhaustive=exhaustive,
            progress=progress,
        )
    more: dict[str, object] = {"objective": objective, "search": str(found.label)}
    if format == "table":
        more["fail"] = ", ".join(map(analysis.register.lender_name, found.cascade.lenders))
    else:
        more |= {"exhaustive": found.exhaustive, "sets_tried": found.tried}
    more |= {"network": network, "transmission": transmission}
    more |= beside_shock(analysis, month, found.cascade, format, loss_rate=loss_rate, seed=seed)
    print_cascade(analysis, month, found.cascade, format, more=more)
