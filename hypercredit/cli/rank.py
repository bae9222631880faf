"""`hypercredit rank`: every lender's score and rank."""

from typing import TYPE_CHECKING, Annotated

import typer

from hypercredit.cli.options import FormatOption, MonthOption
from hypercredit.cli.output import print_table
from hypercredit.cli.selection import chosen_months, chosen_rankings
from hypercredit.cli.source import with_analysis

if TYPE_CHECKING:
    from core.analysis import Analysis
    from core.centrality.ranking import Ranking

_COLUMNS = ["month", "metric", "lender", "score", "rank"]
_MORE_COLUMNS = ["name", "order", "iterations", "error", "eigenvalue_error", "note"]


@with_analysis
def command(
    analysis: "Analysis",
    month: MonthOption = None,
    metric: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Only this metric, such as BIP_degree. May be repeated."),
    ] = None,
    format: FormatOption = "table",
) -> None:
    """Rank the lenders by each metric."""
    import pandas as pd

    found = chosen_rankings(analysis, chosen_months(analysis, month), metric)
    rows = [row for one in found for ranking in found[one] for row in _rows(analysis, one, ranking)]
    table = pd.DataFrame(rows, columns=_COLUMNS + _MORE_COLUMNS).astype({"order": "Int64"})
    if format == "table":
        table = table.drop(columns="eigenvalue_error").assign(
            error=table.error.map("{:.0e}".format)
        )
        if not analysis.register.lenders.names:
            table = table.drop(columns="name")
    print_table(table, format)


def _rows(analysis: "Analysis", month: str, ranking: "Ranking") -> list[tuple[object, ...]]:
    notes = {lender: f"scores 0: {why}" for lender, why in ranking.excluded.items()}
    network = analysis.network(month)
    for lender, edge in ranking.thin_leads.items():
        owing, lending = network.behind(edge)
        notes[lender] = f"thin lead: the {len(lending)} lenders of {owing[0]} score alike"
    solver = (ranking.order, ranking.iterations, ranking.error, ranking.spread)
    name = analysis.register.lender_name
    lenders = ranking.top(len(ranking.lenders))
    scores, ranks = ranking.scores[ranking.listed].tolist(), ranking.ranks[ranking.listed].tolist()
    return [
        (month, ranking.metric, lender, score, rank, name(lender), *solver, notes.get(lender, ""))
        for lender, score, rank in zip(lenders, scores, ranks, strict=True)
    ]
