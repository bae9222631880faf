"""A progress bar for long analyses. Ctrl-C cancels them."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from core.progress import Progress, ignore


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
