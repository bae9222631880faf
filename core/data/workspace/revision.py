"""A workspace's next state, once months or side tables have come or gone."""

from collections import ChainMap
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from core.data.beside import SideTables, borrowers_in
from core.data.model.account import Account
from core.data.model.options import check_month
from core.data.model.units import Units
from core.data.readers.bcra import mixed_measures
from core.data.readers.borrowers import BorrowerRows
from core.data.readers.checks import inspect_months
from core.data.readers.interbank import Claims
from core.data.readers.ledger import Reading, lender_runs
from core.data.workspace.history import changing, record
from core.data.workspace.manifest import Change, Manifest, Part
from core.data.workspace.store import Snapshot, write_part
from core.errors import InputError, Message, listing, message


@dataclass(frozen=True)
class Revision:
    """``warnings`` are about the whole, and may quote borrowers' codes; ``discreet`` never do."""

    manifest: Manifest
    warnings: tuple[Message, ...]
    discreet: tuple[Message, ...]


def revise(base: Snapshot, new: Reading, given: SideTables, *, shrunk: bool) -> Revision:
    """Write what is new beside what ``base`` holds, and look across the whole again.

    Where the workspace has ``shrunk``, the names of those who left with the months go too.
    """
    folder, old = base.folder, base.manifest
    months: Mapping[str, pa.Table] = ChainMap(new.months, base)  # type: ignore[arg-type]
    order = sorted(months)
    unreadable: set[str] = set()

    def readable() -> Iterator[tuple[str, pa.Table]]:
        """A damaged month must not stand in the way of mending another."""
        for month in order:
            try:
                yield month, months[month]
            except InputError:
                unreadable.add(month)

    @cache
    def borrowers() -> pa.Array:
        return borrowers_in(table for _, table in readable())

    tables = (table for _, table in readable()) if shrunk else new.months.values()
    present = {code for table in tables for code in lender_runs(table)[0]}
    shrunk = shrunk and not unreadable
    present |= set(() if shrunk else old.lenders)

    given = given.against_units(Units(old.currency, old.scale))
    held = base.side_tables(given)
    if given.interbank and old.interbank:
        with suppress(InputError):  # Damaged claims are replaced whole.
            held = replace(held, interbank=given.interbank.over(base.table(old.interbank)))
    matched = held.matched(present, borrowers, months) if order else held
    findings = inspect_months(readable(), matched.lender_groups)
    mixed = mixed_measures([*old.accounts, *new.accounts])

    def remaining(earlier: Mapping[str, str], later: Mapping[str, str]) -> dict[str, str]:
        kept = {code: one for code, one in earlier.items() if not shrunk or code in present}
        return {**kept, **later}

    parts = {month: write_part(folder, month, rows) for month, rows in new.months.items()}
    # Borrowers are stored as matched, since matching them again would mean reading every month.
    stored = replace(held, borrowers=matched.borrowers)
    manifest = replace(
        old,
        months=dict(sorted({**old.months, **parts}.items())),
        lenders=sorted(present),
        lender_names=remaining(old.lender_names, new.lender_names),
        lender_types=remaining(old.lender_types, new.lender_types),
        lender_table=dict(stored.lenders.rows) if stored.lenders else {},
        borrower_names=_names(base, new, borrowers() if shrunk and old.borrower_names else None),
        borrower_table=_written(folder, "borrowers", stored.borrowers),
        interbank=_written(folder, "interbank", stored.interbank),
        table_warnings=stored.warnings_by_kind,
        warnings=(*findings.quoting, *mixed),
    )
    shared = (*matched.warnings, *mixed)
    return Revision(manifest, (*shared, *findings.quoting), (*shared, *findings.discreet))


def _written(folder: Path, stem: str, table: BorrowerRows | Claims | None) -> Part | None:
    return write_part(folder, stem, table.rows) if table else None


def _names(base: Snapshot, new: Reading, only: pa.Array | None) -> Part | None:
    if only is None and not new.borrower_names:
        return base.manifest.borrower_names
    try:
        merged = {**base.borrower_names, **new.borrower_names}
    except InputError:  # Damaged names are mended by importing their source again.
        if not new.borrower_names:
            return base.manifest.borrower_names
        merged = dict(new.borrower_names)
    table = pa.table({"borrower": list(merged), "name": list(merged.values())})
    if only is not None:
        table = table.filter(pc.is_in(table["borrower"], only))
    return write_part(base.folder, "names", table) if len(table) else None


def without_months(old: Manifest, months: Collection[str], *, replaced: bool = False) -> Manifest:
    """The manifest without these months. An account stays while any of its months does."""

    def rest(account: Account) -> Account:
        if not (gone := listing(one.month for one in account.months if one.month in months)):
            return account
        note = (
            message("Counted here, but since replaced: {months}.", months=gone)
            if replaced
            else message("Counted here, but since removed: {months}.", months=gone)
        )
        left = tuple(one for one in account.months if one.month not in months)
        return replace(account, months=left, notes=(*account.notes, note))

    return replace(
        old,
        months={month: part for month, part in old.months.items() if month not in months},
        accounts=tuple(account for account in map(rest, old.accounts) if account.months),
    )


def remove(
    folder: Path, months: Sequence[str] = (), tables: Sequence[str] = (), *, user: str | None = None
) -> Change:
    """Take out months, or the tables ``lenders``, ``borrowers``, ``interbank`` and ``prices``."""
    if not months and not tables:
        raise InputError("Nothing was named to remove. Pass --month YYYY-MM or --table KIND.")
    with changing(folder) as old:
        for month in months:
            if check_month(month, "--month") not in old.months:
                raise InputError(
                    'There is no month "{name}" in the data. Choose from: {choices}.',
                    name=month,
                    choices=listing(old.months, most=60) or "–",
                )
        if absent := [kind for kind in tables if kind not in old.tables]:
            raise InputError(
                'The workspace holds no table "{name}". Those it holds: {choices}.',
                name=absent[0],
                choices=listing(old.tables) or "–",
            )
        without = {
            "lenders": {"lender_table": {}},
            "borrowers": {"borrower_table": None},
            "interbank": {"interbank": None},
            "prices": {"settings": replace(old.settings, cpi=None, base_month=None)},
        }
        left = without_months(old, months)
        for kind in tables:
            left = replace(left, **without[kind])  # type: ignore[arg-type]
        if not left.months:
            left = replace(left, name=None, currency=None, scale=None)
        revision = revise(
            Snapshot(folder, left), Reading({}, ()), SideTables(), shrunk=bool(months)
        )
        return record(folder, old, revision.manifest, "remove", user=user)
