"""The groups in a sign-on header. Commas stand between groups, and inside directory names too."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise

# The attribute types of RFC 4514. A directory name runs from its leaves to its roots.
_LEAVES = ("CN", "UID")
_ROOTS = ("DC", "O", "L", "ST", "STREET", "C")
_ATTRIBUTE = re.compile(rf"({'|'.join((*_LEAVES, 'OU', *_ROOTS))})\s*=", re.IGNORECASE)
# In a directory name, a comma after a backslash or within quotes is part of a value.
_PART = re.compile(rf'\s*{_ATTRIBUTE.pattern}\s*(?:"(?:\\.|[^"])*")?(?:\\.|[^,])*|[^,]+', re.I)


def belongs(header: str, groups: Iterable[str]) -> bool:
    """Whether the comma-joined ``header`` holds one of ``groups``, whole.

    >>> belongs("CN=canteen,DC=bank,CN=risk,DC=bank", ["CN=risk,DC=bank"])
    True
    >>> belongs("CN=canteen,DC=bank", ["CN=risk,DC=bank"])
    False
    """
    held = _names(header)
    return any(
        held[start : start + len(wanted)] == wanted
        for wanted in filter(None, map(_names, groups))
        for start in range(len(held))
    )


def holds_directory_name(text: str) -> bool:
    """Whether splitting ``text`` at its commas would cut a directory name into pieces."""
    return any("," in name for name in _names(text))


def _names(text: str) -> list[str]:
    parts = [part for found in _PART.finditer(text) if (part := found.group().strip())]
    names: list[str] = []
    for in_directory, run in groupby(parts, lambda part: bool(_attribute(part))):
        alike = list(run)
        names += _directory_names(alike) if in_directory else alike
    return names


def _directory_names(parts: Sequence[str]) -> list[str]:
    """Start a new name only where one must start, so that a doubt never grants a role."""
    rooted = any(_attribute(part) in _ROOTS for part in parts)
    ends, starts = (_ROOTS, (*_LEAVES, "OU")) if rooted else (("OU",), _LEAVES)
    names = [parts[0]]
    for before, part in pairwise(parts):
        if _attribute(before) in ends and _attribute(part) in starts:
            names.append(part)
        else:
            names[-1] += f",{part}"
    return names


def _attribute(part: str) -> str:
    return found.group(1).upper() if (found := _ATTRIBUTE.match(part)) else ""
