"""Read whatever the user names: a file, an archive, a folder or a database."""

import re
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from itertools import takewhile
from pathlib import Path

import numpy as np
import pyarrow.compute as pc

from core.data.files.checksums import checksum_of
from core.data.files.formats import grids
from core.data.files.streams import HIDDEN, TABLE_SUFFIX, Member, files_in, members
from core.data.model.options import ReadOptions, is_url
from core.data.parsing.file_names import month_in_name
from core.data.parsing.grid import Grid, NoTableError
from core.data.readers.bcra import companion, read_bcra, read_names
from core.data.readers.bcra_lines import is_bcra
from core.data.readers.kinds import side_kind
from core.data.readers.layout import find_layout, register_fit
from core.data.readers.ledger import Reading
from core.data.readers.open_roles import OpenRolesError
from core.data.readers.partitions import (
    compare_months,
    excluded,
    partition_dates,
    partitioned,
    partitions_in,
)
from core.data.readers.parts import claims_warnings, combine
from core.data.readers.table import read_grid
from core.errors import InputError, Message, listing, message
from core.progress import ReadProgress

_BESIDE_A_REGISTER = re.compile(
    r"(?<![a-z])(read_?me|l[eé][ae]me|leia_?me|notes|notas|lenders|entidades|cpi|ipc)(?![a-z])",
    re.IGNORECASE,
)
_DOCUMENT_SUFFIX = re.compile(r"\.(docx?|odt|pptx?|pdf|rtf|md|png|jpe?g)$", re.IGNORECASE)
_IN_EVERY_BCRA_ARCHIVE = re.compile(r"leame[ _-]*(deudores|24dsf)|fecha_proceso", re.IGNORECASE)
_SIDE_OPTIONS = {"lenders": "--lenders", "borrowers": "--borrowers", "prices": "--cpi"}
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
    if not batch.readings and batch.filtered:
        raise batch.unmet or InputError(
            "--where leaves out every folder of {file}.", file=listing(map(str, sources))
        )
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
        self.filtered: list[str] = []
        self.unmet: InputError | None = None
        self.unread: list[Message] = []
        # The tables read, and those that nothing but their shape marks as one, by their width.
        self.tables: dict[int, str] = {}
        self.suspects: dict[int, str] = {}
        self.names: dict[str, dict[str, str]] = {"maeent": {}, "nomdeu": {}, "padron": {}}

    def add(self, path: Path, name: str, *, in_folder: bool, several: bool) -> None:
        if in_folder and self._hides(name):
            return
        found = members(path, name, self.progress, among_others=in_folder)
        # Partitions above what the user named count too, as in --data loans/year=2024/month=3.
        outside = path.absolute().parts[: -len(name.split("/"))]
        above = list(takewhile(lambda folder: "=" in folder, reversed(outside)))[::-1]
        with closing(found), checksum_of(path, self.checksums) as checksum:
            readings = [one for member in found for one in self._read(member, above, several)]
            digest = checksum()
        for reading in readings:
            accounts = tuple(replace(one, checksum=digest) for one in reading.accounts)
            self.readings.append(replace(reading, accounts=accounts))
        if not in_folder and any(reading.lender_types for reading in readings):
            for beside in sorted(path.parent.iterdir()):
                if beside.name.lower() in ("maeent.txt", "nomdeu.txt"):
                    self._add_names(beside, beside.stem.lower())

    def _read(self, member: Member, above: list[str], several: bool) -> list[Reading]:
        if member.among_others and (
            self._hides(member.name) or _IN_EVERY_BCRA_ARCHIVE.match(member.base_name)
        ):
            return []
        if kind := companion(member):
            self.names[kind] |= read_names(member, kind)
            return []
        if is_bcra(member.head):
            return [read_bcra(member, self.options)]
        partitions = partitions_in([*above, *member.name.split("/")[:-1]])
        if excluded(partitions, self.options):
            self.filtered.append(member.name)
            return []
        tables = self._tables(member, list(partitions))
        several = several or member.among_others or len(tables) > 1
        self.tables |= {len(grid.headers): grid.name for grid in tables}
        return [one for grid in tables if (one := self._reading(grid, partitions, several))]

    def _hides(self, name: str) -> bool:
        """Pass over a hidden file. What the user named, which starts the name, may be hidden."""
        if hidden := bool(HIDDEN.search(name.partition("/")[2])):
            self.unread.append(message("{file} is hidden, and was passed over.", file=name))
        return hidden

    def _tables(self, member: Member, keys: list[str]) -> list[Grid]:
        """A file's tables. Among other files, one that is not named like a table may have none."""
        wanted = register_fit(self.options)

        def fit(headers: Sequence[str]) -> float:
            return wanted([*headers, *keys])

        if not member.among_others:
            return grids(member, fit, self.options)
        # A table that cannot be read may be a month, so it stops the read unless named as an aside.
        aside = bool(_BESIDE_A_REGISTER.search(member.base_name))
        expected = TABLE_SUFFIX.search(member.base_name)
        try:
            tables = grids(member, fit, self.options) if expected or not _is_note(member) else []
        except InputError as error:
            if not (aside or (isinstance(error, NoTableError) and not expected)):
                raise
            if expected:
                self.unread.append(
                    message(
                        "{file} was passed over. {reason}", file=member.name, reason=error.message
                    )
                )
                return []
            tables = []
        fits = [fit(grid.headers) for grid in tables]
        if (aside or not expected) and max(fits, default=0) < 0.6:
            if not aside:
                self.suspects |= {len(one.headers): one.name for one in tables if _has_figures(one)}
        # Spark writes a part with no rows for an idle task. A month with none is a fault.
        elif min(fits) < 1 or any(one.sample for one in tables) or month_in_name(member.base_name):
            return tables
        self.passed.append(member.name)
        return []

    def _reading(self, grid: Grid, partitions: dict[str, str], several: bool) -> Reading | None:
        whole = partitioned(grid, partitions, self.options) if partitions else grid
        may_be_unmet = several and bool(self.options.where)
        if not may_be_unmet:
            grid.last_use()
        try:
            reading = read_grid(whole, self.options, among_others=several)
        except InputError as error:
            if several and isinstance(error, OpenRolesError | NoTableError):
                _refuse_side_table(whole, self.options)
            if not (may_be_unmet and _none_meets(whole, self.options)):
                raise
            self.filtered.append(grid.name)
            self.unmet = self.unmet or error
            return None
        dates = partition_dates(partitions, self.options)
        return _warned(reading, compare_months(grid.name, dates, list(reading.months)))

    def _add_names(self, path: Path, kind: str) -> None:
        with closing(members(path, path.name, self.progress)) as found:
            for member in found:
                self.names[kind] |= read_names(member, kind)

    def result(self) -> Reading:
        if width := min(self.suspects.keys() & self.tables.keys(), default=0):
            raise InputError(
                "{file} has as many columns as {other}, but no header that names them. Give it "
                "that header, or move it away if it is not part of the register.",
                file=self.suspects[width],
                other=self.tables[width],
            )
        joined = combine(self.readings, keep_totals=self.options.keep_totals)
        reading = _warned(joined, [*self._left_out(), *claims_warnings(self.readings)])
        if self.options.padron is not None:
            self._add_names(self.options.padron, "padron")
        firms = self.names["nomdeu"] | self.names["padron"]
        named = {
            code: firms[code]
            for table in (reading.months.values() if firms else ())
            for code in pc.unique(table["borrower"]).to_pylist()
            if code in firms
        }
        if self.options.padron is not None and not named:
            raise InputError(
                "{file} names none of the register's firms. Pass --padron with the BCRA's PADRON.",
                file=self.options.padron.name,
            )
        lenders = {
            code: name
            for code, name in self.names["maeent"].items()
            if code in reading.lender_types
        }
        return replace(
            reading,
            lender_names={**reading.lender_names, **lenders},
            borrower_names={**reading.borrower_names, **named},
        )

    def _left_out(self) -> list[Message]:
        warnings = list(self.unread)
        if self.passed:
            warnings.append(
                message(
                    "These files hold no register and were passed over: {files}.",
                    files=listing(self.passed, most=40),
                )
            )
        if self.filtered:
            warnings.append(
                message(
                    "--where left out every row of these files: {files}.",
                    files=listing(self.filtered),
                )
            )
        return warnings


