"""Make a register from what was read, from a workspace or from the demo, with its side tables."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import pyarrow as pa
import pyarrow.compute as pc

from core.data.beside import SideTables, digest, table_digest
from core.data.model.loans import AMOUNTS, Loans, with_main_sectors
from core.data.model.options import ReadOptions
from core.data.model.register import LenderTable, Register
from core.data.readers.checks import inspect_months
from core.data.readers.ledger import Reading, lender_runs
from core.data.readers.lenders import LenderRows
from core.data.workspace.manifest import MANIFEST
from core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


def from_reading(name: str, reading: Reading, given: SideTables) -> Register:
    months = reading.months
    present = {code for one in months.values() for code in lender_runs(one)[0]}
    tables = given.matched(present, lambda: borrowers_in(months.values()), months)
    findings = inspect_months(months.items(), tables.lender_groups)
    *accounts, last = reading.accounts
    own = [warning for account in reading.accounts for warning in account.warnings]
    labels = [reading.lender_names, reading.lender_types, reading.borrower_names]
    register = Register(
        name=name,
        months=tuple(months),
        exposures=_loans(months),
        checksum=digest([{month: table_digest(rows) for month, rows in months.items()}, *labels]),
        lenders=LenderTable(reading.lender_names, reading.lender_types),
        borrower_names=reading.borrower_names,
        warnings=(*own, *tables.warnings, *findings.quoting),
        accounts=(
            *accounts,
            replace(last, warnings=(*last.warnings, *tables.warnings, *findings.discreet)),
        ),
    )
    return in_units(tables.apply(register), reading.currency, reading.scale)


def from_workspace(folder: Path, options: ReadOptions, given: SideTables) -> Register:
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
    given = replace(given, lenders=given.lenders or LenderRows(held.lender_table))
    tables = given.matched(held.lenders, lambda: borrowers_in(snapshot.values()), held.months)
    register = Register(
        name=held.name or snapshot.folder.name,
        months=tuple(held.months),
        exposures=_loans(snapshot),
        checksum=digest([[one.file for one in held.parts], held.lender_names, held.lender_types]),
        lenders=LenderTable(held.lender_names, held.lender_types),
        borrower_names=snapshot.borrower_names,
        settings=held.settings,
        warnings=(*held.warnings, *tables.warnings),
        accounts=held.accounts,
    )
    return tables.apply(register)


def from_demo(given: SideTables) -> Register:
    from core.data.demo.generator import demo_register

    register = demo_register()
    firms = register.borrower_names
    tables = given.matched(
        register.lenders.names, lambda: pa.array(list(firms), pa.large_string()), register.months
    )
    return tables.apply(replace(register, warnings=tables.warnings))


def in_units(register: Register, currency: str | None, scale: float | None) -> Register:
    """The register with this currency and scale, where they are given."""
    units = currency or register.currency, scale or register.scale
    if units == (register.currency, register.scale):
        return register
    checksum = digest([register.checksum, units])
    return replace(register, currency=units[0], scale=units[1], checksum=checksum)


def borrowers_in(months: Iterable[pa.Table]) -> pa.Array:
    found = pa.array([], pa.large_string())
    for table in months:
        found = pc.unique(pa.chunked_array([found, *table["borrower"].chunks]))
    return found


def _loans(months: Mapping[str, pa.Table]) -> Loans:
    def read(month: str, detailed: bool) -> "pd.DataFrame":
        import pandas as pd

        table = months[month] if detailed else months[month].select(AMOUNTS)
        whole_numbers = {pa.int32(): pd.Int32Dtype()}.get
        # A month may be joined from sources that give one borrower different sectors.
        return with_main_sectors(table.to_pandas(use_threads=False, types_mapper=whole_numbers))

    return Loans(read)
