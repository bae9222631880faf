"""What the readers of every kind of archive share."""

import lzma
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from typing import Protocol

from core.errors import InputError
from core.memory import lacks_memory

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
    except (InputError, MemoryError):
        raise
    except faults as error:
        if lacks_memory(error):
            raise MemoryError from error
        raise damaged(name) from error


def damaged(name: str) -> InputError:
    return InputError("{file} is damaged or cut short. Download or save it again.", file=name)


def packed_otherwise(name: str) -> InputError:
    return InputError(
        "{file} is packed by a method that is not read. Unpack it, or pack it as an ordinary zip.",
        file=name,
    )


def locked(name: str) -> InputError:
    return InputError("{file} is protected by a password. Save a copy without one.", file=name)
