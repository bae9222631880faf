"""Make a register from what was read, from a workspace or from the demo, with its lender table."""

import hashlib
import json
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path

import pyarrow as pa

from core.data.model.options import ReadOptions
from core.data.model.register import LenderTable, Register
from core.data.readers.checks import inspect_months
from core.data.readers.ledger import Reading, lender_runs
from core.data.readers.lenders import (
    LenderRow,
    groups_of,
    match_codes,
    with_lender_table,
)
from core.data.workspace.manifest import MANIFEST
from core.errors import InputError


def from_reading(name: str, reading: Reading, table: dict[str, LenderRow] | None) -> Register:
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


def from_workspace(
    folder: Path, options: ReadOptions, table: dict[str, LenderRow] | None
) -> Register:
    from core.data.workspace.store import Snapshot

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


def from_demo(table: dict[str, LenderRow] | None) -> Register:
    from core.data.demo.generator import demo_register

    register = demo_register()
    return _with_table(register, table or {}, set(register.lenders.names))


def _with_table(
    register: Register, table: Mapping[str, LenderRow], present: Collection[str]
) -> Register:
    if not table:
        return register
    matched, matching = match_codes(table, present)
    return with_lender_table(replace(register, warnings=(*register.warnings, *matching)), matched)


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
