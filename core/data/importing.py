"""Add months to a workspace, all at once or not at all."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path

import pyarrow as pa

from core.data.model.account import Account
from core.data.model.loans import AMOUNTS
from core.data.model.options import ReadOptions
from core.data.model.settings import Settings
from core.data.model.units import Units
from core.data.readers.ledger import Reading
from core.data.readers.parts import combine, one_currency
from core.data.readers.reading import read_sources
from core.data.source import Source, is_workspace
from core.data.workspace.history import now, record
from core.data.workspace.manifest import MANIFEST, Change, Manifest, no_month, read_manifest
from core.data.workspace.revision import revise, without_months
from core.data.workspace.store import Snapshot, check_target, writing
from core.errors import EmptyMonthError, InputError, Message, listing
from core.progress import ReadProgress

_FOR_SIDE_TABLES = {"decimal", "date_format", "encoding"}


@dataclass(frozen=True)
class Imported:
    """What an import did. ``warnings`` may quote borrowers' codes; the accounts never do.

    ``change`` is its entry in the history. There is none if the workspace was already as asked.
    """

    months: tuple[str, ...]
    replaced: tuple[str, ...]
    accounts: tuple[Account, ...]
    warnings: tuple[Message, ...]
    change: Change | None = None


def import_sources(
    sources: Sequence[str | Path],
    folder: Path,
    given: Source | None = None,
    *,
    replacing: bool = False,
    progress: ReadProgress | None = None,
    name: str | None = None,
    user: str | None = None,
) -> Imported:
    """Read the sources and store their months, with the tables and settings in ``given``.

    ``name`` is shown in place of a new workspace's folder, until more is imported into it.
    The history names ``user``, by default the account that runs the process.
    """
    given = given or Source()
    check_target(folder)
    exists = (folder / MANIFEST).exists()
    if not sources and not exists:
        raise InputError("There is nothing to import. Name a file, a folder or a database URL.")
    if not sources:
        _check_no_reading_options(given)
    # Faults in the small files show before the large one is read.
    tables, cpi, asked = given.side_tables(), given.price_index(), given.units
    given.settings(read_manifest(folder).settings if exists else Settings(), cpi)
    new, stated = _read(sources, given, progress)

    with writing(folder):
        old = read_manifest(folder) if (folder / MANIFEST).exists() else Manifest()
        replaced = tuple(month for month in new.months if month in old.months)
        if replaced and not replacing:
            raise InputError(
                "The workspace already holds {months}. Pass --replace to overwrite.",
                months=listing(replaced),
            )
        kept = without_months(old, replaced, replaced=True)
        one_currency([*kept.accounts, *new.accounts])
        units = _units(asked, stated, kept, adding=bool(sources))
        settings = given.settings(old.settings, cpi)
        order = sorted({*old.months, *new.months})
        prices = {month: settings.price_level(month, order[-1]) for month in order}
        accounts = [_stamped(one, new, settings, prices) for one in new.accounts]

        kept = replace(
            kept,
            name=old.name if not sources else None if old.months else name,
            settings=settings,
            currency=units.currency,
            scale=units.scale,
        )
        revision = revise(Snapshot(folder, kept), new, tables, shrunk=bool(replaced))
        if accounts:
            last = accounts[-1]
            # An account copied from another workspace may have these already.
            further = [one for one in revision.discreet if one not in last.warnings]
            accounts[-1] = replace(last, warnings=(*last.warnings, *further))
        manifest = replace(revision.manifest, accounts=(*kept.accounts, *accounts))
        files = [*(one.source for one in accounts), *(path.name for path in given.side_files)]
        change = None
        if sources or manifest != old:
            change = record(
                folder, old, manifest, "import", user=user, files=files, replaced=replaced
            )
    warnings = (*new.warnings, *revision.warnings)
    return Imported(tuple(new.months), replaced, tuple(accounts), warnings, change)


def _check_no_reading_options(given: Source) -> None:
    useful = _FOR_SIDE_TABLES if given.side_files else set()
    useful = useful | {"as_of", "keep_totals", "time_zone"} if given.interbank else useful
    idle = [
        "--" + one.name.replace("_", "-")
        for one in fields(ReadOptions)
        if one.name not in useful and getattr(given.options, one.name) != one.default
    ]
    if idle:
        raise InputError(
            "Nothing was changed: {options} can only apply to loans as they are read, and no file "
            "was named. Name the source again, with --replace.",
            options=listing(idle),
        )


def _units(asked: Units, stated: Units, kept: Manifest, *, adding: bool) -> Units:
    """The workspace's units after the import. Its months are never in different ones."""
    new = asked.over(stated)
    # Months of no known scale are not taken to share that of a later header.
    held = Units(kept.currency, kept.scale or asked.scale or 1)
    if adding and kept.months and new.contradict(held):
        raise InputError(
            "The new amounts are in {new}, and those of the workspace in {held}. Convert them to "
            "one unit. If the workspace's unit is wrong, correct it first: import with --currency "
            "and --scale, and no file.",
            new=str(new),
            held=str(held),
        )
    return new.over(Units(kept.currency, kept.scale))


def _read(
    sources: Sequence[str | Path], given: Source, progress: ReadProgress | None
) -> tuple[Reading, Units]:
    """The sources as one, and the units that they state."""
    others = [Snapshot(Path(source)) for source in sources if is_workspace(source)]
    readings = [_copy(other) for other in others]
    if files := [source for source in sources if not is_workspace(source)]:
        aside = given.side_files
        readings.append(
            read_sources(files, given.options, progress, checksums=True, ignoring=aside)
        )
    new = combine(readings, keep_totals=given.options.keep_totals) if readings else Reading({}, ())
    currency = next(filter(None, (other.manifest.currency for other in others)), new.currency)
    return new, Units(currency, new.scale)


def _copy(other: Snapshot) -> Reading:
    held = other.manifest
    if not held.months:
        raise no_month(other.folder)
    names = held.lender_names, held.lender_types, other.borrower_names
    return Reading(dict(other), held.accounts, *names, scale=held.scale)


def _stamped(
    account: Account, new: Reading, settings: Settings, prices: Mapping[str, float]
) -> Account:
    months = tuple(
        replace(one, coverage=_coverage(new.months[one.month], settings, prices[one.month]))
        for one in account.months
        if one.month in new.months
    )
    return replace(account, months=months, imported=now())


def _coverage(table: pa.Table, settings: Settings, prices: float) -> float:
    if not settings.min_debt:
        return 1.0
    from core.network.credit import CreditNetwork
    from core.network.threshold import above_threshold, coverage

    whole = CreditNetwork.from_links(table.select(AMOUNTS).to_pandas())
    try:
        kept = above_threshold(whole, settings.min_debt, prices)
    except EmptyMonthError:
        return 0.0
    return coverage(whole, kept, prices)