def _warned(reading: Reading, warnings: Sequence[Message]) -> Reading:
    first, *rest = reading.accounts
    return replace(reading, accounts=(replace(first, warnings=(*first.warnings, *warnings)), *rest))


def _refuse_side_table(grid: Grid, options: ReadOptions) -> None:
    """Asking for its lender and amount columns would invite reading it as loans."""
    if option := _SIDE_OPTIONS.get(side_kind(grid.headers, options) or ""):
        raise InputError(
            "{file} holds no loans, but a table that goes beside them. Pass it with {option}, or "
            "name only the file of loans.",
            file=grid.name,
            option=option,
        )


def _none_meets(grid: Grid, options: ReadOptions) -> bool:
    """Whether ``--where`` leaves out every row of a table that has some."""
    conditions = find_layout(grid.name, grid.headers, options, grid.sample, dated=True).conditions
    columns = grid.read(sorted(one.position for one in conditions)).columns
    kept = []
    for one in conditions:
        labels = columns[one.position].labels
        kept.append(~labels.among(*one.unwanted) & (labels.among(*one.wanted) | (not one.wanted)))
    return len(kept[0]) > 0 and not np.logical_and.reduce(kept).any()


def _has_figures(grid: Grid) -> bool:
    """Whether each of a file's first rows is as wide as the first, and holds a number."""
    rows = [row for row in grid.sample if any(row)] or [list(grid.headers)]
    return all(
        len(row) == len(grid.headers) and any(re.fullmatch(r"[\d.,]+", cell) for cell in row)
        for row in rows
    )


def _is_note(member: Member) -> bool:
    """Whether a file can be passed over unread, as the BCRA's other large files must be."""
    return bool(_FIXED_WIDTH.match(member.head) or _DOCUMENT_SUFFIX.search(member.base_name))
