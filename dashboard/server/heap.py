"""Keep a worker's memory level."""

import ctypes
import sys

import pyarrow as pa

_M_ARENA_MAX = -8


def share_one_heap() -> None:
    """Have all threads reuse the memory that any of them frees. Call it before they start.

    glibc and Arrow each give every thread a heap of its own, which grows to the largest request
    that the thread has met, so a worker would go on growing for as long as it takes all its
    threads to meet them all. Python runs one thread at a time, and gains little from those heaps.
    """
    pa.set_memory_pool(pa.system_memory_pool())
    if sys.platform == "linux" and hasattr(system := ctypes.CDLL(None), "mallopt"):
        system.mallopt(_M_ARENA_MAX, 1)
