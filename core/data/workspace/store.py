"""The workspace: a folder of Parquet files that one rename of the manifest makes current."""

import hashlib
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path

import pyarrow as pa
from pyarrow import parquet

from core.data.workspace.manifest import (
    LOCK,
    MANIFEST,
    PART,
    Manifest,
    Part,
    damaged,
    read_manifest,
)
from core.errors import InputError

_DRAFT = ".draft-"
_TIMEOUT_SECONDS = 600


class Snapshot(Mapping[str, pa.Table]):
    """A workspace's months as they were at one moment, whatever is imported later.

    The files are mapped at once and decoded on demand, so one that an import has since deleted
    can still be read.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        self.manifest = read_manifest(self.folder)
        while True:
            self._buffers = {part.file: self._map(part) for part in self.manifest.parts}
            if all(buffer is not None for buffer in self._buffers.values()):
                break
            # An import may have finished between reading the manifest and opening its files.
            latest = read_manifest(self.folder)
            if latest == self.manifest:
                break
            self.manifest = latest

    def _map(self, part: Part) -> pa.Buffer | None:
        with suppress(OSError), pa.memory_map(str(self.folder / part.file)) as file:
            return file.read_buffer()
        return None

    def check_present(self) -> None:
        for file, buffer in self._buffers.items():
            if buffer is None:
                raise damaged(self.folder, file)

    def _table(self, part: Part) -> pa.Table:
        buffer = self._buffers[part.file]
        if buffer is None or hashlib.sha256(buffer).hexdigest() != part.sha256:
            raise damaged(self.folder, part.file)
        # Without threads, which a server's forked worker would not inherit.
        return parquet.ParquetFile(pa.BufferReader(buffer)).read(use_threads=False)

    def __getitem__(self, month: str) -> pa.Table:
        return self._table(self.manifest.months[month])

    def __iter__(self) -> Iterator[str]:
        return iter(self.manifest.months)

    def __len__(self) -> int:
        return len(self.manifest.months)

    @cached_property
    def borrower_names(self) -> dict[str, str]:
        if self.manifest.borrower_names is None:
            return {}
        table = self._table(self.manifest.borrower_names)
        return dict(zip(table["borrower"].to_pylist(), table["name"].to_pylist(), strict=True))


def check_target(folder: Path) -> None:
    """Refuse, before a long read, a folder that cannot be imported into."""
    if (folder / MANIFEST).exists():
        read_manifest(folder)
    elif folder.exists() and not (folder / LOCK).exists():
        visible = folder.is_dir() and [one for one in folder.iterdir() if _is_foreign(one.name)]
        if visible != []:
            raise InputError(
                '"{folder}" exists and is not a workspace. Pass --into with a new or empty folder.',
                folder=str(folder),
            )


def _is_foreign(name: str) -> bool:
    return not name.startswith(".") and name not in (LOCK, "lost+found")


@contextmanager
def writing(folder: Path) -> Iterator[None]:
    """Hold the workspace against other imports, and afterwards remove what it does not use.

    The system releases the lock if the process dies, and the next import sweeps up after it.
    """
    from filelock import FileLock, Timeout

    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(folder / LOCK, timeout=_TIMEOUT_SECONDS):
            # The lock's own file marks the folder as ours, even if no import ever finishes.
            try:
                _sweep(folder)
                yield
            finally:
                _sweep(folder)
    except Timeout:
        raise InputError(
            'Another import is still writing to "{folder}". Try again when it ends.',
            folder=str(folder),
        ) from None
    except OSError as error:
        raise InputError(
            'The workspace "{folder}" could not be written ({reason}), and is as it was. '
            "Free some space or check its permissions, then import again.",
            folder=str(folder),
            reason=error.strerror or str(error),
        ) from None


def write_part(folder: Path, stem: str, table: pa.Table) -> Part:
    sink = pa.BufferOutputStream()
    parquet.write_table(table, sink, compression="zstd", use_dictionary=["lender"])
    content = sink.getvalue().to_pybytes()
    digest = hashlib.sha256(content).hexdigest()
    part = Part(f"{stem}.{digest[:16]}.parquet", digest)
    _put(folder / part.file, content)
    return part


def commit(folder: Path, manifest: Manifest) -> None:
    _sync(folder)  # The parts must outlive a power cut before the manifest names them.
    _put(folder / MANIFEST, manifest.encode())
    _sync(folder)


def _put(path: Path, content: bytes) -> None:
    draft = path.with_name(_DRAFT + path.name)
    with draft.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)


def _sync(folder: Path) -> None:
    with suppress(OSError):  # Windows cannot open a folder.
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _sweep(folder: Path) -> None:
    parts = read_manifest(folder).parts if (folder / MANIFEST).exists() else []
    used = {part.file for part in parts}
    for path in folder.iterdir():
        if path.name.startswith(_DRAFT) or (PART.fullmatch(path.name) and path.name not in used):
            with suppress(OSError):  # Windows keeps a file that a server has mapped.
                path.unlink()
