"""A workspace's history: recording a change, undoing one, and forgetting earlier states."""

import getpass
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from core.data.workspace.manifest import (
    MANIFEST,
    Action,
    Change,
    History,
    Kept,
    Manifest,
    read_manifest,
)
from core.data.workspace.store import commit, read_part, sweep, write_file, writing
from core.errors import InputError, listing


def now() -> str:
    return f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"


def check_workspace(folder: Path) -> None:
    if not (folder / MANIFEST).is_file():
        raise InputError(
            '"{folder}" is not a workspace. Name the folder that was given to import --into.',
            folder=str(folder),
        )


def history(folder: Path) -> History:
    check_workspace(folder)
    return read_manifest(folder).history


@contextmanager
def changing(folder: Path) -> Iterator[Manifest]:
    """Hold a workspace that exists against other changes, and give its manifest."""
    check_workspace(folder)
    with writing(folder):
        yield read_manifest(folder)


def record(
    folder: Path,
    old: Manifest,
    new: Manifest,
    action: Action,
    *,
    user: str | None,
    files: Sequence[str] = (),
    replaced: Sequence[str] = (),
    restored: int | None = None,
) -> Change:
    """Make ``new`` the present state, and keep ``old`` so that the change can be undone."""
    past = old.history
    left = len(past.changes)
    back: int | None = left
    if action == "undo":
        # A second undo goes further back, and does not undo the first.
        back = past.changes[restored - 1].back if restored else None
    change = replace(_difference(old, new, action, user), back=back, restored=restored)
    change = replace(change, files=tuple(files), replaced=tuple(replaced) or change.replaced)
    state = write_file(folder, "state", "json", replace(old, history=History()).encode())
    states = {**past.states, left: Kept(state, tuple(part.file for part in old.parts))}
    commit(
        folder, replace(new, history=_pruned(History((*past.changes, change), states, past.keep)))
    )
    return change


def undo(folder: Path, *, to: int | None = None, user: str | None = None) -> Change:
    """Take back the latest change that stands, or return ``to`` the state after an earlier one."""
    with changing(folder) as old:
        past = old.history
        if to is None and not past.can_undo:
            raise InputError(
                'There is nothing to undo in "{folder}": no earlier state is kept. '
                "To take out a month, remove it.",
                folder=folder.name,
            )
        target = past.changes[-1].back if to is None else to
        if target is None or target not in past.states:
            raise InputError(
                "The state after change {number} is not among the earlier states kept: {kept}.",
                number=target,
                kept=listing(sorted(past.states), most=30) or "–",
            )
        stored = past.states[target].manifest
        read_part(folder, stored)
        new = read_manifest(folder, stored.file)
        for part in set(new.parts) - set(old.parts):
            read_part(folder, part)
        action: Action = "undo" if to is None else "restore"
        return record(folder, old, new, action, user=user, restored=target)


def purge(folder: Path, *, user: str | None = None) -> Change:
    """Delete every earlier state, and with it all data that the present one does not hold."""
    with changing(folder) as old:
        change = _difference(old, old, "purge", user)
        past = History((*old.history.changes, change), {}, old.history.keep)
        commit(folder, replace(old, history=past))
        left = sweep(folder)
    if left:
        raise InputError(
            "These files of earlier states could not be deleted: {files}. Stop the programs that "
            "have them open, and purge again.",
            files=listing(path.name for path in left),
        )
    return change


def keep_states(folder: Path, count: int, *, user: str | None = None) -> Change:
    """Set how many earlier states are kept, now and from now on."""
    if count < 0:
        raise InputError("The number of states is {value}. Give 0 or more.", value=count)
    with changing(folder) as old:
        past = old.history
        change = replace(
            _difference(old, old, "keep", user),
            settings={"keep": [past.keep, count]},
            back=past.changes[-1].back if past.changes else None,
        )
        past = _pruned(History((*past.changes, change), past.states, count))
        commit(folder, replace(old, history=past))
    return change


def _pruned(past: History) -> History:
    """With the latest states only, and those that as many undos in a row would return to."""
    wanted = set(sorted(past.states, reverse=True)[: past.keep])
    back = past.changes[-1].back
    for _ in range(min(past.keep, len(past.changes))):
        if back is None:
            break
        wanted.add(back)
        back = past.changes[back - 1].back if back else None
    return replace(past, states={one: kept for one, kept in past.states.items() if one in wanted})


def _difference(old: Manifest, new: Manifest, action: Action, user: str | None) -> Change:
    before, after = (
        {**vars(one.settings), "cpi": None, "currency": one.currency, "scale": one.scale}
        for one in (old, new)
    )
    return Change(
        number=len(old.history.changes) + 1,
        time=now(),
        user=user or _system_user(),
        action=action,
        added=tuple(month for month in new.months if month not in old.months),
        replaced=tuple(
            one for one, part in new.months.items() if old.months.get(one, part) != part
        ),
        removed=tuple(month for month in old.months if month not in new.months),
        stored=tuple(kind for kind, table in new.tables.items() if old.tables.get(kind) != table),
        dropped=tuple(kind for kind in old.tables if kind not in new.tables),
        settings={name: [before[name], one] for name, one in after.items() if before[name] != one},
    )


def _system_user() -> str | None:
    with suppress(KeyError, OSError):  # A container's account may have no name.
        return getpass.getuser()
    return None
