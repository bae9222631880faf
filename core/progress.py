"""How long work reports on itself."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Called now and then with the share done, from 0 to 1. To cancel the work, raise from it."""

ReadProgress = Callable[[str, int, int], None]
"""Told a file's name, how many of its bytes have been read, and its size."""


def ignore(done: float) -> None:
    """Report to nobody."""


def stage(progress: Progress, start: float, end: float, part: int = 0, parts: int = 1) -> Progress:
    """The progress of one of ``parts`` equal steps that together go from ``start`` to ``end``."""
    return lambda done: progress(start + (end - start) * (part + done) / parts)
