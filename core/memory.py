"""Tell a lack of memory from other faults, whichever library reports it."""

import errno
import re

_SAYS_SO = re.compile(
    r"can't start new thread|can't allocate|failed to launch worker thread|bad_alloc|out of memory"
    r"|(cannot|unable to|failed to) allocate|allocation (error|failed)|not enough memory"
    r"|failed to map segment|(m|re)alloc of size",
    re.IGNORECASE,
)


def lacks_memory(error: BaseException | None) -> bool:
    """Whether an error, or one that led to it, comes of running out of memory.

    Under a cap, what fails may be a thread's stack or the loading of a library.

    >>> lacks_memory(RuntimeError("can't start new thread")), lacks_memory(KeyError("lender"))
    (True, False)
    """
    while error is not None:
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
            return True
        if _SAYS_SO.search(str(error)):
            return True
        error = error.__cause__
    return False
