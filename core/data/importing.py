"""Add months to a workspace, all at once or not at all."""

from collections import ChainMap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

import pyarrow as pa

from core.data.model.account import Account
from core.data.model.settings import Settings
from core.data.readers.checks import inspect_months
from core.data.readers.ledger import Reading, combine, lender_runs, one_currency
from core.data.readers.lenders import groups_of, match_codes
from core.data.readers.reading import read_sources
from core.data.source import Source, is_workspace
from core.data.workspace.manifest import MANIFEST, Manifest, read_manifest
from core.data.workspace.store import Snapshot, check_target, commit, write_part, writing
from core.errors import EmptyMonthError, InputError, Message, listing, message
from core.progress import ReadProgress


@dataclass(frozen=True)
class Imported:
    """What an import did. ``warnings`` may quote borrowers' codes; the accounts never do."""

    months: tuple[str, ...]
    replaced: tuple[str, ...]
    accounts: tuple[Account, ...]
    warnings: tuple[Message, ...]


def import_sources(
    sources: Sequence[str | Path],
    folder: Path,
    given: Source | None = None,
    *,
    replacing: bool = False,
    progress: ReadProgress | None = None,
    name: str | None = None,
) -> Imported:
    """Read the sources and store their months. The settings in ``given`` replace those stored.

    ``name`` is shown in place of a new workspace's folder, until more is imported into it.
    """
    given = given or Source()
    check_target(folder)
    exists = (folder / MANIFEST).exists()
    if not sources and not exists:
        raise InputError("There is nothing to import. Name a file, a folder or a database URL.")
    # Faults in the small files show before the large one is read.
    tables, cpi = given.side_tables(), given.price_index()
    table = dict(tables.lenders.rows) if tables.lenders else None
    given.settings(read_manifest(folder).settings if exists else Settings(), cpi)
    new = _read(sources, given, progress)

    with writing(folder):
        stored = Snapshot(folder) if (folder / MANIFEST).exists() else None
        old = stored.manifest if stored else Manifest()
        replaced = tuple(month for month in new.months if month in old.months)
        if replaced and not replacing:
            raise InputError(
                "The workspace already holds {months}. Pass --replace to overwrite.",
                months=listing(replaced),
            )
        kept = [left for one in old.accounts if (left := _without(one, replaced)).months]
        one_currency([*kept, *new.accounts])
        months: Mapping[str, pa.Table] = ChainMap(dict(new.months), stored or {})  # type: ignore[arg-type]
        order = sorted(months)
        settings = given.settings(old.settings, cpi)
        prices = {month: settings.price_level(month, order[-1]) for month in order}

        present = {
            *old.lenders,
            *(code for one in new.months.values() for code in lender_runs(one)[0]),
        }
        table = old.lender_table if table is None else table
        matched, matching = match_codes(table, present)
        findings = inspect_months(((month, months[month]) for month in order), groups_of(matched))
        accounts = [_stamped(one, new, settings, prices) for one in new.accounts]
        warnings = [warning for one in accounts for warning in one.warnings]
        if accounts:
            last = accounts[-1]
            # An account copied from another workspace may have these already.
            further = [one for one in (*matching, *findings.discreet) if one not in last.warnings]
            accounts[-1] = replace(last, warnings=(*last.warnings, *further))

        names = old.borrower_names
        if new.borrower_names:
            merged = {**(stored.borrower_names if stored else {}), **new.borrower_names}
            columns = {"borrower": list(merged), "name": list(merged.values())}
            names = write_part(folder, "names", pa.table(columns))
        parts = {month: write_part(folder, month, rows) for month, rows in new.months.items()}
        manifest = Manifest(
            name=name if stored is None else None if sources else old.name,
            months=dict(sorted({**old.months, **parts}.items())),
            settings=settings,
            lenders=sorted(present),
            lender_names={**old.lender_names, **new.lender_names},
            lender_types={**old.lender_types, **new.lender_types},
            lender_table=table,
            borrower_names=names,
            warnings=findings.quoting,
            accounts=(*kept, *accounts),
        )
        commit(folder, manifest)
    warnings += [*matching, *findings.quoting]
    return Imported(tuple(new.months), replaced, tuple(accounts), tuple(warnings))


def _read(sources: Sequence[str | Path], given: Source, progress: ReadProgress | None) -> Reading:
    readings = [_copy(Snapshot(Path(source))) for source in sources if is_workspace(source)]
    if files := [source for source in sources if not is_workspace(source)]:
        aside = given.side_files
        readings.append(
            read_sources(files, given.options, progress, checksums=True, ignoring=aside)
        )
    return combine(readings)


def _copy(other: Snapshot) -> Reading:
    held = other.manifest
    return Reading(
        dict(other), held.accounts, held.lender_names, held.lender_types, other.borrower_names
    )


def _without(account: Account, replaced: Sequence[str]) -> Account:
    gone = [one.month for one in account.months if one.month in replaced]
    if not gone:
        return account
    note = message("Counted here, but since replaced: {months}.", months=listing(gone))
    months = tuple(one for one in account.months if one.month not in replaced)
    return replace(account, months=months, notes=(*account.notes, note))


def _stamped(
    account: Account, new: Reading, settings: Settings, prices: Mapping[str, float]
) -> Account:
    months = tuple(
        replace(one, coverage=_coverage(new.months[one.month], settings, prices[one.month]))
        for one in account.months
        if one.month in new.months
    )
    return replace(account, months=months, imported=f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}")


def _coverage(table: pa.Table, settings: Settings, prices: float) -> float:
    if not settings.min_debt:
        return 1.0
    from core.network.credit import CreditNetwork
    from core.network.threshold import above_threshold, coverage

    whole = CreditNetwork.from_frame(table.to_pandas())
    try:
        kept = above_threshold(whole, settings.min_debt, prices)
    except EmptyMonthError:
        return 0.0
    return coverage(whole, kept, prices)
