"""`hypercredit losses`: a scenario's losses against each lender's capital."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from core.errors import InputError, listing
from core.loss_rate import LOSS_RATE
from hypercredit.cli.names import read_levels
from hypercredit.cli.options import FormatOption, LatestOption
from hypercredit.cli.output import amount_text, print_rows, print_table, print_text
from hypercredit.cli.progress import working
from hypercredit.cli.records import records
from hypercredit.cli.source import open_analysis, with_source
from hypercredit.cli.terminal import printable, warn, warn_all

if TYPE_CHECKING:
    import pandas as pd

    from core.analysis import Analysis
    from core.data.source import Source
    from core.supervision.losses import Losses

Per = Literal["lender", "loan", "sector", "claim", "round", "month", "breach"]
_SHARE = "and the share of it that defaults, by default 1. Repeat."


@with_source()
def command(
    source: "Source",
    borrower: Annotated[
        list[str] | None, typer.Option(metavar="ID[=SHARE]", help=f"A firm or group, {_SHARE}")
    ] = None,
    sector: Annotated[
        list[str] | None, typer.Option(metavar="NAME[=SHARE]", help=f"A sector, {_SHARE}")
    ] = None,
    grade: Annotated[
        list[str] | None, typer.Option(metavar="G[=SHARE]", help=f"A grade, {_SHARE}")
    ] = None,
    largest: Annotated[
        int, typer.Option(min=0, metavar="N", help="Each lender's N largest borrowers default.")
    ] = 0,
    rates: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="A table of rate and any of lender, borrower, sector, grade."
        ),
    ] = None,
    lender: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ID[=SHARE]", help="A lender that loses this share of its capital. Repeat."
        ),
    ] = None,
    loss_rate: Annotated[
        float, typer.Option(metavar="RATE", help="The share of a defaulted loan that is lost.")
    ] = LOSS_RATE,
    second_round: Annotated[
        Literal["none", "cascade", "debtrank"],
        typer.Option(help="Pass losses along interbank claims: from failed lenders, or from all."),
    ] = "none",
    interbank_loss_rate: Annotated[
        float, typer.Option(metavar="RATE", help="The share lost of a claim on a failed lender.")
    ] = 1.0,
    per: Annotated[
        Per, typer.Option(help="What a row is about. A breach is the scenario in reverse.")
    ] = "lender",
    month: LatestOption = None,
    format: FormatOption = "table",
) -> None:
    """Set a scenario's losses against each lender's capital and its requirement."""
    from core.questions.losses import losses
    from core.supervision.rate_file import read_rates
    from core.supervision.scenario import LossScenario

    table = read_rates(rates, source.options) if rates else None
    analysis = open_analysis(source)
    book, register = analysis.book(analysis.month(month)), analysis.register
    scenario = LossScenario(
        borrowers=read_levels(borrower or [], book.borrowers, register.borrower_names),
        sectors=read_levels(sector or [], book.sectors, {}),
        grades=read_levels(grade or [], (), {}),  # type: ignore[arg-type]
        lenders=read_levels(lender or [], book.lenders, register.lenders.names),
        largest=largest,
        rates=table,
        loss_rate=loss_rate,
        second_round=second_round,
        interbank_loss_rate=interbank_loss_rate,
    )
    if scenario.is_empty:
        raise InputError(
            "The scenario is empty. Pass --largest 3, or any of --borrower, --sector, --grade, "
            "--lender and --rates."
        )
    found = losses(analysis, scenario, book.month)
    warn_all([*found.warnings, _untested(analysis, found)])
    rows = _rows(analysis, found, per)
    if per != "month":
        rows = records(analysis, book.month, rows)
    if format != "table":
        print_table(rows, format)
        return
    from dashboard.language import use_units

    with use_units(register):
        print_text(printable("\n".join([*_in_words(analysis, found), ""])))
        filled = rows.dropna(axis="columns", how="all") if len(rows) else rows
        print_rows(filled, format, most=len(rows) if per == "month" else 30)


def _rows(analysis: "Analysis", found: "Losses", per: Per) -> "pd.DataFrame":
    import pandas as pd

    from core.questions.losses import breaking_point, losses_by_month
    from core.supervision.losses import claim_losses, loan_losses, round_table, sector_losses

    book, scenario = analysis.book(found.month), found.scenario
    match per:
        case "lender":
            return found.worst_first()
        case "loan":
            return loan_losses(book, scenario)
        case "sector":
            book.need_sectors()
            return sector_losses(loan_losses(book, scenario))
        case "claim" | "round":
            if scenario.second_round == "none":
                warn("No loss passes between lenders without --second-round.")
            return (claim_losses if per == "claim" else round_table)(book, found)
        case "month":
            with working("Running every month") as progress:
                return losses_by_month(analysis, scenario, book.month, progress=progress)
        case "breach":
            point = breaking_point(analysis, scenario, book.month)
            breaches = [
                (breach.lender, varied, breach.value, attainable)
                for varied, breach, attainable in (
                    ("multiple", point.multiple, point.attainable),
                    ("loss_rate", point.loss_rate, True),
                )
                if breach
            ]
            return pd.DataFrame(breaches, columns=["lender", "varied", "value", "attainable"])


def _untested(analysis: "Analysis", found: "Losses") -> str | None:
    if not found.has_capital:
        return (
            f"No lender has a capital figure for {found.month} or earlier, so losses are shown "
            "only as a share of each book. Pass --lenders FILE, a table with the columns lender, "
            "capital, and rwa or required."
        )
    names = [analysis.register.lender_name(one) for one in found.without_capital]
    if not names:
        return None
    return f"Not tested, for lack of a capital figure ({len(names)}): {listing(names, 6)}."


def _in_words(analysis: "Analysis", found: "Losses") -> Iterator[str]:
    from core.questions.losses import breaking_point
    from core.supervision.losses import LEFT_OUT, NO_REQUIREMENT

    name = analysis.register.lender_name
    yield f"{found.month}: the lenders lose {amount_text(found.loss)}."
    if found.share_of_capital > 0:
        yield f"Those tested lose {found.share_of_capital:.2%} of their capital."
    if not found.has_capital:
        return
    yield f"Capital needed: {amount_text(found.shortfall)}"
    if found.earlier_shortfall:
        yield f"Of that, missing before the scenario: {amount_text(found.earlier_shortfall)}"
    for label, lenders in (("Below their requirement", found.below), ("Failed", found.failed)):
        yield f"{label} ({len(lenders)}): {listing(map(name, lenders), 6) or 'none'}"
    point = breaking_point(analysis, found.scenario, found.month)
    if first := point.multiple:
        beyond = "" if point.attainable else ", which is more than the loans hit are worth"
        yield f"First to fall: {name(first.lender)}, at {first.value:.3g} × this scenario{beyond}"
    if first := point.loss_rate:
        yield f"First as the loss rate rises: {name(first.lender)}, at {first.value:.1%}"
    if not found.has_requirements:
        yield str(NO_REQUIREMENT)
    yield str(LEFT_OUT)
