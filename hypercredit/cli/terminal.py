"""Messages on standard error, with users' text kept from steering the terminal."""

import re
import sys
from collections.abc import Iterable

from core.bidi import isolate_within

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066\u2067]")


def printable(text: object) -> str:
    r"""Show control characters as escapes, and keep right-to-left words in their place.

    >>> printable("A\x1b[2J")
    'A\\x1b[2J'
    """
    escaped = _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), str(text))
    return "\n".join(map(isolate_within, escaped.split("\n")))


def warn(text: object, label: str = "Warning") -> None:
    print(f"{label}: {printable(text)}", file=sys.stderr)


def warn_all(warnings: Iterable[object]) -> None:
    for warning in filter(None, warnings):
        warn(warning)


def warn_of_shift(shift: object) -> None:
    if shift:
        warn(f"{shift} Pass --projection-order to hold it still.")
