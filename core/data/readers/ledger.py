"""Where every reader ends: rows are kept or left out with a reason, and pairs are summed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Flags, Floats, Indices
from core.data.model import limits
from core.data.model.account import LINES_KEPT, REASONS, Account, MonthSummary, Rows, row_warnings
from core.data.parsing.grid import Labels
from core.errors import InputError, Message, listing

_COLUMNS = ("lender", "borrower", "amount", "grade", "sector")


@dataclass(frozen=True)
class Reading:
    """Each month's ``lender``, ``borrower`` and ``amount``, one row a pair, in their order.

    A month also has ``grade`` and ``sector`` where its source does, null where unknown. ``scale``
    is what one unit of the amounts is worth, if the source says.
    """

    months: Mapping[str, pa.Table]
    accounts: tuple[Account, ...]
    lender_names: Mapping[str, str] = field(default_factory=dict)
    lender_types: Mapping[str, str] = field(default_factory=dict)
    borrower_names: Mapping[str, str] = field(default_factory=dict)
    scale: float | None = None

    @property
    def currency(self) -> str | None:
        return next((account.currency for account in self.accounts if account.currency), None)


class Ledger:
    """Follows a source's rows. A row that stands for several, as in SQL, has a weight."""

    def __init__(
        self, source: str, size: int, lines: Indices | None, weights: Indices | None = None
    ) -> None:
        self.source = source
        self.live: Flags = np.ones(size, bool)
        self._lines, self._weights = lines, weights
        self._dropped: dict[str, Flags] = {}

    def drop(self, reason: str, rows: Flags) -> Flags:
        """Leave out those of these rows that are still in, and return them."""
        rows = rows & self.live
        if rows.any():
            self._dropped[reason] = rows | self._dropped.get(reason, False)
            self.live = self.live & ~rows
        return rows

    def drop_unless_positive(self, amounts: Floats) -> None:
        self.drop("negative", amounts < 0)
        self.drop("zero", amounts == 0)

    def close(
        self,
        months: Labels,
        lenders: Labels,
        borrowers: Labels,
        amounts: Floats,
        *,
        grades: Floats | None = None,
        sectors: Labels | None = None,
        unseen: Mapping[str, Rows] | None = None,
        currency: str | None = None,
        scale: float | None = None,
        notes: Sequence[Message] = (),
        warnings: Sequence[Message] = (),
    ) -> Reading:
        """Sum the rows still in. ``unseen`` are rows that a reader dropped before the ledger.

        An unknown grade is NaN, and an unknown sector is empty.
        """
        with np.errstate(over="ignore"):
            known = np.where(np.isfinite(amounts), amounts, 0)
            if not np.isfinite(np.abs(known).sum()):
                raise InputError("{file}: the amounts are too large to add up.", file=self.source)
        found = {reason: self._rows(rows, known) for reason, rows in self._dropped.items()}
        found |= {reason: rows for reason, rows in (unseen or {}).items() if rows.count}
        left_out = {reason: found[reason] for reason in REASONS if reason in found}
        if not self.live.any():
            raise self._nothing_kept(left_out)

        tables, again = _sum_pairs(self.live, months, lenders, borrowers, amounts, grades, sectors)
        summaries = tuple(summarise(self.source, *one) for one in tables.items())
        kept = self._rows(self.live, known).count
        repeated = self._rows(again, known)
        if self._weights is not None:
            repeated = Rows(kept - sum(one.links for one in summaries))
        account = Account(
            source=self.source,
            read=Rows(kept + sum(rows.count for rows in left_out.values()), float(known.sum())),
            kept=Rows(kept, sum(one.credit for one in summaries)),
            left_out=left_out,
            repeated=repeated,
            months=summaries,
            currency=currency,
            notes=tuple(notes),
            warnings=(*warnings, *row_warnings(self.source, left_out, repeated)),
        )
        return Reading(tables, (account,), scale=scale)

    def _rows(self, rows: Flags, amounts: Floats) -> Rows:
        count = rows.sum() if self._weights is None else self._weights[rows].sum()
        lines: tuple[int, ...] = ()
        if self._lines is not None and rows is not self.live:
            lines = tuple(np.unique(self._lines[rows])[:LINES_KEPT].tolist())
        return Rows(int(count), float(amounts[rows].sum()), lines)

    def _nothing_kept(self, left_out: dict[str, Rows]) -> InputError:
        if not left_out.keys() - {"blank"}:
            return InputError(
                "{file} has a header but no rows. Check that it was saved whole.", file=self.source
            )
        reason = max(left_out, key=lambda one: left_out[one].count)
        return InputError(
            "{file} has no row with a lender, a borrower and a positive amount. Check its columns. "
            "The commonest reason for leaving a row out ({count:,} of them): {reason}.",
            file=self.source,
            count=left_out[reason].count,
            reason=REASONS[reason],
        )


def pair_keys(months: Indices, lenders: Labels, borrowers: Labels) -> Indices:
    """One number for each month, lender and borrower, which sorts as they do."""
    keys = months.astype(np.int64) * len(lenders.texts) + lenders.codes
    return np.asarray(keys * len(borrowers.texts) + borrowers.codes)


