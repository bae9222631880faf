"""`hypercredit rank`: every lender's score and rank."""

from typing import TYPE_CHECKING, Annotated

import typer

from hypercredit.cli.options import FormatOption, MonthOption
from hypercredit.cli.output import print_table
from hypercredit.cli.selection import chosen_months, chosen_rankings
from hypercredit.cli.source import open_analysis, with_source

if TYPE_CHECKING:
    import pandas as pd

    from core.analysis import Analysis
    from core.centrality.ranking import Ranking
    from core.data.source import Source

_COLUMNS = ["month", "metric", "lender", "score", "rank"]
_MORE_COLUMNS = ["name", "order", "iterations", "error", "eigenvalue_error", "note"]


@with_source()
def command(
    source: "Source",
    month: MonthOption = None,
    metric: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Only this metric, such as BIP_degree. May be repeated."),
    ] = None,
    format: FormatOption = "table",
) -> None:
    """Rank the lenders by each metric."""
    # No amount is worded here, so the currencies, which are slow to load, are not needed.
    analysis = open_analysis(source)
    found = chosen_rankings(analysis, chosen_months(analysis, month), metric)
    table = _table(analysis, [(one, ranking) for one in found for ranking in found[one]])
    if format == "table":
        errors = table.error.astype("category").map("{:.0e}".format).astype("str")
        table = table.drop(columns="eigenvalue_error").assign(error=errors)
        if not analysis.register.lenders.names:
            table = table.drop(columns="name")
    print_table(table, format)


def _table(analysis: "Analysis", rankings: list[tuple[str, "Ranking"]]) -> "pd.DataFrame":
    import numpy as np
    import pandas as pd

    each = pd.DataFrame(
        [
            (month, one.metric, one.order, one.iterations, one.error, one.spread)
            for month, one in rankings
        ],
        columns=["month", "metric", "order", "iterations", "error", "eigenvalue_error"],
    ).astype({"order": "Int64"})
    lenders: list[str] = []
    notes: list[str] = []
    for month, ranking in rankings:
        listed, noted = ranking.top(len(ranking.lenders)), _notes(analysis, month, ranking)
        lenders += listed
        notes += [noted.get(lender, "") for lender in listed]
    table = each.take(np.arange(len(each)).repeat([len(one.lenders) for _, one in rankings]))
    return table.reset_index(drop=True).assign(
        lender=lenders,
        score=np.concatenate([one.scores[one.listed] for _, one in rankings]),
        rank=np.concatenate([one.ranks[one.listed] for _, one in rankings]),
        name=list(map(analysis.register.lender_name, lenders)),
        note=notes,
    )[_COLUMNS + _MORE_COLUMNS]


def _notes(analysis: "Analysis", month: str, ranking: "Ranking") -> dict[str, str]:
    notes = {lender: f"scores 0: {why}" for lender, why in ranking.excluded.items()}
    behind = {edge: analysis.network(month).behind(edge) for edge in {*ranking.thin_leads.values()}}
    for lender, edge in ranking.thin_leads.items():
        owing, lending = behind[edge]
        notes[lender] = f"thin lead: the {len(lending)} lenders of {owing[0]} score alike"
    return notes
