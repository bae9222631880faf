"""The tables that lie beside a register, and what applying them does to it."""

import hashlib
import json
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.data.model.figures import Figures
from core.data.model.loans import Loans, consolidated, consolidated_claims
from core.data.model.options import ReadOptions
from core.data.model.register import LenderTable, Register
from core.data.model.units import Units
from core.data.readers.borrowers import BorrowerRows, match_borrowers, read_borrower_table
from core.data.readers.interbank import Claims, check_not_loans, match_claims, read_claims
from core.data.readers.lenders import (
    LenderRow,
    LenderRows,
    groups_of,
    match_codes,
    read_lender_table,
)
from core.data.readers.sense import gap_warnings, unit_warnings
from core.data.readers.side_tables import Table
from core.errors import InputError, Message, message

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class SideTables:
    """A lender table, a borrower table and interbank claims. Any may be absent."""

    lenders: LenderRows | None = None
    borrowers: BorrowerRows | None = None
    interbank: Claims | None = None

    @classmethod
    def read(
        cls,
        options: ReadOptions,
        lenders: "Table | None" = None,
        borrowers: "Table | None" = None,
        interbank: "Table | None" = None,
    ) -> "SideTables":
        return cls(
            None if lenders is None else read_lender_table(lenders, options),
            None if borrowers is None else read_borrower_table(borrowers, options),
            None if interbank is None else read_claims(interbank, options),
        )

    @property
    def warnings_by_kind(self) -> dict[str, tuple[Message, ...]]:
        return {kind: one.warnings for kind, one in vars(self).items() if one and one.warnings}

    @property
    def warnings(self) -> tuple[Message, ...]:
        """None of them quotes a borrower."""
        return tuple(warning for some in self.warnings_by_kind.values() for warning in some)

    @property
    def lender_groups(self) -> dict[str, str]:
        return groups_of(self.lenders.rows) if self.lenders else {}

    def against_units(self, units: Units) -> "SideTables":
        """With a warning for each table that states other units than those of the loans."""
        lenders, claims = self.lenders, self.interbank
        if lenders and lenders.units.contradict(units):
            warning = message(
                "The lender table states capital in {own}, and the loans are in {theirs}. Nothing "
                "is converted, so give both in one unit.",
                own=str(lenders.units),
                theirs=str(units),
            )
            lenders = replace(lenders, warnings=(*lenders.warnings, warning))
        if claims and claims.units.contradict(units):
            warning = message(
                "The interbank table states claims in {own}, and the loans are in {theirs}. "
                "Nothing is converted, so give both in one unit.",
                own=str(claims.units),
                theirs=str(units),
            )
            claims = replace(claims, warnings=(*claims.warnings, warning))
        return replace(self, lenders=lenders, interbank=claims)

    def matched(
        self,
        lenders: Collection[str],
        borrowers: Callable[[], pa.Array] | None,
        months: Mapping[str, pa.Table],
    ) -> "SideTables":
        """With the codes spelt as in a register of these months, and capital checked for sense.

        Without a way to list the register's ``borrowers``, nothing is held against them.
        """
        found = self
        if self.lenders:
            rows, warnings = match_codes(self.lenders.rows, lenders)
            if any(row.figures.capital for row in rows.values()):
                with suppress(InputError):  # A damaged month says so when it is asked for.
                    credit = _credit(months[max(months)])
                    warnings += unit_warnings(rows, credit, max(months)) + gap_warnings(
                        rows, credit
                    )
            found = replace(found, lenders=LenderRows(rows, (*self.lenders.warnings, *warnings)))
            lenders = {*lenders, *rows, *found.lender_groups.values()}
        if self.borrowers and borrowers:
            found = replace(found, borrowers=match_borrowers(self.borrowers, borrowers()))
        if self.interbank:
            if borrowers:
                check_not_loans(self.interbank, lenders, borrowers)
            found = replace(found, interbank=match_claims(self.interbank, lenders, months))
        return found

    def apply(self, register: Register) -> Register:
        """The register with these tables, whose codes have been :meth:`matched`."""
        if claims := self.interbank:
            register = replace(
                register,
                interbank=lambda month: consolidated_claims(
                    claims.of(month).to_pandas(use_threads=False), {}
                ),
                checksum=digest([register.checksum, "interbank", table_digest(claims.rows)]),
            )
        if self.lenders:
            register = _with_lenders(register, self.lenders.rows)
        return _with_borrowers(register, self.borrowers) if self.borrowers else register


