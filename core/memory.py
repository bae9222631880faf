"""Tell a lack of memory from other faults, whichever library reports it."""

import errno
import re

from core.errors import HypercreditError

_SAYS_SO = re.compile(
    r"can't start new thread|failed to launch worker thread|thread creation failed|bad_alloc"
    r"|out of memory|not enough memory|(can't|cannot|unable to|failed to) allocate"
    r"|allocation[ _](error|(still |of \d+ bytes )?failed)|failed to map segment"
    r"|cannot map zero-fill|system_error'\s+what\(\):\s+Resource temporarily unavailable"
    r"|(m|re)alloc of size|MemoryError",
    re.IGNORECASE,
)


def says_no_memory(text: str) -> bool:
    return bool(_SAYS_SO.search(text))


def lacks_memory(error: BaseException | None) -> bool:
    """Whether an error, or one that led to it, comes of running out of memory.

    Under a cap, what fails may be a thread's stack or the loading of a library.

    >>> lacks_memory(RuntimeError("can't start new thread")), lacks_memory(KeyError("lender"))
    (True, False)
    """
    while error is not None:
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
            return True
        # Our own errors quote users' text, which may say anything.
        if not isinstance(error, HypercreditError) and says_no_memory(str(error)):
            return True
        error = error.__cause__
    return False
