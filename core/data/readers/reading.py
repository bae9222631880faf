"""Read whatever the user names: a file, an archive, a folder or a database."""

import re
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pyarrow.compute as pc

from core.data.files.checksums import checksum_of
from core.data.files.formats import grids
from core.data.files.streams import Member, files_in, members
from core.data.model.options import ReadOptions, is_url
from core.data.parsing.grid import NoTableError
from core.data.readers.bcra import companion, read_bcra, read_names
from core.data.readers.bcra_lines import is_bcra
from core.data.readers.layout import register_fit
from core.data.readers.ledger import Reading, combine
from core.data.readers.table import read_grid
from core.errors import InputError, listing, message
from core.progress import ReadProgress

_TABLE_SUFFIX = re.compile(r"\.(csv|tsv|tab|xls[xmb]?|ods|parquet|pq)(\.|$)", re.IGNORECASE)
_BESIDE_A_REGISTER = re.compile(
    r"(?<![a-z])(read_?me|l[eé][ae]me|leia_?me|notes|notas|lenders|entidades|cpi|ipc)(?![a-z])",
    re.IGNORECASE,
)
_DOCUMENT_SUFFIX = re.compile(r"\.(docx?|odt|pptx?|pdf|rtf|md|png|jpe?g|json)$", re.IGNORECASE)
_FIXED_WIDTH = re.compile(rb"\d{6}[^,;\t|\r\n]{12}")


def read_sources(
    sources: Sequence[str | Path],
    options: ReadOptions,
    progress: ReadProgress | None = None,
    *,
    checksums: bool = False,
    ignoring: Sequence[Path | None] = (),
) -> Reading:
    """Read and join several sources. In a folder, the files in ``ignoring`` are passed over."""
    batch = _Batch(options, progress, checksums)
    ignored = {path.resolve() for path in (*ignoring, options.padron) if path}
    for source in sources:
        if is_url(source):
            from core.data.readers.sql import read_database

            batch.readings.append(read_database(str(source), options))
        elif options.table is not None:
            raise InputError("--table is for a database URL. For a workbook, pass --sheet.")
        elif (path := Path(source).expanduser()).is_dir():
            for file in files_in(path):
                if file.resolve() not in ignored:
                    name = f"{path.resolve().name}/{file.relative_to(path).as_posix()}"
                    batch.add(file, name, in_folder=True, several=True)
        else:
            batch.add(path, path.name, in_folder=False, several=len(sources) > 1)
    if not batch.readings:
        raise InputError(
            "{file} holds no register. Name a CSV, Excel, Parquet or BCRA file, a folder of them, "
            "or a workspace.",
            file=listing(map(str, sources)),
        )
    return batch.result()


class _Batch:
    def __init__(
        self, options: ReadOptions, progress: ReadProgress | None, checksums: bool
    ) -> None:
        self.options, self.progress, self.checksums = options, progress, checksums
        self.readings: list[Reading] = []
        self.passed: list[str] = []
        self.names: dict[str, dict[str, str]] = {"maeent": {}, "nomdeu": {}, "padron": {}}

    def add(self, path: Path, name: str, *, in_folder: bool, several: bool) -> None:
        found = members(path, name, self.progress, among_others=in_folder)
        with closing(found), checksum_of(path, self.checksums) as checksum:
            readings = [reading for member in found for reading in self._read(member, several)]
            digest = checksum()
        for reading in readings:
            accounts = tuple(replace(one, checksum=digest) for one in reading.accounts)
            self.readings.append(replace(reading, accounts=accounts))
        if not in_folder and any(reading.lender_types for reading in readings):
            for beside in sorted(path.parent.iterdir()):
                if beside.name.lower() in ("maeent.txt", "nomdeu.txt"):
                    self._add_names(beside, beside.stem.lower())

    def _read(self, member: Member, several: bool) -> list[Reading]:
        if kind := companion(member):
            self.names[kind] |= read_names(member, kind)
            return []
        if is_bcra(member.head):
            return [read_bcra(member, self.options)]
        expected = _TABLE_SUFFIX.search(member.base_name)
        if member.among_others and not expected and _is_note(member):
            self.passed.append(member.name)
            return []
        fit = register_fit(self.options)
        # A table that cannot be read may be a month, so it stops the read unless named as an aside.
        aside = bool(_BESIDE_A_REGISTER.search(member.base_name))
        optional = aside or not expected
        try:
            tables = grids(member, fit, self.options)
        except InputError as error:
            if not (
                member.among_others and (optional if isinstance(error, NoTableError) else aside)
            ):
                raise
            tables = []
        if member.among_others and optional and all(fit(grid.headers) < 0.6 for grid in tables):
            self.passed.append(member.name)
            return []
        several = several or member.among_others or len(tables) > 1
        return [read_grid(grid, self.options, among_others=several) for grid in tables]

    def _add_names(self, path: Path, kind: str) -> None:
        with closing(members(path, path.name, self.progress)) as found:
            for member in found:
                self.names[kind] |= read_names(member, kind)

    def result(self) -> Reading:
        reading = combine(self.readings)
        if self.options.padron is not None:
            self._add_names(self.options.padron, "padron")
        firms = self.names["nomdeu"] | self.names["padron"]
        named = {
            code: firms[code]
            for table in (reading.months.values() if firms else ())
            for code in pc.unique(table["borrower"]).to_pylist()
            if code in firms
        }
        first, *rest = reading.accounts
        if self.options.padron is not None and not named:
            raise InputError(
                "{file} names none of the register's firms. Pass --padron with the BCRA's PADRON.",
                file=self.options.padron.name,
            )
        if self.passed:
            warning = message(
                "These files hold no register and were passed over: {files}.",
                files=listing(self.passed),
            )
            first = replace(first, warnings=(*first.warnings, warning))
        lenders = {
            code: name
            for code, name in self.names["maeent"].items()
            if code in reading.lender_types
        }
        return replace(
            reading,
            accounts=(first, *rest),
            lender_names={**reading.lender_names, **lenders},
            borrower_names={**reading.borrower_names, **named},
        )


def _is_note(member: Member) -> bool:
    """Whether a file can be passed over unread, as the BCRA's other large files must be."""
    return bool(_FIXED_WIDTH.match(member.head) or _DOCUMENT_SUFFIX.search(member.base_name))
