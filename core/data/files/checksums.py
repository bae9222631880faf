"""A source's checksum, taken on another core while the source is read."""

import hashlib
import zlib
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from threading import Event

from core.data.model.limits import MB
from core.errors import InputError

# SHA-256 of the BCRA's text takes twice as long as reading it. CRC-32 does not, and is what the
# BCRA's own archive lists for that file.
_LARGEST_HASHED = 500 * MB
# Large pieces, since the thread waits its turn for the interpreter between them.
_PIECE = 16 * MB


@contextmanager
def checksum_of(path: Path, wanted: bool) -> Iterator[Callable[[], str | None]]:
    """Give a way to wait for ``sha256:…`` or ``crc32:…``. It fails if the file has changed."""
    if not (wanted and path.is_file()):
        yield lambda: None
        return
    before, stop = path.stat(), Event()

    def pieces() -> Iterator[memoryview]:
        buffer = bytearray(min(_PIECE, before.st_size + 1))
        with path.open("rb", buffering=0) as file:
            while not stop.is_set() and (size := file.readinto(buffer)):
                yield memoryview(buffer)[:size]

    def result() -> str:
        found, after = future.result(), path.stat()
        if (after.st_size, after.st_mtime_ns) != (before.st_size, before.st_mtime_ns):
            raise InputError(
                "{file} changed while it was read. Import it again once it is whole.",
                file=path.name,
            )
        return found

    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(_crc32 if before.st_size > _LARGEST_HASHED else _sha256, pieces())
        try:
            yield result
        finally:
            stop.set()


def _sha256(pieces: Iterator[memoryview]) -> str:
    state = hashlib.sha256()
    for piece in pieces:
        state.update(piece)
    return f"sha256:{state.hexdigest()}"


def _crc32(pieces: Iterator[memoryview]) -> str:
    state = 0
    for piece in pieces:
        state = zlib.crc32(piece, state)
    return f"crc32:{state:08x}"
