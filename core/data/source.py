"""Where a register comes from, and the one way to open it."""

import hashlib
import json
import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from core.data.checks import inspect_months
from core.data.files import Progress, files_in
from core.data.formats import frame_grid
from core.data.ledger import Reading, lender_runs
from core.data.lenders import (
    LenderRow,
    groups_of,
    match_codes,
    read_lender_table,
    with_lender_table,
)
from core.data.manifest import LOCK, MANIFEST
from core.data.options import ReadOptions, check_month, is_url
from core.data.prices import read_price_index
from core.data.reading import read_sources
from core.data.register import LenderTable, Register
from core.data.settings import Settings
from core.data.table import read_grid
from core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_SETTINGS = ("min_debt", "base_month", "uplift_order", "projection_order")


def open_register(
    source: "str | Path | pd.DataFrame",
    options: ReadOptions | None = None,
    *,
    lenders: str | Path | None = None,
) -> Register:
    """Read a file, a folder of files, a workspace, a database URL or a data frame.

    ``lenders`` is a lender table. Look at the result's ``warnings``: nothing is printed.

    >>> import pandas as pd
    >>> wide = pd.DataFrame({"Bank": ["A"], "Company": ["f"], 2023: [5], 2024: [7], "Total": [12]})
    >>> open_register(wide).months
    ('2023-12', '2024-12')
    """
    given = Source(options=options or ReadOptions(), lenders=Path(lenders) if lenders else None)
    if isinstance(source, str | os.PathLike):
        return replace(given, data=os.fspath(source)).open()
    reading = read_grid(frame_grid(source, "DataFrame"), given.options)
    return _from_reading("DataFrame", reading, given.lender_table())


def is_workspace(source: str | Path) -> bool:
    """Whether a folder is a workspace, even one whose first import never finished."""
    return not is_url(source) and any(os.path.exists(Path(source, n)) for n in (MANIFEST, LOCK))  # noqa: PTH110


@dataclass(frozen=True, kw_only=True)
class Source:
    """The data and analysis options of a command. Without ``data``, the synthetic demo."""

    data: str | None = field(default=None, repr=False)  # A URL can hold a password.
    options: ReadOptions = field(default_factory=ReadOptions)
    lenders: Path | None = None
    min_debt: float | None = None
    cpi: Path | None = None
    base_month: str | None = None
    uplift_order: int | None = None
    projection_order: int | None = None

    def __post_init__(self) -> None:
        if self.data is not None and not self.data.strip():
            raise InputError("--data is empty. Name a source, or drop it to use the demo.")
        if self.base_month is not None:
            check_month(self.base_month, "--base-month")

    @property
    def workspace(self) -> Path | None:
        """The workspace's folder, if the data is one and holds a finished import."""
        if self.data and is_workspace(self.data) and Path(self.data, MANIFEST).is_file():
            return Path(self.data)
        return None

    def open(self, progress: Progress | None = None) -> Register:
        """The register, with the options given here in place of its stored settings."""
        # A fault in the small files shows before the large one is read.
        table, cpi = self.lender_table(), self.price_index()
        if self.data is None:
            register = _demo(table)
        elif is_workspace(self.data):
            register = _from_workspace(Path(self.data), self.options, table)
        else:
            self.settings(Settings(), cpi)
            aside = (self.cpi, self.lenders)
            reading = read_sources([self.data], self.options, progress, ignoring=aside)
            name = self.options.table or Path(self.data).resolve().name
            register = _from_reading(name, reading, table)
        return replace(register, settings=self.settings(register.settings, cpi))

    def settings(self, stored: Settings, cpi: dict[str, float] | None) -> Settings:
        given = {name: getattr(self, name) for name in _SETTINGS if getattr(self, name) is not None}
        return replace(stored, **given, cpi=cpi or stored.cpi)

    def price_index(self) -> dict[str, float] | None:
        return read_price_index(self.cpi, self.options) if self.cpi else None

    def lender_table(self) -> dict[str, LenderRow] | None:
        return read_lender_table(self.lenders, self.options) if self.lenders else None

    def stamp(self) -> str:
        """Text that changes when any file behind :meth:`open` does. A database is not watched."""
        paths = [path for path in (self.cpi, self.lenders, self.options.padron) if path]
        if self.data and is_workspace(self.data):
            paths.append(Path(self.data, MANIFEST))
        elif self.data and not is_url(self.data):
            paths += files_in(Path(self.data).expanduser())
        return _hash([_state(path) for path in paths])

    def to_environment(self) -> dict[str, str]:
        """The ``HYPERCREDIT_…`` variables that :meth:`from_environment` turns into this source."""
        values = {
            **vars(self.options),
            **vars(self),
            "where": "\n".join(self.options.where) or None,
        }
        return {
            _variable(name): str(value)
            for name, value in values.items()
            if name != "options" and value is not None and value is not False
        }

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Source":
        def read(kind: type) -> dict[str, Any]:
            texts = {one.name: environment.get(_variable(one.name)) for one in fields(kind)}
            return {name: _parsed(name, text) for name, text in texts.items() if text}

        return cls(**{**read(cls), "options": ReadOptions(**read(ReadOptions))})


