"""The entry point: the table of commands, and one way to report bad input."""

import atexit
import gc
import importlib
import os
import sys
from typing import Annotated

import typer

import hypercredit
from hypercredit.cli.memory import exit_for_memory, supervised
from hypercredit.cli.terminal import warn

# Each module has a function, or a group, named `command`.
COMMANDS = {
    "serve": "hypercredit.cli.serve",
    "import": "hypercredit.cli.import_",
    "workspace": "hypercredit.cli.workspace",
    "export": "hypercredit.cli.export",
    "overview": "hypercredit.cli.overview",
    "topology": "hypercredit.cli.topology",
    "rank": "hypercredit.cli.rank",
    "compare": "hypercredit.cli.compare",
    "impact": "hypercredit.cli.impact",
    "shock": "hypercredit.cli.shock",
    "paths": "hypercredit.cli.paths",
    "losses": "hypercredit.cli.losses",
    "scenarios": "hypercredit.cli.scenarios",
    "worst": "hypercredit.cli.worst",
    "verdict": "hypercredit.cli.verdict",
    "stability": "hypercredit.cli.stability",
    "explain": "hypercredit.cli.explain",
    "failures": "hypercredit.cli.failures",
    "merge": "hypercredit.cli.merge",
    "changes": "hypercredit.cli.changes",
    "concentration": "hypercredit.cli.concentration",
    "quality": "hypercredit.cli.quality",
    "borrower": "hypercredit.cli.borrower",
    "report": "hypercredit.cli.report",
    "user": "hypercredit.cli.user",
}


def build(wanted: str | None = None) -> typer.Typer:
    """Assemble the program. Only the ``wanted`` command is imported, so that it starts quickly."""
    program = typer.Typer(
        add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False
    )

    @program.callback()
    def options(
        version: Annotated[
            bool, typer.Option("--version", callback=_print_version, help="Print the version.")
        ] = False,
    ) -> None:
        """Find systemic risk in a credit register. Without --data, use the synthetic demo."""

    for name in [wanted] if wanted in COMMANDS else COMMANDS:
        command = importlib.import_module(COMMANDS[name]).command
        if isinstance(command, typer.Typer):
            program.add_typer(command, name=name)
        else:
            program.command(name)(command)
    return program


def _print_version(asked: bool) -> None:
    if asked:
        print(f"hypercredit {hypercredit.__version__}")
        raise typer.Exit


def run() -> None:
    """The installed command."""
    # Collecting among the long-lived objects of pandas and SciPy takes a tenth of a short run.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    # A server forks and signals its own workers, and accounts need none of the large libraries.
    if set(sys.argv[1:2]) & (COMMANDS.keys() - {"serve", "user"}):
        supervised(main)
    else:
        main()


def main(words: list[str] | None = None) -> None:
    # The matrices are small: BLAS threads only get in the way of months solved side by side.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from core.errors import HypercreditError
    from core.memory import lacks_memory

    words = sys.argv[1:] if words is None else words
    try:
        build(words[0] if words else None)(words, prog_name="hypercredit")
    except HypercreditError as error:
        warn(error, label="Error")
        if guess := getattr(error, "guess", None):
            from hypercredit.cli.reading import command_to_paste

            warn(command_to_paste(words, guess), label="Check these columns, then run")
        sys.exit(2)
    except Exception as error:
        if not lacks_memory(error):
            raise
        exit_for_memory()
