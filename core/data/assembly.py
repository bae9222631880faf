"""Make a register from what was read, from a workspace or from the demo, with its side tables."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import pyarrow as pa

from core.data.beside import SideTables, borrowers_in, digest, table_digest
from core.data.model.loans import AMOUNTS, Loans
from core.data.model.options import ReadOptions
from core.data.model.register import LenderTable, Register
from core.data.model.units import Units
from core.data.readers.bcra import mixed_measures
from core.data.readers.checks import inspect_months
from core.data.readers.ledger import Reading, lender_runs
from core.data.workspace.manifest import MANIFEST, no_month
from core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

# Reading options that would change the loans, and so cannot be passed over in silence.
_SPENT = (
    *("where", "as_of", "sum_over", "keep_totals", "time_zone", "with_guarantees", "drop_late"),
    *("grade_column", "sector_column", "grade_map"),
)


def from_reading(name: str, reading: Reading, given: SideTables, units: Units) -> Register:
    months = reading.months
    present = {code for one in months.values() for code in lender_runs(one)[0]}
    units = units.over(Units(reading.currency, reading.scale))
    tables = given.against_units(units).matched(
        present, lambda: borrowers_in(months.values()), months
    )
    shared = (*tables.warnings, *mixed_measures(reading.accounts))
    findings = inspect_months(months.items(), tables.lender_groups)
    *accounts, last = reading.accounts
    labels = [reading.lender_names, reading.lender_types, reading.borrower_names]
    register = Register(
        name=name,
        months=tuple(months),
        exposures=_loans(months),
        checksum=digest([{month: table_digest(rows) for month, rows in months.items()}, *labels]),
        lenders=LenderTable(reading.lender_names, reading.lender_types),
        borrower_names=reading.borrower_names,
        warnings=(*reading.warnings, *shared, *findings.quoting),
        accounts=(
            *accounts,
            replace(last, warnings=(*last.warnings, *shared, *findings.discreet)),
        ),
    )
    return _in_units(tables.apply(register), units)


def from_workspace(folder: Path, options: ReadOptions, given: SideTables, units: Units) -> Register:
    from core.data.workspace.store import Snapshot

    if not (folder / MANIFEST).exists():
        raise InputError(
            'The workspace "{folder}" holds no finished import. Import into it again.',
            folder=folder.name,
        )
    if any(getattr(options, name) for name in _SPENT):
        raise InputError(
            "A workspace has already been read, so reading options cannot change it. "
            "Import the source again with them and --replace."
        )
    snapshot = Snapshot(folder)
    held = snapshot.manifest
    if not held.months:
        raise no_month(folder)
    units = units.over(Units(held.currency, held.scale))
    # Stored tables were held against the borrowers when they were imported.
    unchecked = given.borrowers or given.interbank
    borrowers = (lambda: borrowers_in(snapshot.values())) if unchecked else None
    tables = snapshot.side_tables(given.against_units(units))
    tables = tables.matched(held.lenders, borrowers, snapshot)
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
    return _in_units(tables.apply(register), units)


def from_demo(given: SideTables, units: Units) -> Register:
    from core.data.demo.generator import demo_register

    register = demo_register()
    if given != SideTables():
        firms = pa.array(list(register.borrower_names), pa.large_string())
        months = {month: pa.table(register.exposures(month)) for month in register.months}
        tables = given.matched(register.lenders.names, lambda: firms, months)
        register = tables.apply(replace(register, warnings=tables.warnings))
    return _in_units(register, units.over(Units(register.currency)))


def _in_units(register: Register, units: Units) -> Register:
    currency, scale = units.currency, float(units.scale or 1)
    if (currency, scale) == (register.currency, register.scale):
        return register
    checksum = digest([register.checksum, currency, scale])
    return replace(register, currency=currency, scale=scale, checksum=checksum)


def _loans(months: Mapping[str, pa.Table]) -> Loans:
    def read(month: str, detailed: bool) -> "pd.DataFrame":
        import pandas as pd

        table = months[month] if detailed else months[month].select(AMOUNTS)
        whole_numbers = {pa.int32(): pd.Int32Dtype()}.get
        frame: pd.DataFrame = table.to_pandas(use_threads=False, types_mapper=whole_numbers)
        return frame

    return Loans(read)
