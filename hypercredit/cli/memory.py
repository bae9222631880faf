"""End in one sentence when memory runs out, however a library fails.

Under a cap such as ``ulimit -v``, Arrow, Rust and OpenBLAS may end the process in place of raising
an error. So there the command runs in a child, and its parent reports what became of it.
"""

import ctypes
import mmap
import os
import signal
import sys
from collections.abc import Callable
from typing import NoReturn

from core.memory import says_no_memory
from hypercredit.cli.terminal import warn

_PR_SET_PDEATHSIG = 1
_M_ARENA_MAX = -8
_ROOM_FOR_BLAS = 300 * 2**20


def exit_for_memory() -> NoReturn:
    warn(
        "There is not enough memory for this data: give the command more, or read fewer "
        "rows at a time with one file a month, --where or --min-debt.",
        label="Error",
    )
    sys.exit(2)


def supervised(command: Callable[[], None]) -> None:
    """Run a command: as it is, or in a watched child if memory is capped."""
    if not _is_capped():
        return command()
    reading, writing = os.pipe()
    if child := os.fork():
        os.close(writing)
        _watch(child, reading)
    os.close(reading)
    # What Python prints goes straight out, and what compiled libraries print goes to the parent.
    sys.stderr = os.fdopen(
        os.dup(2), "w", buffering=1, encoding=sys.stderr.encoding, errors="backslashreplace"
    )
    os.dup2(writing, 2)
    os.close(writing)
    _prepare()
    return command()


def _is_capped() -> bool:
    if sys.platform != "linux":
        return False
    import resource

    caps = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return any(cap != resource.RLIM_INFINITY for cap in caps)


def _watch(child: int, output: int) -> NoReturn:
    if os.isatty(2):  # The terminal sends Ctrl-C to the child as well.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda received, _: os.kill(child, received))
    with os.fdopen(output, errors="replace") as pipe:
        said = pipe.read()
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if not says_no_memory(said):
        sys.stderr.write(said)
    elif status not in (0, 2):
        exit_for_memory()
    sys.exit(status if status >= 0 else 128 - status)


def _prepare() -> None:
    system = ctypes.CDLL(None)
    system.prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    # A cap counts what is reserved: 64 MB for each thread's heap, and 1 GB for Arrow's own pool.
    if hasattr(system, "mallopt"):
        system.mallopt(_M_ARENA_MAX, 1)
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # OpenBLAS waits for ever for a buffer that it cannot have, so it takes its own now.
    try:
        mmap.mmap(-1, _ROOM_FOR_BLAS, mmap.MAP_PRIVATE).close()
    except OSError:
        exit_for_memory()
    import numpy as np
    from scipy.linalg import blas

    square = np.ones((300, 300))
    blas.dgemm(1, square @ square, square)
