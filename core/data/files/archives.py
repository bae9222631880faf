"""What the readers of every kind of archive share."""

import lzma
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from typing import Protocol

from core.errors import InputError

BLOCK = 4 * 2**20
_DAMAGE = (OSError, EOFError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, NotImplementedError)


class Stream(Protocol):
    def read(self, size: int, /) -> bytes: ...


Chooser = Callable[[str, list[tuple[str, int]]], list[str]]
Entries = Generator[tuple[str, Stream, int, int], None, None]
"""Each member's name, content and size, and how many members there are."""


@contextmanager
def reporting_damage(name: str, *also: type[BaseException]) -> Iterator[None]:
    faults: tuple[type[BaseException], ...] = (*_DAMAGE, *also)
    try:
        yield
    except InputError:
        raise
    except faults as error:
        raise InputError(
            "{file} is damaged, cut short or packed in an unknown way. Download or save it again.",
            file=name,
        ) from error


def locked(name: str) -> InputError:
    return InputError("{file} is protected by a password. Save a copy without one.", file=name)
