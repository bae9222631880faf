"""``hypercredit workspace``: see a workspace's history, take things back, and check its files."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hypercredit.cli.options import FormatOption
from hypercredit.cli.output import print_table, print_text
from hypercredit.cli.terminal import printable, warn

if TYPE_CHECKING:
    from core.data.workspace.manifest import Change

command = typer.Typer(
    help="See a workspace's history, undo mistakes, and check its files.", no_args_is_help=True
)

Workspace = Annotated[
    Path, typer.Argument(metavar="WORKSPACE", help="Its folder.", show_default=False)
]


class TableKind(StrEnum):
    lenders = "lenders"
    borrowers = "borrowers"
    interbank = "interbank"
    prices = "prices"


@command.command()
def history(workspace: Workspace, format: FormatOption = "table") -> None:
    """List every change: when, by whom, from what file, and whether its state is still kept."""
    import pandas as pd

    from core.data.workspace import history as past

    held = past.history(workspace)
    rows = [
        {
            "change": one.number,
            "time": one.time,
            "user": one.user,
            "action": one.action,
            "files": ", ".join(one.files),
            "what": what_changed(one),
            "state": "present"
            if one is held.changes[-1]
            else "kept"
            if one.number in held.states
            else "gone",
        }
        for one in held.changes
    ]
    print_table(pd.DataFrame(rows), format)


@command.command()
def remove(
    workspace: Workspace,
    month: Annotated[
        list[str] | None, typer.Option(metavar="YYYY-MM", help="A month of loans. Repeatable.")
    ] = None,
    table: Annotated[
        list[TableKind] | None, typer.Option(help="A table beside the loans. Repeatable.")
    ] = None,
) -> None:
    """Take out months or tables. Until a purge, this can be undone."""
    from core.data.workspace import revision

    _report(workspace, revision.remove(workspace, month or [], [one.value for one in table or []]))


@command.command()
def undo(
    workspace: Workspace,
    to: Annotated[
        int | None,
        typer.Option(
            metavar="CHANGE",
            help="Return to the state after this change of the history. It can reverse an undo.",
        ),
    ] = None,
) -> None:
    """Take back the latest change. Run it again to go further back."""
    from core.data.workspace import history as past

    _report(workspace, past.undo(workspace, to=to))


@command.command()
def purge(workspace: Workspace) -> None:
    """Delete all earlier states for good, and with them whatever was removed or replaced."""
    from core.data.workspace import history as past

    _report(workspace, past.purge(workspace))


@command.command()
def keep(
    workspace: Workspace,
    states: Annotated[int, typer.Argument(metavar="STATES", help="10 in a new workspace.")],
) -> None:
    """Set how many earlier states are kept. Older ones are deleted."""
    from core.data.workspace import history as past

    _report(workspace, past.keep_states(workspace, states))


@command.command()
def check(workspace: Workspace) -> None:
    """Hold every file against its checksum. The exit status is 1 if any is damaged."""
    from core.data.workspace.history import check_workspace
    from core.data.workspace.manifest import read_manifest
    from core.data.workspace.store import damaged_parts

    check_workspace(workspace)
    faults, held = damaged_parts(workspace), read_manifest(workspace)
    for fault in faults.values():
        warn(fault, label="Error")
    sound = len(held.parts) - len(faults)
    print_text(printable(f"{workspace}: {sound} of {len(held.parts)} files are sound."))
    raise typer.Exit(int(bool(faults)))


def what_changed(change: "Change") -> str:
    from core.data.workspace.wording import describe

    return "; ".join(map(str, describe(change)))


def _report(workspace: Path, change: "Change") -> None:
    from core.data.workspace import history as past

    print_text(printable(f"{workspace}: {what_changed(change) or 'done'}."))
    if (change.removed or change.dropped) and past.history(workspace).states:
        warn(
            "What was taken out stays on disk, so that this can be undone. To delete it for good, "
            "run: hypercredit workspace purge",
            label="Note",
        )
