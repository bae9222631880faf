"""Keep a worker's memory level."""

import ctypes
import sys
import time

import pyarrow as pa

_M_ARENA_MAX = -8
_TRIM_EVERY = 10.0
_C = ctypes.CDLL(None) if sys.platform == "linux" else None


def share_one_heap() -> None:
    """Have all threads reuse the memory that any of them frees. Call it before they start.

    glibc and Arrow each give every thread a heap of its own, which grows to the largest request
    that the thread has met, so a worker would go on growing for as long as it takes all its
    threads to meet them all. Python runs one thread at a time, and gains little from those heaps.
    """
    pa.set_memory_pool(pa.system_memory_pool())
    if _C and hasattr(_C, "mallopt"):
        _C.mallopt(_M_ARENA_MAX, 1)


class Trimmer:
    """Gives the system back the holes that evicted results leave in the heap, every so often."""

    def __init__(self) -> None:
        self._due = 0.0

    def __call__(self, _error: BaseException | None = None) -> None:
        if _C and hasattr(_C, "malloc_trim") and (now := time.monotonic()) > self._due:
            self._due = now + _TRIM_EVERY
            _C.malloc_trim(0)
