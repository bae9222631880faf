"""Where every reader ends: rows are kept or left out with a reason, and pairs are summed."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Flags, Floats, Indices
from core.data.model import limits
from core.data.model.account import LINES_KEPT, REASONS, Account, MonthSummary, Rows, row_warnings
from core.data.parsing.grid import Labels
from core.data.readers.pairs import Pairs, starts_of_runs
from core.errors import InputError, Message, listing, message


@dataclass(frozen=True)
class Reading:
    """Each month's ``lender``, ``borrower`` and ``amount``, one row a pair, in their order.

    A month also has ``grade`` and ``sector`` where its source does, null where unknown. ``scale``
    is what one unit of the amounts is worth, if the source says, and ``header`` where it says so.
    ``quoting`` pairs each warning of an account that hides a borrower with its full form.
    """

    months: Mapping[str, pa.Table]
    accounts: tuple[Account, ...]
    lender_names: Mapping[str, str] = field(default_factory=dict)
    lender_types: Mapping[str, str] = field(default_factory=dict)
    borrower_names: Mapping[str, str] = field(default_factory=dict)
    scale: float | None = None
    header: str | None = None
    quoting: tuple[tuple[Message, Message], ...] = ()

    @property
    def warnings(self) -> list[Message]:
        """The accounts' warnings for whoever may see borrowers, with many of a kind as one."""
        own = [warning for account in self.accounts for warning in account.warnings]
        for discreet, full in self.quoting:
            if discreet in own:
                own[own.index(discreet)] = full
        return condensed(own)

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
        self._warnings: list[Message] = []
        self._quoting: list[tuple[Message, Message]] = []

    def warn(self, *warnings: Message, personal: str | None = None) -> None:
        """Add warnings. The account gets them without the value that names borrowers, if any."""
        for warning in warnings:
            discreet = warning
            if personal:
                hidden = message("(the account names no borrower)")
                discreet = Message(warning.template, warning.values | {personal: hidden})
                self._quoting.append((discreet, warning))
            self._warnings.append(discreet)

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
        pairs: Pairs | None = None,
        grades: Floats | None = None,
        sectors: Labels | None = None,
        unseen: Mapping[str, Rows] | None = None,
        currency: str | None = None,
        scale: float | None = None,
        notes: Sequence[Message] = (),
        warnings: Sequence[Message] = (),
        limited: bool = True,
    ) -> Reading:
        """Sum the rows still in. ``unseen`` are rows that a reader dropped before the ledger.

        An unknown grade is NaN, and an unknown sector is empty. ``pairs`` saves a sort, if the
        reader has done it. Unless ``limited``, a month may have any number of lenders.
        """
        with np.errstate(over="ignore"):
            finite = np.isfinite(amounts)
            known = amounts if finite.all() else np.where(finite, amounts, 0)
            if not np.isfinite(np.abs(known).sum()):
                raise InputError("{file}: the amounts are too large to add up.", file=self.source)
        found = {reason: self._rows(rows, known) for reason, rows in self._dropped.items()}
        found |= {reason: rows for reason, rows in (unseen or {}).items() if rows.count}
        left_out = {reason: found[reason] for reason in REASONS if reason in found}
        if not self.live.any():
            raise self._nothing_kept(left_out)

        pairs = (pairs or Pairs.of(self.live, months.codes, lenders, borrowers)).among(self.live)
        again = np.zeros(len(self.live), bool)
        again[pairs.rows[~pairs.first]] = True
        kept, repeated = self._count(self.live), self._rows(again, known)
        summed = list(_sum_pairs(pairs, months, lenders, borrowers, amounts, grades, sectors))
        tables = {summary.month: table for summary, table in summed}
        summaries = tuple(summary for summary, _ in summed)
        for summary in summaries if limited else ():
            check_lenders(self.source, summary.month, summary.lenders)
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
            warnings=(*warnings, *self._warnings, *row_warnings(self.source, left_out, repeated)),
        )
        return Reading(tables, (account,), scale=scale, quoting=tuple(self._quoting))

    def _count(self, rows: Flags) -> int:
        return int(np.count_nonzero(rows) if self._weights is None else self._weights[rows].sum())

    def _rows(self, rows: Flags, amounts: Floats) -> Rows:
        lines: tuple[int, ...] = ()
        if self._lines is not None:
            lines = tuple(np.unique(self._lines[rows])[:LINES_KEPT].tolist())
        return Rows(self._count(rows), float(amounts[rows].sum()), lines)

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


def _sum_pairs(
    pairs: Pairs,
    months: Labels,
    lenders: Labels,
    borrowers: Labels,
    amounts: Floats,
    grades: Floats | None,
    sectors: Labels | None,
) -> Iterator[tuple[MonthSummary, pa.Table]]:
    rows, first = pairs.rows, pairs.first
    starts = np.flatnonzero(starts_of_runs(months.codes[rows]))[1:]
    for part, new in zip(np.split(rows, starts), np.split(first, starts), strict=True):
        heads = np.flatnonzero(new)
        lender, borrower = lenders.codes[part[heads]], borrowers.codes[part[heads]]
        sums = np.add.reduceat(amounts[part], heads) if pairs.repeats else amounts[part]
        columns = {
            "lender": lenders.texts.take(lender),
            "borrower": borrowers.texts.take(borrower),
            "amount": sums,
        }
        if grades is not None:
            worst = np.fmax.reduceat(grades[part], heads)
            columns["grade"] = pa.array(worst, from_pandas=True).cast(pa.int32())
        if sectors is not None:
            own = Labels(sectors.texts, sectors.codes[part])
            columns["sector"] = main_sectors(borrowers.codes[part], own, amounts[part]).take(heads)
        lending, owing = (int(np.count_nonzero(np.bincount(one))) for one in (lender, borrower))
        summary = MonthSummary(months.text(part[0]), lending, owing, len(heads), float(sums.sum()))
        yield summary, pa.table(columns)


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


def check_lenders(source: str, month: str, lenders: int) -> None:
    if lenders > limits.LENDERS:
        raise InputError(
            "{file} has {count:,} lenders in {month}, more than the limit of {limit:,}. Check that "
            "--lender-column and --borrower-column are not swapped.",
            file=source,
            count=lenders,
            month=month,
            limit=limits.LENDERS,
        )


def condensed(warnings: Iterable[Message]) -> list[Message]:
    """Give three or more warnings of one kind as the first, and where the others are."""
    kinds: dict[tuple[str, str], list[Message]] = {}
    for warning in warnings:
        kinds.setdefault((warning.template, str(warning.values.get("what"))), []).append(warning)
    lines = []
    for first, *rest in kinds.values():
        places = [one.values.get("place") or one.values.get("file") for one in rest]
        if len(rest) < 2 or not all(places):
            lines += [first, *rest]
            continue
        files = (one.values.get("file", one) if isinstance(one, Message) else one for one in places)
        lines.append(
            message(
                "{warning} There are {count:,} more warnings of this kind, in: {files}.",
                warning=first,
                count=len(rest),
                files=listing(dict.fromkeys(map(str, files)), most=5),
            )
        )
    return lines
