"""The printed result of one shock."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from cli.output import Format, print_json, print_table, print_text
from cli.terminal import printable, warn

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
    transmission: float = 1.0,
    more: Mapping[str, object],
) -> None:
    """JSON is one object, with ``more`` in it. CSV is one row a lender, each with the totals."""
    import pandas as pd

    from core.stress.size_benchmark import size_benchmark

    if cascade.warning:
        warn(cascade.warning)
    network = analysis.network(month)
    credit = float(network.credit.sum())
    benchmark = size_benchmark(cascade.direct, transmission)
    shares = {"direct": cascade.direct, "amplified": cascade.amplified, "total": cascade.total}
    totals = {**shares, "rounds": cascade.rounds, "converged": cascade.converged}
    size = {"size_benchmark": benchmark, "excess": cascade.amplified - benchmark}
    if format == "json":
        shocked = {"month": month, "lenders": list(cascade.lenders)}
        print_json(
            shocked | totals | {"distress": cascade.distress, "credit": credit} | size | {**more}
        )
        return
    lenders = pd.DataFrame(
        {
            "month": month,
            "lender": network.lenders,
            "name": map(analysis.register.lender_name, network.lenders),
            "shock": cascade.history[0],
            "distress": cascade.history[-1],
            "credit_affected": cascade.history[-1] * network.credit,
        }
    ).sort_values("credit_affected", ascending=False, kind="stable")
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
    print_table(shown, format, shares=["shock", "distress"])
