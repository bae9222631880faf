"""Interbank claims: a table that reads like a register, in which both parties are lenders."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace

import pyarrow as pa
import pyarrow.compute as pc

from core.data.model.options import ROLES, ReadOptions
from core.data.model.units import Units
from core.data.parsing.grid import Grid
from core.data.readers.layout import candidates, period_columns, register_fit
from core.data.readers.side_tables import Table, read_table, respellings
from core.data.readers.table import read_grid
from core.errors import InputError, Message, listing, message

_PARTIES = ("lender", "borrower")


@dataclass(frozen=True)
class Claims:
    """``month``, ``lender``, ``borrower`` and ``amount``: what the borrower owes the lender."""

    rows: pa.Table
    warnings: tuple[Message, ...] = ()
    units: Units = field(default_factory=Units)

    @property
    def parties(self) -> set[str]:
        return {code for party in _PARTIES for code in pc.unique(self.rows[party]).to_pylist()}

    @property
    def months(self) -> list[str]:
        return sorted(pc.unique(self.rows["month"]).to_pylist())

    def of(self, month: str) -> pa.Table:
        return self.rows.filter(pc.field("month") == month).drop_columns("month")

    def over(self, earlier: pa.Table) -> "Claims":
        """These claims, and the ``earlier`` ones of other months."""
        others = earlier.filter(~pc.field("month").isin(self.months))
        rows = pa.concat_tables([others, self.rows], promote_options="permissive")
        return replace(self, rows=rows.sort_by("month"))


def read_claims(table: Table, options: ReadOptions | None = None) -> Claims:
    """Read the claims. The options for the loans count here only where the table needs them."""
    given = options or ReadOptions()

    def parse(grid: Grid, hints: ReadOptions) -> Claims:
        own = {
            f"{role}_column": getattr(given, f"{role}_column")
            for role in ROLES
            if not candidates(role, grid.headers, hints) and candidates(role, grid.headers, given)
        }
        hints = replace(hints, **own, keep_totals=given.keep_totals, time_zone=given.time_zone)
        dates = [candidates(role, grid.headers, hints) for role in ("month", "year")]
        if not any(dates) and not period_columns(grid.headers, hints):
            hints = replace(hints, as_of=given.as_of)
        try:
            reading = read_grid(grid, hints)
        except InputError as error:
            if not re.search("--(where|sum-over|[a-z]+-column)", str(error)):
                raise
            raise InputError(
                "{why} Such options are for the loans, so correct the interbank table itself: "
                "it needs the columns month, lender, borrower and amount.",
                why=error.message,
            ) from None
        months = [
            rows.select([*_PARTIES, "amount"]).add_column(0, "month", pa.repeat(month, len(rows)))
            for month, rows in reading.months.items()
        ]
        warnings = reading.accounts[0].warnings
        return Claims(pa.concat_tables(months), warnings, Units(reading.currency, reading.scale))

    return read_table(table, register_fit(given), options, parse)


def check_not_loans(
    claims: Claims, lenders: Collection[str], borrowers: Callable[[], pa.Array]
) -> None:
    """Refuse loans given as claims: their firms would pass for lenders, whose names all may see."""
    debtors = pc.unique(claims.rows["borrower"])
    others = debtors.filter(pc.invert(pc.is_in(debtors, pa.array(lenders, debtors.type))))
    if 2 * len(others) > len(debtors) < 2 * pc.sum(pc.is_in(others, borrowers())).as_py():
        raise InputError(
            "Most debtors in the interbank table are the register's borrowers, not its lenders. "
            "If it holds loans, import it as loans. If they are banks, list them in the lender "
            "table."
        )


def match_claims(claims: Claims, lenders: Collection[str], months: Collection[str]) -> Claims:
    """Spell the parties as the ``lenders`` of the register and its lender table are spelt."""
    rows, warnings, parties = claims.rows, list(claims.warnings), claims.parties
    if respelt := respellings(parties, (), lenders):
        for party in _PARTIES:
            spelt = [respelt.get(code, code) for code in rows[party].to_pylist()]
            position = rows.column_names.index(party)
            rows = rows.set_column(position, party, pa.array(spelt, rows[party].type))
        summed = rows.group_by(["month", *_PARTIES], use_threads=False)
        rows = summed.aggregate([("amount", "sum")]).rename_columns({"amount_sum": "amount"})
        warnings.append(
            message(
                "Codes in the interbank table were matched to the register's spelling: {codes}.",
                codes=listing((f"{old} → {new}" for old, new in respelt.items()), most=5),
            )
        )
    if strangers := sorted(code for code in parties if respelt.get(code, code) not in lenders):
        warnings.append(
            message(
                "These parties to interbank claims are in neither the register nor the lender "
                "table, and count as lenders with no loans and no capital figure: {codes}.",
                codes=listing(strangers, most=5),
            )
        )
    if not set(claims.months) & set(months):
        warnings.append(
            message(
                "The interbank claims are for none of the register's months, but for {months}.",
                months=listing(claims.months, most=4),
            )
        )
    return Claims(rows, tuple(warnings))
