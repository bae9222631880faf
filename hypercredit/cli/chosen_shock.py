"""The options that choose a shock, which `shock` and `paths` share."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from core.errors import InputError
from hypercredit.cli.names import read_levels
from hypercredit.cli.selection import chosen_rankings

if TYPE_CHECKING:
    from core.analysis import Analysis
    from core.stress.debtrank import Cascade
    from core.supervision.matching import Directory

Lenders = Annotated[
    list[str] | None,
    typer.Option(metavar="ID[=LEVEL]", help="A lender, and its distress from 0 to 1. Repeat."),
]
Top = Annotated[
    int | None, typer.Option(min=1, metavar="K", help="Fail the top K lenders of --by.")
]
By = Annotated[str | None, typer.Option(metavar="METRIC", help="The metric for --top.")]
Borrowers = Annotated[
    list[str] | None,
    typer.Option(metavar="ID[=LEVEL]", help="A borrower, and its distress. Repeat."),
]
Network = Annotated[
    Literal["hypergraph", "bipartite"] | None,
    typer.Option(help="What distress travels through. By default the hypergraph."),
]


def run_shock(
    analysis: "Analysis",
    month: str,
    lender: Lenders,
    top: Top,
    by: By,
    borrower: Borrowers,
    network: Network,
    transmission: float,
    model: str,
) -> tuple["Cascade", dict[str, float]]:
    """The cascade, and the level of each lender or borrower that was shocked."""
    from core.stress.debtrank import shock, shock_borrowers
    from core.stress.model import find_model
    from core.supervision.matching import Directory

    how = find_model(model, network or "hypergraph", transmission)
    if sum([bool(lender), bool(borrower), top is not None or by is not None]) > 1:
        raise InputError("Choose one kind of shock: --lender, --borrower, or --top with --by.")
    if (top is None) != (by is None):
        raise InputError("--top and --by go together, as in --top 5 --by HIP_HE_uplift_adj.")
    credit, register = analysis.network(month), analysis.register
    if borrower:
        if network == "hypergraph":
            raise InputError("A borrower shock runs on the bipartite network. Leave out --network.")
        levels = read_levels(borrower, credit.borrowers, register.borrower_names)
        _refuse_unknown(
            Directory(
                "borrower",
                month,
                credit.borrowers,
                register.borrower_names,
                register.borrower_groups,
            ),
            levels,
        )
        return shock_borrowers(credit, levels, model=how), levels
    if top and by:
        levels = dict.fromkeys(chosen_rankings(analysis, [month], [by])[month][0].top(top), 1.0)
    else:
        levels = read_levels(lender or [], credit.lenders, register.lenders.names)
        _refuse_unknown(
            Directory("lender", month, credit.lenders, register.lenders.names, {}), levels
        )
    if not levels:
        raise InputError(
            "The shock is empty. Pass --lender ID (such as {example}), --borrower ID, "
            "or --top K with --by METRIC.",
            example=credit.lenders[credit.credit.argmax()],
        )
    return shock(credit, levels, model=how), levels


def _refuse_unknown(directory: "Directory", levels: dict[str, float]) -> None:
    """The network itself could only offer codes in place of a misspelt name."""
    known = set(directory.known)
    for one in levels:
        if one not in known:
            raise directory.refusal(one)
