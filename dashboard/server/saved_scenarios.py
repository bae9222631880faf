"""Saved scenarios: one scenario file each in the state folder, under the register's identifiers.

Nothing here masks. What a view may show of a scenario is decided in ``scenario_masks``.
"""

import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from core.errors import InputError, Message
from core.scenarios.file import assumptions, checked, file_content, parse_scenario, scenario_bytes
from core.scenarios.named import NamedScenario
from core.supervision.scenario import LossScenario
from dashboard.server.auth.visitor import GUEST, LOCAL
from dashboard.server.context import audit, current_visitor, served_source
from dashboard.server.served import Mask
from dashboard.server.services import services
from dashboard.server.state import lock_file, private_folder, write_private

MOST_OWN = 200
_ID = "[0-9a-f]{16}"
_RECORD = {"owner": str, "signed_in": bool, "time": str, "shared": bool}
_RECORD |= {"discreet": bool, "typed_under": str}


@dataclass(frozen=True)
class Record:
    """Who saved a scenario, and who may see it.

    ``discreet`` is the owner's word that its name and note name no lender or borrower, and
    ``typed_under`` is the mask of the screen on which they were typed.
    """

    owner: str
    signed_in: bool
    time: str
    shared: bool
    discreet: bool
    typed_under: str


@dataclass(frozen=True)
class Saved:
    id: str
    named: NamedScenario
    record: Record

    @property
    def is_own(self) -> bool:
        """What was saved before sign-in was turned on passes to the administrators."""
        visitor, owner = current_visitor(), (self.record.owner, self.record.signed_in)
        inherited = visitor.may_import and owner == (LOCAL.name, False)
        return inherited or owner == (visitor.name, visitor.signed_in)

    @property
    def is_visible(self) -> bool:
        return self.record.shared or self.is_own

    @property
    def may_delete(self) -> bool:
        """Or a colleague's scenario would stay for ever once they had left."""
        return self.is_own or (self.record.shared and current_visitor().may_import)


class Unreadable(NamedTuple):
    path: Path
    why: Message


def listed() -> tuple[list[Saved], list[Unreadable]]:
    """What the visitor may see, the newest first, and the files that cannot be read."""
    found = [_read(path) for path in _folder().glob("*.json") if re.fullmatch(_ID, path.stem)]
    visible = [one for one in found if isinstance(one, Saved) and one.is_visible]
    visible.sort(key=lambda one: (one.record.time, one.id), reverse=True)
    return visible, sorted(one for one in found if isinstance(one, Unreadable))


def find(id: str) -> Saved:
    """A colleague's private scenario is refused in the same words as one that never was."""
    found = _read(_path(id)) if re.fullmatch(_ID, id) else None
    if isinstance(found, Unreadable):
        raise InputError(
            "This saved scenario cannot be read, and its file has been left as it is. An "
            "administrator can see why in the list of saved scenarios."
        )
    if found is None or not found.is_visible:
        raise InputError(
            "This link names a saved scenario that has been deleted, or is not shared with you. "
            "Ask whoever sent it."
        )
    return found


def save(named: NamedScenario, *, shared: bool, discreet: bool, typed_under: Mask) -> Saved:
    visitor, now = current_visitor(), datetime.now(UTC).isoformat(timespec="milliseconds")
    record = Record(visitor.name, visitor.signed_in, now, shared, discreet, typed_under)
    saved = Saved(secrets.token_hex(8), named, record)
    with _changing("scenario saved", saved, **_audited(named)):
        _write(saved)
    return saved


def change(
    id: str, name: str, note: str, *, shared: bool, discreet: bool, typed_under: Mask
) -> Saved:
    """Rename a scenario, or change who sees it. Its assumptions, which links rely on, stay."""
    old = find(id)
    if not old.is_own:
        raise InputError("Only whoever saved a scenario can change it. Save a copy of your own.")
    record = replace(old.record, shared=shared, discreet=discreet, typed_under=typed_under)
    saved = Saved(id, replace(old.named, name=name, note=note), record)
    with _changing("scenario changed", saved, old=old, formerly=old.named.name):
        _write(saved)
    return saved


def delete(id: str) -> None:
    saved = find(id)
    if not saved.may_delete:
        raise InputError("Only whoever saved a scenario, or an administrator, can delete it.")
    with _changing("scenario deleted", saved, old=saved, **_audited(saved.named)):
        _path(id).unlink()


@contextmanager
def _changing(
    action: str, saved: Saved, old: Saved | None = None, **more: object
) -> Iterator[None]:
    """One worker at a time, and nothing changes unless the audit log has it first."""
    with lock_file(private_folder(services().config.state_dir, "locks") / "scenarios"):
        if old:
            find(old.id)
        if saved is not old:
            _check_room(saved, old)
        named, record = saved.named, saved.record
        facts = {"name": named.name, "note": named.note, "owner": record.owner}
        audit(action, id=saved.id, **facts, shared=record.shared, discreet=record.discreet, **more)
        try:
            yield
        except OSError as error:
            audit("scenario failed", id=saved.id)
            raise InputError(
                "The server could not write to its disk, so nothing was changed: {why}. Tell "
                "your administrator.",
                why=error.strerror,
            ) from error


def _check_room(saved: Saved, old: Saved | None) -> None:
    own = [one for one in listed()[0] if one.is_own and one.id != saved.id]
    name = saved.named.name
    is_new_name = old is None or old.named.name != name
    if is_new_name and any(one.named.name.casefold() == name.casefold() for one in own):
        raise InputError(
            'You already have a scenario called "{name}". Choose another name.', name=name
        )
    if old is None and len(own) >= MOST_OWN:
        raise InputError("You can keep up to {most} scenarios. Delete one first.", most=MOST_OWN)
    has_table = isinstance(saved.named.scenario, LossScenario) and saved.named.scenario.rates
    if old is None and has_table and current_visitor() == GUEST:
        raise InputError("Sign in to upload a table of rates.")


def _audited(named: NamedScenario) -> dict[str, Any]:
    """A table of rates may be long, so its checksum stands for it."""
    scenario = named.scenario
    if isinstance(scenario, LossScenario) and scenario.rates:
        return assumptions(replace(scenario, rates=None)) | {"rates": scenario.rates.checksum}
    return assumptions(scenario)


def _folder() -> Path:
    """The demo may be open to anyone, so it never lists what was saved on real data."""
    name = "demo-scenarios" if served_source().data is None else "scenarios"
    return private_folder(services().config.state_dir, name)


def _path(id: str) -> Path:
    return _folder() / f"{id}.json"


def _write(saved: Saved) -> None:
    content = scenario_bytes(saved.named, saved=asdict(saved.record))
    write_private(_path(saved.id), content, durable=True)


def _read(path: Path) -> Saved | Unreadable | None:
    try:
        stat = path.stat()
        return _parsed(path, (stat.st_ino, stat.st_mtime_ns, stat.st_size))
    except FileNotFoundError:
        return None
    except InputError as error:
        return Unreadable(path, error.message) if path.exists() else None


@lru_cache(1024)
def _parsed(path: Path, _stamp: object) -> Saved:
    named, document = parse_scenario(file_content(path), path.name)
    record = checked(document.get("saved", {}), "saved", _RECORD)
    try:
        datetime.fromisoformat(record["time"])
        return Saved(path.stem, named, Record(**record))
    except (KeyError, TypeError, ValueError):
        raise InputError(
            "{file} does not say who saved it. Restore it from a backup.", file=path.name
        ) from None
