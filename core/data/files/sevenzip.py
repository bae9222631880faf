"""The members of a 7z archive as streams, unpacked once and in order.

py7zr pushes what it unpacks into a writer, and our readers pull. A thread and a short queue join
the two, and let unpacking overlap with reading.
"""

import io
import queue
import threading
from typing import IO

import py7zr
from py7zr.io import Py7zIO, WriterFactory

from core.data.files.archives import (
    BLOCK,
    Chooser,
    Entries,
    locked,
    packed_otherwise,
    reporting_damage,
)


class _AbandonedError(Exception):
    """The reader has stopped listening."""


class _Pipe(Py7zIO, WriterFactory):
    """Carries a member's name, then its blocks, and after the last member ``None`` or an error."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._items: queue.Queue[str | bytes | BaseException | None] = queue.Queue(4)
        self.abandoned = threading.Event()

    def pump(self, archive: py7zr.SevenZipFile, names: list[str]) -> None:
        try:
            archive.extract(targets=names, factory=self)
            self._put(None)
        except BaseException as error:  # The progress callback runs here too, and may cancel.
            self._put(error, last=True)

    def _put(self, item: str | bytes | BaseException | None, *, last: bool = False) -> None:
        while not self.abandoned.is_set():
            try:
                return self._items.put(item, timeout=0.05)
            except queue.Full:
                continue
        if not last:
            raise _AbandonedError
        return None

    def take(self) -> str | bytes | None:
        item = self._items.get()
        if isinstance(item, py7zr.UnsupportedCompressionMethodError):
            raise packed_otherwise(self._name) from item
        if isinstance(item, Exception):
            raise OSError from item
        if isinstance(item, BaseException):
            raise item
        return item

    def create(self, filename: str) -> Py7zIO:
        self._put(filename)
        return self

    def write(self, s: bytes | bytearray) -> int:
        for start in range(0, len(s), BLOCK):
            self._put(bytes(memoryview(s)[start : start + BLOCK]))
        return len(s)

    def read(self, size: int | None = None) -> bytes:
        return b""

    def seek(self, offset: int, whence: int = 0) -> int:
        return 0

    def flush(self) -> None:
        pass

    def size(self) -> int:
        return 0


class _Content:
    """One member's bytes. At their end, ``following`` names the next member."""

    def __init__(self, pipe: _Pipe) -> None:
        self._pipe, self._block, self._ended = pipe, io.BytesIO(), False
        self.following: str | None = None

    def read(self, size: int, /) -> bytes:
        while not (data := self._block.read(size)) and not self._ended:
            item = self._pipe.take()
            if isinstance(item, bytes):
                self._block = io.BytesIO(item)
            else:
                self._ended, self.following = True, item
        return data


def entries(file: IO[bytes], name: str, choose: Chooser) -> Entries:
    # A damaged header surfaces as almost any exception.
    with reporting_damage(name, Exception):
        try:
            # Given an open file, py7zr unpacks one member at a time.
            archive = py7zr.SevenZipFile(file)
        except py7zr.PasswordRequired:
            raise locked(name) from None
        if archive.needs_password():
            raise locked(name)
        listed = [(one.filename, one.uncompressed) for one in archive.list() if one.is_file]
    chosen, sizes = choose(name, listed), dict(listed)
    pipe = _Pipe(name)
    thread = threading.Thread(target=pipe.pump, args=(archive, chosen), daemon=True)
    thread.start()
    try:
        content = _Content(pipe)
        while True:
            with reporting_damage(name):
                while content.read(BLOCK):
                    pass
            if (member := content.following) is None:
                return
            content = _Content(pipe)
            yield member, content, sizes.get(member, 0), len(chosen)
    finally:
        pipe.abandoned.set()
        thread.join()
