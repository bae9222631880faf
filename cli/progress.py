"""A progress bar on standard error for files that take a while to read."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from cli.terminal import printable

_QUIET_SECONDS = 0.5
_LOG_SECONDS = 10


@contextmanager
def reading_progress() -> Iterator[Callable[[str, int, int], None]]:
    """Give a reader its callback. Where there is no terminal, write a line now and then."""
    interactive = sys.stderr.isatty()
    due = time.monotonic() + (_QUIET_SECONDS if interactive else _LOG_SECONDS)
    draw: Callable[[str, int, int], None] | None = None

    def tell(name: str, done: int, size: int) -> None:
        nonlocal draw, due
        if time.monotonic() < due or not size:
            return
        if interactive:
            draw = draw or _bar(stack)
            draw(printable(name), done, size)
        else:
            print(f"Reading {printable(name)}: {min(1, done / size):.0%}", file=sys.stderr)
            due = time.monotonic() + _LOG_SECONDS

    with ExitStack() as stack:
        yield tell


def _bar(stack: ExitStack) -> Callable[[str, int, int], None]:
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.DownloadColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
    )
    task = stack.enter_context(bar).add_task("")
    return lambda name, done, size: bar.update(task, description=name, completed=done, total=size)