def _sum_pairs(
    live: Flags,
    months: Labels,
    lenders: Labels,
    borrowers: Labels,
    amounts: Floats,
    grades: Floats | None,
    sectors: Labels | None,
) -> tuple[dict[str, pa.Table], Flags]:
    rows = np.flatnonzero(live)
    keys = pair_keys(months.codes, lenders, borrowers)[rows]
    order = np.argsort(keys, kind="stable")
    rows = rows[order]
    first = np.diff(keys[order], prepend=-1) != 0
    again = np.zeros(len(live), bool)
    again[rows[~first]] = True

    starts = np.flatnonzero(np.diff(months.codes[rows], prepend=-1))[1:]
    tables = {}
    for part, new in zip(np.split(rows, starts), np.split(first, starts), strict=True):
        pairs = np.flatnonzero(new)
        columns = {
            "lender": lenders.texts.take(lenders.codes[part[pairs]]),
            "borrower": borrowers.texts.take(borrowers.codes[part[pairs]]),
            "amount": np.add.reduceat(amounts[part], pairs),
        }
        if grades is not None:
            worst = np.fmax.reduceat(grades[part], pairs)
            columns["grade"] = pa.array(worst, from_pandas=True).cast(pa.int32())
        if sectors is not None:
            own = Labels(sectors.texts, sectors.codes[part])
            columns["sector"] = main_sectors(borrowers.codes[part], own, amounts[part]).take(pairs)
        tables[months.text(part[0])] = pa.table(columns)
    return tables, again


def main_sectors(owners: Indices, sectors: Labels, amounts: Floats) -> pa.Array:
    """For each row, the known sector with most of its owner's debt. A tie goes to the first."""
    known = ~sectors.among("")
    owner, sector = owners[known], sectors.codes[known]
    main = np.full(int(owners.max(initial=0)) + 1, -1)
    main[owner] = sector
    if (main[owner] != sector).any():
        count = len(sectors.texts)
        keys, which = np.unique(owner.astype(np.int64) * count + sector, return_inverse=True)
        keys = keys[np.lexsort((-np.bincount(which, amounts[known]), keys // count))]
        keys = keys[np.diff(keys // count, prepend=-1) != 0]
        main[keys // count] = keys % count
    found = main[owners]
    return sectors.texts.cast(pa.large_string()).take(pa.array(found, mask=found < 0))


def lender_runs(table: pa.Table) -> tuple[list[str], Indices]:
    """A month's lenders, and the row at which each starts."""
    runs = pc.run_end_encode(table["lender"].combine_chunks())
    return runs.values.to_pylist(), np.append(0, runs.run_ends.to_numpy()[:-1])


def summarise(source: str, month: str, table: pa.Table) -> MonthSummary:
    lenders, borrowers = len(lender_runs(table)[0]), len(pc.unique(table["borrower"]))
    if lenders > limits.LENDERS:
        raise InputError(
            "{file} has {count:,} lenders in {month}, more than the limit of {limit:,}. Check that "
            "--lender-column and --borrower-column are not swapped.",
            file=source,
            count=lenders,
            month=month,
            limit=limits.LENDERS,
        )
    credit = float(table["amount"].to_numpy().sum())
    return MonthSummary(month, lenders, borrowers, table.num_rows, credit)


def one_currency(accounts: Sequence[Account]) -> None:
    sources = {account.currency: account.source for account in accounts if account.currency}
    if len(sources) > 1:
        raise InputError(
            "The sources are in different currencies: {sources}. Convert them to one.",
            sources=listing(f"{currency} ({source})" for currency, source in sources.items()),
        )


def combine(readings: Sequence[Reading]) -> Reading:
    """Join several sources. Two may share a month only if they share no lender in it."""
    if len(readings) == 1:
        return readings[0]
    accounts = tuple(account for reading in readings for account in reading.accounts)
    one_currency(accounts)
    parts: dict[str, list[pa.Table]] = {}
    owners: dict[tuple[str, str], str] = {}
    for reading in readings:
        source = reading.accounts[0].source
        for month, table in reading.months.items():
            parts.setdefault(month, []).append(table)
            for lender in lender_runs(table)[0]:
                if (month, lender) in owners:
                    raise InputError(
                        '{one} and {other} both hold {month} for the lender "{lender}", which '
                        "would be counted twice. Remove one of them.",
                        one=owners[month, lender],
                        other=source,
                        month=month,
                        lender=lender,
                    )
                owners[month, lender] = source
    return Reading(
        {month: _joined(month, parts[month]) for month in sorted(parts)},
        accounts,
        _merged([reading.lender_names for reading in readings]),
        _merged([reading.lender_types for reading in readings]),
        _merged([reading.borrower_names for reading in readings]),
        next((reading.scale for reading in readings if reading.scale), None),
    )


def _joined(month: str, tables: list[pa.Table]) -> pa.Table:
    if len(tables) == 1:
        return tables[0]
    table = pa.concat_tables(tables, promote_options="permissive")
    table = table.select([name for name in _COLUMNS if name in table.column_names])
    table = table.sort_by([("lender", "ascending"), ("borrower", "ascending")]).combine_chunks()
    summarise(month, month, table)
    if "sector" in table.column_names:
        owners = pc.dictionary_encode(table["borrower"].chunk(0)).indices.to_numpy()
        sectors = Labels.of(table["sector"].chunk(0).fill_null(""), np.arange(table.num_rows))
        main = main_sectors(owners, sectors, table["amount"].to_numpy())
        table = table.drop_columns("sector").append_column("sector", main)
    return table


def _merged(names: list[Mapping[str, str]]) -> dict[str, str]:
    return {code: name for one in names for code, name in one.items()}
