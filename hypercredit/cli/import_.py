"""``hypercredit import``: add months to a workspace, and account for every row."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from core.errors import InputError
from hypercredit.cli.output import print_text
from hypercredit.cli.progress import reading_progress
from hypercredit.cli.source import with_source
from hypercredit.cli.terminal import printable, warn
from hypercredit.cli.workspace import what_changed

if TYPE_CHECKING:
    from core.data.model.account import Account, Rows
    from core.data.source import Source

_SIDE_TABLES: dict[str | None, tuple[str, str]] = {
    "lenders": ("a lender table", "--lenders"),
    "borrowers": ("a borrower table", "--borrowers"),
    "interbank": ("interbank claims", "--interbank"),
    "prices": ("a price index", "--cpi"),
}


@with_source(without={"data"})
def command(
    source: "Source",
    *,
    files: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="FILE...",
            help="Files, folders or a SQLAlchemy URL. With none, only settings and tables change.",
            show_default=False,
        ),
    ] = None,
    into: Annotated[
        Path, typer.Option("--into", metavar="WORKSPACE", help="A folder, created if need be.")
    ],
    replace: Annotated[
        bool, typer.Option("--replace", help="Overwrite months that the workspace already holds.")
    ] = False,
) -> None:
    """Add months to a workspace. Options and the tables beside the loans are stored too."""
    if all(file.lower().endswith((".txt", ".7z")) for file in files or []):
        _spare_pandas()
    from core.data.importing import import_sources

    try:
        with reading_progress() as progress:
            done = import_sources(files or [], into, source, replacing=replace, progress=progress)
    except InputError as error:
        _refuse_side_table(files or [], into, source, error)
        raise
    for account in done.accounts:
        print_text(_describe(account) + "\n")
    for warning in done.warnings:
        warn(warning)
    changes = done.change and what_changed(done.change)
    print_text(printable(f"{into}: {changes or 'nothing changed'}."))


def _refuse_side_table(files: list[str], into: Path, source: "Source", error: InputError) -> None:
    """The remedies for loans would lead to overwriting a month with such a table."""
    from core.data.readers.kinds import recognise
    from core.data.source import is_workspace
    from core.data.workspace.manifest import read_manifest

    lenders = read_manifest(into).lenders if is_workspace(into) else ()
    for file in filter(os.path.isfile, files):
        if (kind := recognise(Path(file), source.options, lenders)) in _SIDE_TABLES:
            what, option = _SIDE_TABLES[kind]
            raise InputError(
                "{file} looks like {what}, so put {option} before its name. Nothing was changed.\n"
                "If it does hold loans: {why}",
                file=Path(file).name,
                what=what,
                option=option,
                why=error.message,
            ) from error


def _spare_pandas() -> None:
    """Keep PyArrow from loading pandas unasked, which is a fifth of a 1 GB register's import.

    It looks for pandas once, on its first array, and again only if a DataFrame is wanted.
    """
    if "pandas" in sys.modules:
        return
    import pyarrow

    sys.meta_path.insert(0, refusal := _NoPandas())
    try:
        pyarrow.array([0])
    finally:
        sys.meta_path.remove(refusal)


class _NoPandas:
    def find_spec(self, fullname: str, path: object = None, target: object = None) -> None:
        if fullname == "pandas":
            raise ModuleNotFoundError(fullname)


def _describe(account: "Account") -> str:
    from core.data.model.account import REASONS

    def row(label: str, rows: "Rows") -> tuple[str, ...]:
        amount = "" if rows.amount is None else f"{rows.amount:,.2f}"
        return label, f"{rows.count:,}", amount, ", ".join(map(str, rows.lines))

    rows = [("", "rows", "amount", "first lines"), row("Read", account.read)]
    rows += [row(f"Left out: {REASONS[why]}", some) for why, some in account.left_out.items()]
    rows.append(row("Kept", account.kept))
    if account.repeated.count:
        rows.append(row("  of which summed into an earlier row", account.repeated))
    months: list[tuple[str, ...]] = [
        ("month", "lenders", "borrowers", "links", "credit", "coverage after threshold")
    ]
    months += [
        (
            one.month,
            *(f"{count:,}" for count in (one.lenders, one.borrowers, one.links)),
            f"{one.credit:,.2f}",
            f"{one.coverage or 0:.2%}",
        )
        for one in account.months
    ]
    checksum = [account.checksum] if account.checksum else []
    heading = [printable(one).replace("\n", " ") for one in (account.source, *account.notes)]
    return "\n".join([*heading, *checksum, "", *_aligned(rows), "", *_aligned(months)])


def _aligned(rows: Sequence[tuple[str, ...]]) -> list[str]:
    """The first column to the left, numbers to the right, and the last as long as it is."""
    first, *widths, _ = (max(map(len, column)) for column in zip(*rows, strict=True))
    return [
        "  ".join([label.ljust(first), *map(str.rjust, numbers, widths), last]).rstrip()
        for label, *numbers, last in rows
    ]