def _variable(name: str) -> str:
    return f"HYPERCREDIT_{name.upper()}"


def _parsed(name: str, text: str) -> object:
    if name in ("lenders", "cpi", "padron"):
        return Path(text)
    if name == "where":
        return tuple(text.splitlines())
    if isinstance(getattr(ReadOptions, name, None), bool):
        return text.lower() not in ("0", "false", "no", "off", "f", "n")
    try:
        return {"min_debt": float, "uplift_order": int, "projection_order": int}.get(name, str)(
            text
        )
    except ValueError:
        raise InputError(
            '{option} is "{value}". Give a plain number.', option=_variable(name), value=text
        ) from None


def _state(path: Path) -> list[object]:
    try:
        found = path.stat()
    except OSError:
        return [str(path)]
    return [str(path), found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns]


def _hash(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def _digest(table: pa.Table) -> str:
    state = hashlib.sha256(table["amount"].to_numpy().tobytes())
    for party in ("lender", "borrower"):
        column = table[party].combine_chunks()
        _, offsets, letters = column.buffers()
        ends = memoryview(offsets)[: 8 * (column.offset + len(column) + 1)].cast("B").cast("q")
        state.update(ends[column.offset :])
        state.update(memoryview(letters)[ends[column.offset] : ends[-1]])
    return state.hexdigest()


def _from_reading(name: str, reading: Reading, table: dict[str, LenderRow] | None) -> Register:
    months = reading.months
    present = {code for one in months.values() for code in lender_runs(one)[0]}
    matched, matching = match_codes(table, present) if table else ({}, [])
    findings = inspect_months(months.items(), groups_of(matched))
    *accounts, last = reading.accounts
    own = [warning for account in reading.accounts for warning in account.warnings]
    labels = [reading.lender_names, reading.lender_types, reading.borrower_names]
    register = Register(
        name=name,
        months=tuple(months),
        exposures=lambda month: months[month].to_pandas(use_threads=False),
        checksum=_hash([{month: _digest(rows) for month, rows in months.items()}, *labels]),
        lenders=LenderTable(reading.lender_names, reading.lender_types),
        borrower_names=reading.borrower_names,
        warnings=(*own, *matching, *findings.quoting),
        accounts=(
            *accounts,
            replace(last, warnings=(*last.warnings, *matching, *findings.discreet)),
        ),
    )
    return with_lender_table(register, matched)


def _from_workspace(
    folder: Path, options: ReadOptions, table: dict[str, LenderRow] | None
) -> Register:
    from core.data.workspace import Snapshot

    if not (folder / MANIFEST).exists():
        raise InputError(
            'The workspace "{folder}" holds no finished import. Import into it again.',
            folder=folder.name,
        )
    if options.where or options.as_of or options.with_guarantees or options.drop_late:
        raise InputError(
            "A workspace has already been read, so reading options cannot change it. "
            "Import the source again with them and --replace."
        )
    snapshot = Snapshot(folder)
    snapshot.check_present()
    held = snapshot.manifest
    register = Register(
        name=held.name or snapshot.folder.name,
        months=tuple(held.months),
        exposures=lambda month: snapshot[month].to_pandas(use_threads=False),
        checksum=_hash([[one.file for one in held.parts], held.lender_names, held.lender_types]),
        lenders=LenderTable(held.lender_names, held.lender_types),
        borrower_names=snapshot.borrower_names,
        settings=held.settings,
        warnings=held.warnings,
        accounts=held.accounts,
    )
    return _with_table(register, table or held.lender_table, set(held.lenders))


def _demo(table: dict[str, LenderRow] | None) -> Register:
    from core.data.demo import demo_register

    register = demo_register()
    return _with_table(register, table or {}, set(register.lenders.names))


def _with_table(
    register: Register, table: Mapping[str, LenderRow], present: Collection[str]
) -> Register:
    if not table:
        return register
    matched, matching = match_codes(table, present)
    return with_lender_table(replace(register, warnings=(*register.warnings, *matching)), matched)
