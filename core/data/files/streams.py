"""The files behind a path, as streams: folders are walked and archives unpacked in memory.

Nothing is written to disk, so no member can escape a folder or leave a row behind.
"""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import IO, Any, cast

from core.data.files.archives import BLOCK, Stream, reporting_damage
from core.data.files.zips import tar_entries, zip_entries
from core.data.model import limits
from core.errors import InputError
from core.progress import ReadProgress

_HEAD = 2**16
_SEVEN_ZIP = b"7z\xbc\xaf\x27\x1c"
_TAR = (b"ustar\x0000", b"ustar  \x00")
_COMPRESSORS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh91AY": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
_TABLES = "csv|tsv|tab|xls[xmb]?|ods|parquet|pq|dta|sas7bdat|xpt|por|feather|arrows?|jsonl|ndjson"
TABLE_SUFFIX = re.compile(rf"\.({_TABLES})(\.|$)", re.IGNORECASE)
HIDDEN = re.compile(r"(^|/)\.[^/.]")
# What desktops, Excel and Spark leave beside a file.
_CLUTTER = re.compile(
    r"(^|/)(\._|~\$|__MACOSX/|(thumbs\.db|desktop\.ini|_SUCCESS|_(common_)?metadata)$)",
    re.IGNORECASE,
)


@dataclass
class Member:
    """One file, readable once. ``packed`` is the size on disk of what it came from."""

    name: str
    stream: Stream
    size: int | None
    packed: int
    among_others: bool = False
    path: Path | None = None

    @property
    def base_name(self) -> str:
        return PurePosixPath(self.name).name

    @cached_property
    def head(self) -> bytes:
        """The first bytes, by which a format is recognised."""
        head = b""
        while len(head) < _HEAD and (more := self._read(_HEAD - len(head))):
            head += more
        return head

    def blocks(self) -> Iterator[bytes]:
        """The whole content, from its first byte."""
        count, block = 0, self.head
        # Only a file on disk is read ahead: a stream could leave the thread waiting for ever.
        on_disk = self.path is not None and (self.size or 0) > BLOCK
        with ThreadPoolExecutor(1) as pool:
            while block:
                count += len(block)
                check_size(self.name, max(count, self.size or 0), limits.UNPACKED_BYTES)
                following = pool.submit(self._read, BLOCK) if on_disk else None
                yield block
                block = following.result() if following else self._read(BLOCK)

    def content(self, *, text: bool = False) -> bytes:
        """The whole content at once, if it is within the limits for a table."""
        held, count, since_break = io.BytesIO(), 0, 0
        check_table_size(self.name, self.size or 0, self.packed)
        for block in self.blocks():
            count += len(block)
            check_table_size(self.name, count, self.packed)
            if text:
                since_break = self._check_lines(block, since_break, held)
            held.write(block)
        return held.getvalue()

    def _check_lines(self, block: bytes, since_break: int, before: io.BytesIO) -> int:
        step = limits.LINE_BYTES // 16
        for start in range(0, len(block), step):
            part = block[start : start + step]
            last = max(part.rfind(b"\n"), part.rfind(b"\r"))
            since_break = since_break + len(part) if last < 0 else len(part) - last - 1
            if since_break > limits.LINE_BYTES:
                raise InputError(
                    "{file}, line {line}: the line is longer than the limit of {limit:,} bytes. "
                    "Check that the file is a table with one row a line.",
                    file=self.name,
                    line=before.getvalue().count(b"\n") + block.count(b"\n", 0, start) + 1,
                    limit=limits.LINE_BYTES,
                )
        return since_break

    def _read(self, size: int) -> bytes:
        with reporting_damage(self.name):
            return self.stream.read(size)


def check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(
            "{file} holds more than the limit of {limit:g} GB. "
            "Split it into one file a month, or read it from a database.",
            file=name,
            limit=limit / limits.GB,
        )


def check_table_size(name: str, size: int, packed: int) -> None:
    check_size(name, size, limits.TABLE_BYTES)
    if size > max(limits.PACKING_EXEMPT_BYTES, limits.PACKING_RATIO * packed) and packed:
        raise InputError(
            "{file} unpacks to more than the limit of {ratio} times its size, as no register does. "
            "If you trust it, unpack it yourself and read the result.",
            file=name,
            ratio=limits.PACKING_RATIO,
        )


