"""The printed result of one shock."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from core.errors import listing
from hypercredit.cli.output import Format, amount_text, print_json, print_table, print_text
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
    levels: Mapping[str, float] | None = None,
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
    lines = summary(analysis, month, cascade, levels, more)
    print_text("\n".join([*lines, "", "Hardest hit:"]))
    print_table(lenders.head(_HARDEST_HIT).drop(columns="month"), format)


def summary(
    analysis: "Analysis",
    month: str,
    cascade: "Cascade",
    levels: Mapping[str, float] | None,
    more: Mapping[str, object],
) -> list[str]:
    """The impacts for people. Given the shock's ``levels``, also what they owe to the rate."""
    from core.questions.paths import EARLY_ROUNDS, early_total, runs_away, total_at

    network, rate = analysis.network(month), cascade.model.transmission
    shares = {"direct": cascade.direct, "amplified": cascade.amplified, "total": cascade.total}
    benchmark = cascade.model.size_benchmark(cascade.direct)
    excess = cascade.amplified - benchmark
    lines = [f"{month}, after {cascade.rounds:,} rounds"]
    lines += [
        f"{name:<10}{share:>8.2%}  {amount_text(share * float(network.credit.sum())):>24}"
        for name, share in shares.items()
    ]
    lines += [f"Size alone would amplify {benchmark:.2%}; the excess is {excess:+.2%}."]
    if levels and rate == 1:
        half = total_at(network, cascade, levels, 0.5)
        lines += [f"This assumes that all distress is passed on. At half, the total is {half:.2%}."]
    if runs_away(cascade):
        lines += [
            f"The total is {cascade.total / cascade.direct:,.0f} times the shock only because "
            f"{rate:.0%} of distress is passed on, round after round. After {EARLY_ROUNDS} rounds "
            f"it is {100 * early_total(network, cascade):.2g}%."
        ]
    return lines + [printable(f"{name}: {value}") for name, value in more.items()]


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
    from core.questions.capital import month_capital
    from core.stress.capital import capital_losses
    from core.stress.peers import size_check

    network, register = analysis.network(month), analysis.register
    losses = None
    if loss_rate is not None:
        losses = capital_losses(network, cascade, month_capital(analysis, month), loss_rate)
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
            lines["note"] = (
                "that counts distress as if it were default. For capital against requirements, "
                "use: hypercredit losses"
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