def _credit(loans: pa.Table) -> dict[str, float]:
    lenders = pc.dictionary_encode(loans["lender"].combine_chunks())
    sums = np.bincount(lenders.indices.to_numpy(), loans["amount"].to_numpy())
    return dict(zip(lenders.dictionary.to_pylist(), sums.tolist(), strict=True))


def borrowers_in(months: Iterable[pa.Table]) -> pa.Array:
    found = pa.array([], pa.large_string())
    for table in months:
        found = pc.unique(pa.chunked_array([found, *table["borrower"].chunks]))
    return found


def _with_lenders(register: Register, table: Mapping[str, LenderRow]) -> Register:
    groups, known = groups_of(table), register.lenders
    names = {**known.names, **{code: row.name for code, row in table.items() if row.name}}
    types = {**known.types, **{code: row.type for code, row in table.items() if row.type}}
    for code, group in groups.items():
        if code in types:
            types.setdefault(group, types[code])
    own = {code: known.figures_of(code) for code in {**known.capital, **known.figures}}
    own |= {code: (row.figures,) for code, row in table.items() if row.figures != Figures()}
    figures: dict[str, tuple[Figures, ...]] = {}
    for code, members in own.items():
        group = groups.get(code, code)
        figures[group] = (*figures.get(group, ()), *members)
    return replace(
        with_lender_groups(register, groups),
        lenders=replace(LenderTable.of(names, types, figures), groups={**known.groups, **groups}),
        checksum=digest([register.checksum, [(code, asdict(row)) for code, row in table.items()]]),
    )


def with_lender_groups(register: Register, groups: Mapping[str, str]) -> Register:
    """The register's loans and claims with each of these lenders under its group."""
    if not groups:
        return register
    claims, ungrouped = register.interbank, register.ungrouped

    def merge(loans: "pd.DataFrame") -> "pd.DataFrame":
        return consolidated(loans, "lender", groups)

    return replace(
        register,
        exposures=Loans.of(register.exposures).then(merge),
        ungrouped=ungrouped and (lambda month: merge(ungrouped(month))),
        interbank=claims and (lambda month: consolidated_claims(claims(month), groups)),
    )


def _with_borrowers(register: Register, table: BorrowerRows) -> Register:
    loans, groups = Loans.of(register.exposures), table.groups()
    sectors = table.rows.select(["borrower", "sector"]).drop_null().combine_chunks()
    heads = sectors.filter(pc.is_in(sectors["borrower"], pa.array(groups.values(), pa.string())))

    def read(month: str, detailed: bool) -> "pd.DataFrame":
        frame = loans.read(month, detailed)
        if not detailed or not len(sectors):
            return consolidated(frame, "borrower", groups)
        frame = consolidated(_with_sectors(frame, sectors), "borrower", groups)
        # A group's own row counts where no member has a sector.
        return _with_sectors(frame, heads, as_default=True) if len(heads) else frame

    return replace(
        register,
        exposures=Loans(read),
        ungrouped=loans if groups else None,
        borrower_groups=groups,
        borrower_names={**register.borrower_names, **table.known("name")},
        checksum=digest([register.checksum, "borrowers", table_digest(table.rows)]),
    )


def _with_sectors(
    loans: "pd.DataFrame", sectors: pa.Table, *, as_default: bool = False
) -> "pd.DataFrame":
    codes = pa.array(loans["borrower"], pa.large_string())
    choices = [sectors["sector"].take(pc.index_in(codes, sectors["borrower"]))]
    if "sector" in loans:
        choices.insert(0 if as_default else 1, pa.array(loans["sector"], pa.large_string()))
    return loans.assign(sector=pc.coalesce(*choices).to_pandas().array)


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def table_digest(table: pa.Table) -> str:
    """A hash of a table's values, however they lie in memory."""
    state = hashlib.sha256(json.dumps(table.column_names).encode())
    for chunks in table.columns:
        column = chunks.combine_chunks()
        if column.null_count:
            state.update(column.is_null().to_numpy(zero_copy_only=False))
            column = column.drop_null()
        if pa.types.is_integer(column.type) or pa.types.is_floating(column.type):
            state.update(column.to_numpy())
        elif len(column):
            column = column.cast(pa.large_string())
            _, offsets, letters = column.buffers()
            ends = memoryview(offsets)[: 8 * (column.offset + len(column) + 1)].cast("B").cast("q")
            state.update(pc.binary_length(column).to_numpy())
            state.update(memoryview(letters)[ends[column.offset] : ends[-1]])
    return state.hexdigest()
