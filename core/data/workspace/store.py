"""The workspace: a folder of Parquet files that one rename of the manifest makes current."""

import hashlib
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path

import pyarrow as pa
from pyarrow import parquet

from core.data.beside import SideTables
from core.data.readers.borrowers import BorrowerRows
from core.data.readers.interbank import Claims
from core.data.readers.lenders import LenderRows
from core.data.workspace.manifest import (
    LOCK,
    MANIFEST,
    PART,
    Manifest,
    Part,
    damaged,
    forbidden,
    read_manifest,
)
from core.errors import InputError, Message

_DRAFT = ".draft-"
_TIMEOUT_SECONDS = 600


class Snapshot(Mapping[str, pa.Table]):
    """A workspace's months as they were at one moment, for as long as that state is kept.

    A file is read, checked and decoded whenever it is asked for, so damage to one month touches
    no other and ends when the file is restored. None is mapped: a mapped file that is cut short
    kills the process.
    """

    def __init__(self, folder: Path, manifest: Manifest | None = None) -> None:
        self.folder = folder.resolve()
        self.manifest = manifest or read_manifest(self.folder)

    def table(self, part: Part) -> pa.Table:
        try:
            content = read_part(self.folder, part)
        except InputError:
            if part in read_manifest(self.folder).parts:
                raise
            raise InputError(
                'The workspace "{folder}" has changed since it was opened. Open it again.',
                folder=self.folder.name,
            ) from None
        # Without threads, which a server's forked worker would not inherit.
        return parquet.ParquetFile(pa.BufferReader(content)).read(use_threads=False)

    def __getitem__(self, month: str) -> pa.Table:
        return self.table(self.manifest.months[month])

    def __contains__(self, month: object) -> bool:
        return month in self.manifest.months

    def __iter__(self) -> Iterator[str]:
        return iter(self.manifest.months)

    def __len__(self) -> int:
        return len(self.manifest.months)

    @cached_property
    def borrower_names(self) -> dict[str, str]:
        if self.manifest.borrower_names is None:
            return {}
        table = self.table(self.manifest.borrower_names)
        return dict(zip(table["borrower"].to_pylist(), table["name"].to_pylist(), strict=True))

    def side_tables(self, given: SideTables) -> SideTables:
        """The tables ``given`` and, of the other kinds, those stored."""
        held, told = self.manifest, self.manifest.table_warnings
        lenders, borrowers, claims = given.lenders, given.borrowers, given.interbank
        if lenders is None and held.lender_table:
            lenders = LenderRows(held.lender_table, told.get("lenders", ()))
        if borrowers is None and held.borrower_table:
            borrowers = BorrowerRows(self.table(held.borrower_table), told.get("borrowers", ()))
        if claims is None and held.interbank:
            claims = Claims(self.table(held.interbank), told.get("interbank", ()))
        return SideTables(lenders, borrowers, claims)


def read_part(folder: Path, part: Part) -> bytes:
    try:
        content = (folder / part.file).read_bytes()
    except PermissionError:
        raise forbidden(folder) from None
    except OSError:
        content = b""
    if hashlib.sha256(content).hexdigest() == part.sha256:
        return content
    if not part.file[0].isdigit():
        raise damaged(folder, part.file)
    raise InputError(
        'The month {month} of the workspace "{folder}" is damaged: {file} is missing or altered. '
        "Restore that file from a backup, or import the month again with --replace.",
        month=part.file[:7],
        folder=folder.name,
        file=part.file,
    )


def damaged_parts(folder: Path) -> dict[str, Message]:
    """What is wrong with the present state's files: by month, or else by the file's name."""
    while True:
        held, found = read_manifest(folder), {}
        months = {part: month for month, part in held.months.items()}
        for part in held.parts:
            try:
                read_part(folder, part)
            except InputError as error:
                found[months.get(part, part.file)] = error.message
        # A change may have swept a file away in the meantime.
        if not found or read_manifest(folder).parts == held.parts:
            return found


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
    """Hold the workspace against other changes, and afterwards remove what it does not use.

    The system releases the lock if the process dies, and the next import sweeps up after it.
    """
    from filelock import FileLock, Timeout

    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(folder / LOCK, timeout=_TIMEOUT_SECONDS):
            # The lock's own file marks the folder as ours, even if no import ever finishes.
            try:
                sweep(folder)
                yield
            finally:
                sweep(folder)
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
    repeating = ["month", "lender", "grade", "sector"]
    parquet.write_table(table, sink, compression="zstd", use_dictionary=repeating)
    return write_file(folder, stem, "parquet", sink.getvalue())


def write_file(folder: Path, stem: str, suffix: str, content: bytes) -> Part:
    digest = hashlib.sha256(content).hexdigest()
    part = Part(f"{stem}.{digest[:16]}.{suffix}", digest)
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


def sweep(folder: Path) -> list[Path]:
    """Delete the files that no state needs, present or kept. Give those that would not go."""
    held = read_manifest(folder) if (folder / MANIFEST).exists() else Manifest()
    used = {part.file for part in held.parts}
    for state in held.history.states.values():
        used.update(state.files, [state.manifest.file])
    unused = [
        path
        for path in folder.iterdir()
        if path.name.startswith(_DRAFT) or (PART.fullmatch(path.name) and path.name not in used)
    ]
    for path in unused:
        with suppress(OSError):  # Windows keeps a file that is being read.
            path.unlink()
    return [path for path in unused if path.exists()]
