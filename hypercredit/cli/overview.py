"""`hypercredit overview`: who matters and why, as the Overview page opens."""

from typing import TYPE_CHECKING, Annotated

import typer

from core.loss_rate import LOSS_RATE
from hypercredit.cli.comparing import SinceOption
from hypercredit.cli.concentration import DefaultLossOption
from hypercredit.cli.options import FormatOption, LatestOption
from hypercredit.cli.output import print_table, print_text
from hypercredit.cli.source import with_analysis
from hypercredit.cli.terminal import printable, warn_all

if TYPE_CHECKING:
    from core.analysis import Analysis
    from dashboard.sections.overview import Answer


@with_analysis
def command(
    analysis: "Analysis",
    top: Annotated[
        int | None, typer.Option(min=1, metavar="K", help="The size of a top. By default 5.")
    ] = None,
    loss_rate: DefaultLossOption = LOSS_RATE,
    month: LatestOption = None,
    since: SinceOption = None,
    format: FormatOption = "table",
) -> None:
    """Say who matters and why: by harm, centrality and capital, with the firms that link them."""
    from core.questions.overview import overview
    from dashboard.sections.overview import answer_table, worded

    found = overview(analysis, month, top=top, since=since, loss_rate=loss_rate)
    answer = worded(analysis, found)
    if format == "table":
        print_text("\n".join(printable(line).replace("\n", " ") for line in _lines(answer)))
    else:
        warn_all(found.limits)
        print_table(answer_table(found, answer), format)


def _lines(answer: "Answer") -> list[str]:
    width = max(len(entry.name) for row in answer.rows for entry in row.entries)
    lines = [answer.sentence]
    for row in answer.rows:
        lines += ["", row.question]
        lines += [f"  {entry.name:{width}}  {entry.reason}" for entry in row.entries]
        lines += [f"  {row.note}"] if row.note else []
    return [*lines, "", *answer.cautions]
