"""Independent pieces of work, shared among the cores."""

import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from contextvars import ContextVar, copy_context
from functools import partial
from typing import IO, TypeVar

Piece = TypeVar("Piece")
T = TypeVar("T")

# More threads only queue for the interpreter, each holding a month in memory.
_MOST_THREADS = 4

_inside = ContextVar("inside_parallel_map", default=False)


def parallel_map(work: Callable[[Piece], T], pieces: Iterable[Piece]) -> list[T]:
    """``[work(piece) for piece in pieces]``, on several cores. The first error ends it.

    NumPy and SciPy release the interpreter's lock over large arrays. Unlike processes, threads need
    no fork, no second start-up and no copy of the data, on any system and inside a server.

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


def forked_map(work: Callable[[Piece], T], pieces: Iterable[Piece]) -> list[T]:
    """As :func:`parallel_map`, for work on small arrays, over which threads only take turns.

    Results must pickle, and whatever else ``work`` changes may be lost. A fork is safe only on
    Linux and with no other thread that might hold a lock. Elsewhere this uses threads.
    """
    waiting = list(pieces)
    count = min(len(waiting), cores(), _MOST_THREADS)
    if count < 2 or sys.platform != "linux" or threading.active_count() > 1:
        return parallel_map(work, waiting)

    def share(first: int) -> dict[int, T]:
        return {at: work(waiting[at]) for at in range(first, len(waiting), count)}

    context = copy_context()
    context.run(_inside.set, True)
    with ExitStack() as children:
        pipes = []
        with suppress(OSError):
            for first in range(1, count):
                pipes.append(_fork(partial(context.run, share, first), children))
        found = context.run(share, 0)
        for pipe in pipes:
            with suppress(EOFError, pickle.UnpicklingError):
                found |= pickle.load(pipe)
    # The share of a child that failed is done again here, where its error can be raised.
    return [found[at] if at in found else work(piece) for at, piece in enumerate(waiting)]


def _fork(compute: Callable[[], object], children: ExitStack) -> IO[bytes]:
    """Start a child that pickles its result into the pipe, and that ends with ``children``."""
    reading, writing = os.pipe()
    pipe = children.enter_context(os.fdopen(reading, "rb"))
    with os.fdopen(writing, "wb") as out:
        if not (child := os.fork()):
            try:
                pipe.close()
                pickle.dump(compute(), out, pickle.HIGHEST_PROTOCOL)
                out.flush()
            finally:
                os._exit(0)

    @children.callback
    def end() -> None:
        # Where SIGCHLD is ignored, the system has cleared a finished child away already.
        with suppress(ChildProcessError):
            if not os.waitpid(child, os.WNOHANG)[0]:
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)

    return pipe


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
