"""`hypercredit verdict`: whether the paper's result holds on these data."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from hypercredit.cli.options import FormatOption, NetworkOption, TopOption
from hypercredit.cli.output import print_json, print_table, print_text
from hypercredit.cli.progress import working
from hypercredit.cli.selection import chosen_months, chosen_rankings
from hypercredit.cli.source import with_analysis
from hypercredit.cli.terminal import warn

if TYPE_CHECKING:
    from core.analysis import Analysis

_AVERAGED = ["direct", "amplified", "total", "size_benchmark", "excess"]


@with_analysis
def command(
    analysis: "Analysis",
    top: TopOption = 5,
    network: NetworkOption = "hypergraph",
    per: Annotated[
        Literal["metric", "top"],
        typer.Option(help="Each metric's means, or the verdict for each size of the top."),
    ] = "metric",
    format: FormatOption = "table",
) -> None:
    """Test the paper's result: that the adjusted metrics' top lenders amplify most."""
    from core.questions.verdict import compared_tops, lead_by_top, verdict
    from core.stress.model import DebtRank

    with working("Ranking every month") as progress:
        found = verdict(analysis, top=top, channel=network, progress=progress)
    chosen_rankings(analysis, chosen_months(analysis, None))
    if per == "top":
        with working("Trying each size of the top") as progress:
            tops = compared_tops(analysis, top)
            leads_by_top = lead_by_top(analysis, tops, model=DebtRank(network), progress=progress)
        print_table(leads_by_top, format)
        return
    counted = found.table[~found.table.month.isin(found.left_out)] if found.months else found.table
    means = counted.groupby("metric", sort=False)[_AVERAGED].mean().reset_index()
    if format == "json":
        counts = {"months": found.months, "ahead": found.ahead, "level": found.level}
        leads = {"lead": found.lead, "excess_lead": found.excess_lead}
        words = {"outcome": found.outcome, "sentence": str(found.sentence)}
        limits: dict[str, object] = {
            "top": top,
            "credit_share": found.held,
            "left_out": found.left_out,
        }
        limits["equal_scores"] = found.flat
        print_json({**words, **counts, **leads, **limits, "means": means.to_dict("records")})
        return
    if format == "table":
        print_text(f"{found.sentence} For other sizes, pass --per top.\n\nMeans over the months:")
    else:
        warn(found.sentence, label="Note")
    print_table(means, format)
