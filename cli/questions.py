"""Options and output that the commands of the follow-up questions share."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated

import typer

from cli.output import Format
from cli.terminal import warn
from core.errors import Message, listing

if TYPE_CHECKING:
    import pandas as pd

    from core.analysis import Analysis
    from core.stress.debtrank import Cascade, Channel

DEFAULT_METRIC = "HIP_HE_upproj_adj"

LatestOption = Annotated[
    str | None, typer.Option("--month", metavar="YYYY-MM", help="By default the latest.")
]
MetricOption = Annotated[str, typer.Option("--metric", metavar="NAME", help="The metric.")]
TopOption = Annotated[int, typer.Option("--top", min=1, metavar="K", help="The size of the top.")]
SeedOption = Annotated[int, typer.Option("--seed", min=0, help="The same seed, the same draws.")]
TransmissionOption = Annotated[
    float, typer.Option("--transmission", help="The share of distress passed on each round.")
]
LossRateOption = Annotated[
    float | None,
    typer.Option(
        "--loss-rate",
        metavar="RATE",
        help="Set losses against capital, if this share (0 to 1) of affected credit is lost.",
    ),
]


def identifier(analysis: "Analysis", month: str, text: str) -> str:
    """A lender's identifier, given that or a name that no other lender of the month has."""
    known = analysis.network(month).lenders
    named = [lender for lender in known if analysis.register.lender_name(lender) == text]
    return named[0] if text not in known and len(named) == 1 else text


def named(analysis: "Analysis", month: str, table: "pd.DataFrame") -> "pd.DataFrame":
    """Put the month first and, where lenders have names, their names last."""
    table = table.assign(month=month)[["month", *table.columns]]
    if analysis.register.lenders.names and "lender" in table:
        return table.assign(name=table.lender.map(analysis.register.lender_name))
    return table


def warn_all(warnings: Iterable[Message | None]) -> None:
    for warning in filter(None, warnings):
        warn(warning)


def beside_shock(
    analysis: "Analysis",
    month: str,
    cascade: "Cascade",
    format: Format,
    *,
    channel: "Channel" = "hypergraph",
    transmission: float = 1.0,
    loss_rate: float | None = None,
    seed: int = 0,
) -> dict[str, object]:
    """A shock's percentile and its cost in capital, to be printed with it."""
    from core.stress.capital import capital_losses
    from core.stress.peers import size_check

    network, register = analysis.network(month), analysis.register
    losses = None
    if loss_rate is not None:
        losses = capital_losses(network, cascade, register.lenders.capital, loss_rate)
        if losses.without:
            count, which = len(losses.without), listing(losses.without, most=6)
            warn(f"Left out of the capital test for lack of a capital figure ({count}): {which}.")
    check = size_check(network, cascade, channel=channel, transmission=transmission, seed=seed)
    if format == "table":
        lines: dict[str, object] = {
            "percentile": check.limit
            or f"its excess is above that of {check.percentile:.0%} of {len(check.peers)} random "
            "sets with about the same direct share"
        }
        if losses:
            worst = losses.table[losses.table.breach]
            breaches = [
                f"{register.lender_name(lender)} ({share:.0%})"
                for lender, share in zip(worst.lender, worst.loss_to_capital, strict=True)
            ]
            lines[f"losses above capital at a loss rate of {loss_rate:.0%}"] = (
                listing(breaches, most=30) or "none"
            )
        return lines
    more: dict[str, object] = {
        "percentile": check.percentile,
        "random_sets": len(check.peers),
        "seed": seed,
    }
    if losses:
        more |= {
            "loss_rate": loss_rate,
            "loss_to_capital": dict(
                zip(losses.table.lender, losses.table.loss_to_capital.tolist(), strict=True)
            ),
            "breaches": list(losses.breaches),
            "without_capital": list(losses.without),
        }
    return more
