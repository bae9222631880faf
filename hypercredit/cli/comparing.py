"""What the commands that compare two dates share."""

from typing import Annotated

import typer

from hypercredit.cli.terminal import warn, warn_of_shift

SinceOption = Annotated[
    str | None,
    typer.Option(
        "--since",
        metavar="YYYY-MM",
        help="The date to compare with, or 'year' for a year earlier. By default the one before.",
    ),
]
OneOrderOption = Annotated[
    bool, typer.Option("--one-order", help="Rank both dates at the later one's projection order.")
]


def warn_of_order(shift: object, one_order: bool) -> None:
    if not one_order:
        warn_of_shift(shift)
    elif shift:
        warn(shift, label="Note")
