"""What the briefing's author types: a title, comments and a classification mark."""

import hashlib
from dataclasses import dataclass

from core.errors import InputError, message

_LIMITS = {
    "title": (message("The title"), 120),
    "mark": (message("The classification mark"), 60),
    "comments": (message("The text of the comments"), 20_000),
}


@dataclass(frozen=True)
class Authored:
    """Free text, which may be confidential. It never enters an address, a cache or a log.

    Raises:
        InputError: One of them is too long.
    """

    title: str = ""
    comments: str = ""
    mark: str = ""

    def __post_init__(self) -> None:
        for name, (label, most) in _LIMITS.items():
            if (length := len(getattr(self, name))) > most:
                raise InputError(
                    "{what} has {length:,} characters. Shorten it to {most:,}.",
                    what=label,
                    length=length,
                    most=most,
                )

    @property
    def paragraphs(self) -> list[str]:
        """Each line of the comments is one."""
        return [line.strip() for line in self.comments.splitlines() if line.strip()]

    @property
    def checksum(self) -> str:
        """Lets an auditor tell whether a file's title and comments are the ones that were sent."""
        text = "\n".join([self.title.strip(), *self.paragraphs])
        return hashlib.sha256(text.encode(errors="replace")).hexdigest()
