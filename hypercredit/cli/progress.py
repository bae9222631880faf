"""Progress bars on standard error, for long analyses and for files that are slow to read."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from core.progress import Progress, ReadProgress, ignore
from hypercredit.cli.terminal import printable

_QUIET_SECONDS = 0.5
_LOG_SECONDS = 10


@contextmanager
def working(task: str) -> Iterator[Progress]:
    """Show progress on standard error, if that is a terminal."""
    if not sys.stderr.isatty():
        yield ignore
        return
    from rich.console import Console
    from rich.progress import Progress as Bar

    with Bar(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        line = bar.add_task(task, total=1)
        yield lambda done: bar.update(line, completed=done)


@contextmanager
def reading_progress() -> Iterator[ReadProgress]:
    """Give a reader its callback. Where there is no terminal, write a line now and then."""
    interactive = sys.stderr.isatty()
    due = time.monotonic() + (_QUIET_SECONDS if interactive else _LOG_SECONDS)
    draw: ReadProgress | None = None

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


def _bar(stack: ExitStack) -> ReadProgress:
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
