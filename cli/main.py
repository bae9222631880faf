"""The entry point: the table of commands, and one way to report bad input."""

import atexit
import gc
import importlib
import os
import sys

import typer

from cli.terminal import warn

# Each module has a function, or a group, named `command`.
COMMANDS = {
    "serve": "cli.serve",
    "import": "cli.import_",
    "export": "cli.export",
    "topology": "cli.topology",
    "rank": "cli.rank",
    "compare": "cli.compare",
    "impact": "cli.impact",
    "shock": "cli.shock",
    "worst": "cli.worst",
    "verdict": "cli.verdict",
    "stability": "cli.stability",
    "explain": "cli.explain",
    "failures": "cli.failures",
    "merge": "cli.merge",
    "changes": "cli.changes",
    "report": "cli.report",
    "user": "cli.user",
}


def build(wanted: str | None = None) -> typer.Typer:
    """Assemble the program. Only the ``wanted`` command is imported, so that it starts quickly."""
    program = typer.Typer(
        add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False
    )

    @program.callback()
    def hypercredit() -> None:
        """Find systemic risk in a credit register. Without --data, use the synthetic demo."""

    for name in [wanted] if wanted in COMMANDS else COMMANDS:
        command = importlib.import_module(COMMANDS[name]).command
        if isinstance(command, typer.Typer):
            program.add_typer(command, name=name)
        else:
            program.command(name)(command)
    return program


def run() -> None:
    """The installed command."""
    # Collecting among the long-lived objects of pandas and SciPy takes a tenth of a short run.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    main()


def main(words: list[str] | None = None) -> None:
    # The matrices are small: BLAS threads only get in the way of months solved side by side.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from core.errors import HypercreditError

    words = sys.argv[1:] if words is None else words
    try:
        build(words[0] if words else None)(words, prog_name="hypercredit")
    except HypercreditError as error:
        warn(error, label="Error")
        sys.exit(2)
