"""Independent pieces of work, shared among the cores."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar, copy_context
from typing import TypeVar

Piece = TypeVar("Piece")
T = TypeVar("T")

# More threads only queue for the interpreter, each holding a month in memory.
_MOST_THREADS = 4

_inside = ContextVar("inside_parallel_map", default=False)


def parallel_map(work: Callable[[Piece], T], pieces: Iterable[Piece]) -> list[T]:
    """``[work(piece) for piece in pieces]``, on several cores. The first error ends it.

    NumPy and SciPy release the interpreter's lock, so threads are enough. Unlike processes they
    need no fork, no second start-up and no copy of the data, on any system and inside a server.

    >>> parallel_map(abs, [-1, 2, -3])
    [1, 2, 3]
    """
    waiting = list(pieces)
    threads = min(len(waiting), cores(), _MOST_THREADS)
    if threads < 2 or _inside.get():
        return [work(piece) for piece in waiting]
    # Each piece sees the caller's context, in which a server keeps its application and cache.
    context = copy_context()
    context.run(_inside.set, True)
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(lambda piece: context.copy().run(work, piece), waiting))


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
