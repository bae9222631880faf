"""The data, analysis and reading options that commands share."""

import inspect
from collections.abc import Callable, Collection, Iterator
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hypercredit.cli.progress import reading_progress
from hypercredit.cli.reading import READING_OPTIONS, take_read_options
from hypercredit.cli.terminal import warn

if TYPE_CHECKING:
    from core.analysis import Analysis
    from core.data.source import Source

Command = Callable[..., None]

# Help panel -> parameter -> its type, its placeholder and its help.
_OPTIONS: dict[str, dict[str, tuple[Any, str | None, str]]] = {
    "Data": {
        "data": (
            str,
            "SOURCE",
            "A file, a folder of files, a workspace, or a SQLAlchemy URL with --table. "
            "Without it, the synthetic demo.",
        ),
        "table": (str, "NAME", "The database's table or view, as NAME or SCHEMA.NAME."),
    },
    "Analysis": {
        "min_debt": (float, "AMOUNT", "Keep the borrowers whose total debt exceeds this."),
        "cpi": (Path, "FILE", "A price index, to put amounts and --min-debt in constant prices."),
        "base_month": (str, "YYYY-MM", "The month of those prices. By default the latest."),
        "uplift_order": (int, "M", "By default the smallest that covers 80% of every month."),
        "projection_order": (int, "P", "By default the month's most common hyperedge size."),
    },
    "Beside the loans": {
        "lenders": (
            Path,
            "FILE",
            "A table of lender and any of name, type, group, month, capital, rwa, required, score.",
        ),
        "borrowers": (Path, "FILE", "A table of borrower and any of name, sector, group."),
        "interbank": (Path, "FILE", "Claims between lenders: month, lender, borrower, amount."),
        "currency": (str, "CODE", "The amounts' currency, such as EUR."),
        "scale": (float, "N", "What one unit of the amounts is worth, such as 1e6. For display."),
        "required_ratio": (
            float,
            "SHARE",
            "Capital required for each unit of rwa, where a lender has no figure. By default 0.08.",
        ),
        "non_performing_from": (int, "GRADE", "The first non-performing grade. By default 3."),
    },
    **READING_OPTIONS,
}


def with_source(
    *, environment: bool = False, without: Collection[str] = ()
) -> Callable[[Command], Command]:
    """Add the shared options to a command, and pass them as its first argument, a ``Source``.

    With ``environment``, each is also read from its ``HYPERCREDIT_…`` variable.
    """
    shared = [one for one in _parameters(environment) if one.name not in without]

    def decorate(command: Command) -> Command:
        @wraps(command)
        def run(**values: Any) -> None:
            command(_source({one.name: values.pop(one.name) for one in shared}), **values)

        # The first annotation stays unread, so a command need not import its type at start-up.
        own = list(inspect.signature(command).parameters.values())[1:]
        parameters = [one.replace(kind=one.KEYWORD_ONLY) for one in own] + shared
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {one.name: one.annotation for one in parameters}
        return run

    return decorate


def with_analysis(command: Command) -> Command:
    """As :func:`with_source`, but open the data and pass an ``Analysis``."""

    @wraps(command)
    def run(source: "Source", **values: Any) -> None:
        analysis = open_analysis(source)
        if values.get("format") != "table":
            command(analysis, **values)
            return
        # Only people read amounts in their currency, and Babel takes a moment to import.
        from dashboard.language import use_units

        with use_units(analysis.register):
            command(analysis, **values)

    return with_source()(run)


def open_analysis(source: "Source") -> "Analysis":
    """Open the data, with a progress bar if that is slow, and print its warnings."""
    from core.analysis import Analysis

    with reading_progress() as progress:
        register = source.open(progress)
    if register.synthetic:
        warn("These figures come from the synthetic demo. Pass --data for your own.", label="Note")
    for warning in register.warnings:
        warn(warning)
    return Analysis(register)


def _parameters(environment: bool) -> Iterator[inspect.Parameter]:
    for panel, options in _OPTIONS.items():
        for name, (kind, placeholder, text) in options.items():
            option = typer.Option(
                "--" + name.replace("_", "-"),
                metavar=placeholder,
                help=text,
                rich_help_panel=panel,
                show_default=False,
                envvar=f"HYPERCREDIT_{name.upper()}" if environment else None,
            )
            yield inspect.Parameter(
                name,
                inspect.Parameter.KEYWORD_ONLY,
                default=False if kind is bool else None,
                annotation=Annotated[kind if kind is bool else kind | None, option],
            )


def _source(values: dict[str, Any]) -> "Source":
    from core.data.source import Source

    return Source(options=take_read_options(values), **values)