def files_in(path: Path) -> list[Path]:
    """The path itself or, for a folder, the files under it and under the folders that it links."""
    if not path.is_dir():
        return [path]
    found: list[Path] = []
    seen = set()

    def refuse(error: OSError) -> None:
        if not HIDDEN.search(Path(error.filename).relative_to(path).as_posix()):
            raise _unopened(error.filename, error)

    for folder, inner, names in os.walk(path, onerror=refuse, followlinks=True):
        real = Path(folder).resolve()
        if real in seen or real in path.resolve().parents:
            inner.clear()
            continue
        seen.add(real)
        inner.sort()
        for file in (Path(folder, name) for name in names):
            # A link that leads nowhere is kept, so that opening it says what is missing.
            if (file.is_file() or not file.exists()) and _matters(
                file.relative_to(path).as_posix()
            ):
                found.append(file)
                _check_count(path.name, len(found))
    return sorted(found)


def _matters(name: str) -> bool:
    """A hidden file matters if it is named like a table, since passing over it must be said."""
    table = re.search(rf"\.({_TABLES})$", name, re.IGNORECASE)
    return not _CLUTTER.search(name) and bool(table or not HIDDEN.search(name))


def _unopened(path: Path | str, error: Exception) -> InputError:
    return InputError(
        '"{path}" cannot be opened ({reason}). Check the path and its permissions.',
        path=str(path),
        reason=getattr(error, "strerror", None) or str(error),
    )


def members(
    path: Path, name: str, progress: ReadProgress | None = None, *, among_others: bool = False
) -> Generator[Member, None, None]:
    """Yield what one file holds: itself, or the files packed in it."""
    try:
        size = path.stat().st_size
        file = _Watched(path, lambda done: progress(name, done, size) if progress else None)
    except FileNotFoundError:
        raise InputError('There is no file "{path}". Check the path.', path=str(path)) from None
    except (OSError, ValueError) as error:
        raise _unopened(path, error) from None
    with file:
        yield from _unpack(Member(name, file, size, size, among_others, path), depth=0)


class _Watched(io.FileIO):
    def __init__(self, path: Path, tell: Callable[[int], None]) -> None:
        super().__init__(path)
        self._tell, self._count = tell, 0

    def read(self, size: int | None = -1, /) -> bytes:
        data = super().read(size)
        self._count += len(data)
        self._tell(self._count)
        return data


class _Rewound(io.RawIOBase):
    """A member's stream with its head put back."""

    def __init__(self, member: Member) -> None:
        self._head, self._rest = io.BytesIO(member.head), member.stream

    def read(self, size: int = -1, /) -> bytes:
        return self._head.read(size) or self._rest.read(size)


def _unpack(member: Member, depth: int) -> Iterator[Member]:
    if depth > limits.NESTED_ARCHIVES:
        raise InputError("{file} is packed too many times over. Unpack it first.", file=member.name)
    for magic, opener in _COMPRESSORS.items():
        # The fourth byte of a bzip2 file is its block size.
        if re.sub(rb"^BZh[1-9]", b"BZh9", member.head[:8]).startswith(magic):
            stream = opener(_Rewound(member))
            inner = Member(member.name, stream, None, member.packed, member.among_others)
            yield from _unpack(inner, depth + 1)
            return
    if member.head.startswith(_SEVEN_ZIP):
        from core.data.files.sevenzip import entries
    elif member.head.startswith(b"PK\x03\x04"):
        entries = zip_entries
    elif member.head[257:265] in _TAR:
        entries = tar_entries
    else:
        yield member
        return

    file = _seekable(member)
    if entries is zip_entries and _is_workbook(file, member.name):
        file.seek(0)
        yield Member(member.name, file, member.size, member.packed, member.among_others)
        return
    with closing(entries(file, member.name, _chosen)) as found:
        for name, stream, size, count in found:
            several = member.among_others or count > 1
            inner = Member(f"{member.name}/{name}", stream, size, member.packed, several)
            yield from _unpack(inner, depth + 1)


def _seekable(member: Member) -> IO[bytes]:
    file = cast(IO[bytes], member.stream)
    if member.path is None or not file.seekable():
        return io.BytesIO(member.content())
    file.seek(0)
    return file


def _is_workbook(file: IO[bytes], name: str) -> bool:
    with reporting_damage(name, ValueError), zipfile.ZipFile(file) as archive:
        return bool({"[Content_Types].xml", "content.xml"} & set(archive.namelist()))


def _chosen(archive: str, sizes: list[tuple[str, int]]) -> list[str]:
    """Check an archive's table of contents, and name the members worth reading."""
    _check_count(archive, len(sizes))
    check_size(archive, sum(size for _, size in sizes), limits.UNPACKED_BYTES)
    names = [name for name, _ in sizes if _matters(name)]
    if len(set(names)) < len(names):
        raise InputError("{file} holds two files of one name. Pack it again.", file=archive)
    return names


def _check_count(name: str, count: int) -> None:
    if count > limits.FILES:
        raise InputError(
            "{file} holds more than the limit of {limit:,} files. Name the register's own folder.",
            file=name,
            limit=limits.FILES,
        )
