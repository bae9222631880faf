"""The members of zip and tar archives as streams."""

import io
import struct
import tarfile
import zipfile
import zlib
from typing import IO

from core.data.files.archives import (
    Chooser,
    Entries,
    locked,
    packed_otherwise,
    reporting_damage,
)

_DEFLATE64 = 9
_LOCAL_HEADER = struct.Struct("<4s22xHH")
# Deflate64 can grow 29,000 times, and the inflater takes no limit on what it gives back.
_PACKED_AT_ONCE = 2**12


def zip_entries(file: IO[bytes], name: str, choose: Chooser) -> Entries:
    with zipfile.ZipFile(file) as archive:
        sizes = [(one.filename, one.file_size) for one in archive.infolist() if not one.is_dir()]
        chosen = sorted(choose(name, sizes))
        for entry in map(archive.getinfo, chosen):
            if entry.flag_bits & 1:
                raise locked(name)
            with reporting_damage(name, ValueError, struct.error):
                stream = _opened(archive, file, entry, name)
            with stream:
                yield entry.filename, stream, entry.file_size, len(chosen)


def _opened(
    archive: zipfile.ZipFile, file: IO[bytes], entry: zipfile.ZipInfo, name: str
) -> "IO[bytes] | _Deflate64":
    if entry.compress_type == _DEFLATE64:
        return _Deflate64(file, entry)
    try:
        return archive.open(entry)
    except NotImplementedError:
        raise packed_otherwise(name) from None


class _Deflate64(io.RawIOBase):
    """A member packed as Windows packs a large file, which ``zipfile`` cannot unpack."""

    def __init__(self, file: IO[bytes], entry: zipfile.ZipInfo) -> None:
        from inflate64 import Inflater

        file.seek(entry.header_offset)
        magic, *lengths = _LOCAL_HEADER.unpack(file.read(_LOCAL_HEADER.size))
        if magic != b"PK\x03\x04":
            raise zipfile.BadZipFile
        file.seek(sum(lengths), io.SEEK_CUR)
        self._file, self._entry, self._inflater = file, entry, Inflater()
        self._left, self._size, self._crc = entry.compress_size, 0, 0
        self._block = io.BytesIO()

    def read(self, size: int = -1, /) -> bytes:
        parts = [self._block.read(size)]
        count = len(parts[0])
        while self._left and (size < 0 or count < size):
            self._block = io.BytesIO(self._inflate())
            parts.append(self._block.read(size - count))
            count += len(parts[-1])
        return b"".join(parts)

    def _inflate(self) -> bytes:
        if not (packed := self._file.read(min(self._left, _PACKED_AT_ONCE))):
            raise EOFError
        try:
            data: bytes = self._inflater.inflate(packed)
        except ValueError as error:
            raise zipfile.BadZipFile from error
        self._left -= len(packed)
        self._size, self._crc = self._size + len(data), zlib.crc32(data, self._crc)
        whole = (self._size, self._crc) == (self._entry.file_size, self._entry.CRC)
        if self._size > self._entry.file_size or not (self._left or whole):
            raise zipfile.BadZipFile
        return data


def tar_entries(file: IO[bytes], name: str, choose: Chooser) -> Entries:
    with reporting_damage(name, tarfile.TarError):
        archive = tarfile.TarFile(fileobj=file)
        listed = [one for one in archive if not one.isdir()]
        # A tar ends in empty blocks. Without them, tarfile takes a cut between files for the end.
        file.seek(-tarfile.BLOCKSIZE, io.SEEK_END)
        if any(file.read(tarfile.BLOCKSIZE)):
            raise EOFError
    files = {one.name.removeprefix("./"): one for one in listed}
    chosen = sorted(choose(name, [(one.name.removeprefix("./"), one.size) for one in listed]))
    for member in chosen:
        entry = files[member]
        # A link holds nothing, and is reported like any empty file.
        stream = archive.extractfile(entry) if entry.isfile() else None
        yield member, stream or io.BytesIO(), entry.size, len(chosen)
