"""The printed result of one shock."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from core.errors import listing
from hypercredit.cli.output import Format, print_json, print_table, print_text
from hypercredit.cli.terminal import printable, warn

if TYPE_CHECKING:
    from core.analysis import Analysis
    from core.stress.debtrank import Cascade

_HARDEST_HIT = 15


def print_cascade(
    analysis: "Analysis",
    month: str,
    cascade: "Cascade",
    format: Format,
    *,
    more: Mapping[str, object],
) -> None:
    """JSON is one object, with ``more`` in it. CSV is one row a lender, each with the totals."""
    import pandas as pd

    from core.stress.debtrank import distress_table

    if cascade.warning:
        warn(cascade.warning)
    network = analysis.network(month)
    credit = float(network.credit.sum())
    benchmark = cascade.model.size_benchmark(cascade.direct)
    shares = {"direct": cascade.direct, "amplified": cascade.amplified, "total": cascade.total}
    totals = {**shares, "rounds": cascade.rounds, "converged": cascade.converged}
    size = {"size_benchmark": benchmark, "excess": cascade.amplified - benchmark}
    if format == "json":
        shocked = {"month": month, "lenders": list(cascade.lenders)}
        print_json(
            shocked | totals | {"distress": cascade.distress, "credit": credit} | size | {**more}
        )
        return
    lenders = distress_table(network, cascade).drop(columns="credit")
    lenders.insert(0, "month", month)
    lenders.insert(2, "name", lenders.lender.map(analysis.register.lender_name))
    if format == "csv":
        single = {name: value for name, value in more.items() if not isinstance(value, list | dict)}
        print_table(lenders.join(pd.DataFrame(totals | size | single, lenders.index)), format)
        return
    lines = [f"{month}, after {cascade.rounds:,} rounds"]
    lines += [
        f"{name:<10}{share:>8.2%}  {share * credit:>24,.0f}" for name, share in shares.items()
    ]
    lines += [f"Size alone would amplify {benchmark:.2%}; the excess is {size['excess']:+.2%}."]
    lines += [printable(f"{name}: {value}") for name, value in more.items()]
    print_text("\n".join([*lines, "", "Hardest hit:"]))
    shown = lenders.head(_HARDEST_HIT).drop(columns="month")
    print_table(shown, format)


def beside_shock(
    analysis: "Analysis",
    month: str,
    cascade: "Cascade",
    format: Format,
    *,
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
    check = size_check(network, cascade, seed=seed)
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
