"""Options that several commands share, besides those of the data."""

from typing import Annotated, Literal

import typer

from hypercredit.cli.output import Format

FormatOption = Annotated[
    Format, typer.Option("--format", help="CSV and JSON are UTF-8, at full precision.")
]
MonthOption = Annotated[
    str | None, typer.Option("--month", metavar="YYYY-MM", help="Only this month.")
]
NetworkOption = Annotated[
    Literal["hypergraph", "bipartite"],
    typer.Option("--network", help="What distress travels through."),
]
LatestOption = Annotated[
    str | None, typer.Option("--month", metavar="YYYY-MM", help="By default the latest.")
]
MetricOption = Annotated[str, typer.Option("--metric", metavar="NAME", help="The metric.")]
TopOption = Annotated[int, typer.Option("--top", min=1, metavar="K", help="The size of the top.")]
SeedOption = Annotated[int, typer.Option("--seed", min=0, help="The same seed, the same draws.")]
TransmissionOption = Annotated[
    float, typer.Option("--transmission", help="The share of distress passed on each round.")
]
ModelOption = Annotated[
    str, typer.Option("--model", metavar="NAME", help="The stress model, by default the paper's.")
]
LossRateOption = Annotated[
    float | None,
    typer.Option(
        "--loss-rate",
        metavar="RATE",
        help="Set losses against capital, if this share (0 to 1) of affected credit is lost.",
    ),
]
