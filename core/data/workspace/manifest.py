"""A workspace's manifest: its present state, and the history that led to it."""

import json
import re
from dataclasses import dataclass, field, fields, is_dataclass
from pathlib import Path
from typing import Any, Literal

from core.data.model.account import Account, MonthSummary, Rows
from core.data.model.figures import Figures
from core.data.model.settings import Settings
from core.data.readers.lenders import LenderRow
from core.data.workspace.format_1 import upgraded
from core.data.workspace.messages import decode_message, encode_message
from core.errors import InputError, Message

FORMAT = 2
MANIFEST = "hypercredit.json"
LOCK = "hypercredit.lock"
STATES_KEPT = 10
PART = re.compile(
    r"(\d{4}-\d\d|names|borrowers|interbank)\.[0-9a-f]{16}\.parquet|state\.[0-9a-f]{16}\.json"
)

Action = Literal["import", "remove", "undo", "restore", "purge", "keep"]


@dataclass(frozen=True)
class Part:
    """A file of the workspace. Its name holds its hash, so it is never overwritten."""

    file: str
    sha256: str

    def __post_init__(self) -> None:
        if not PART.fullmatch(self.file):
            raise ValueError(self.file)


@dataclass(frozen=True, kw_only=True)
class Change:
    """One entry of the history. The state that it left goes by its ``number``.

    ``added``, ``replaced`` and ``removed`` are months. ``stored`` and ``dropped`` are tables:
    ``lenders``, ``borrowers``, ``interbank`` or ``prices``. ``settings`` has each changed one's
    old and new value. ``back`` is the state to which an undo returns from here, and ``restored``
    the one that this change brought back. ``user`` is unknown for an import made in format 1.
    """

    number: int
    time: str | None
    user: str | None
    action: Action
    files: tuple[str, ...] = ()
    added: tuple[str, ...] = ()
    replaced: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()
    stored: tuple[str, ...] = ()
    dropped: tuple[str, ...] = ()
    settings: dict[str, list[Any]] = field(default_factory=dict)
    back: int | None = None
    restored: int | None = None


@dataclass(frozen=True)
class Kept:
    """An earlier state: the file that holds its manifest, and the files that it needs."""

    manifest: Part
    files: tuple[str, ...]


@dataclass(frozen=True)
class History:
    """Every change, oldest first, and the earlier ``states`` that can still be brought back."""

    changes: tuple[Change, ...] = ()
    states: dict[int, Kept] = field(default_factory=dict)
    keep: int = STATES_KEPT

    @property
    def can_undo(self) -> bool:
        return bool(self.changes) and self.changes[-1].back in self.states


@dataclass(frozen=True, kw_only=True)
class Manifest:
    """Without a ``name``, the data set goes by its folder's."""

    name: str | None = None
    months: dict[str, Part] = field(default_factory=dict)
    settings: Settings = field(default_factory=Settings)
    currency: str | None = None
    scale: float | None = None
    lenders: list[str] = field(default_factory=list)
    lender_names: dict[str, str] = field(default_factory=dict)
    lender_types: dict[str, str] = field(default_factory=dict)
    lender_table: dict[str, LenderRow] = field(default_factory=dict)
    borrower_names: Part | None = None
    borrower_table: Part | None = None
    interbank: Part | None = None
    table_warnings: dict[str, tuple[Message, ...]] = field(default_factory=dict)
    warnings: tuple[Message, ...] = ()
    accounts: tuple[Account, ...] = ()
    history: History = field(default_factory=History)

    @property
    def parts(self) -> list[Part]:
        """The files of the present state."""
        others = (self.borrower_names, self.borrower_table, self.interbank)
        return [*self.months.values(), *filter(None, others)]

    @property
    def tables(self) -> dict[str, object]:
        """What is held besides the loans, by kind."""
        held = {
            "lenders": self.lender_table,
            "borrowers": self.borrower_table,
            "interbank": self.interbank,
            "prices": self.settings.cpi,
        }
        return {kind: table for kind, table in held.items() if table}

    def encode(self) -> bytes:
        stored = {"format": FORMAT, **_plain(self)}
        return json.dumps(stored, indent=1, allow_nan=False, default=_plain).encode()


def _plain(value: object) -> dict[str, Any]:
    if isinstance(value, Message):
        return encode_message(value)
    if not is_dataclass(value):
        raise TypeError(type(value))
    return {one.name: getattr(value, one.name) for one in fields(value)}


def damaged(folder: Path, file: str) -> InputError:
    return InputError(
        'The workspace "{folder}" is damaged: {file} is missing or altered. '
        "Restore it from a backup, or import the sources again.",
        folder=folder.name,
        file=file,
    )


def no_month(folder: Path) -> InputError:
    return InputError(
        'The workspace "{folder}" holds no month. Import one, or undo its last change.',
        folder=folder.name,
    )


def forbidden(folder: Path) -> InputError:
    return InputError(
        'The workspace "{folder}" may not be read by this user. Check its permissions.',
        folder=folder.name,
    )


def read_manifest(folder: Path, file: str = MANIFEST) -> Manifest:
    """The manifest in today's format, whichever it is stored in."""
    try:
        stored = json.loads((folder / file).read_bytes())
        if stored["format"] > FORMAT:
            raise InputError(
                'The workspace "{folder}" is in format {found}, from a newer version of '
                "hypercredit. This one reads up to format {known}. Upgrade hypercredit.",
                folder=folder.name,
                found=stored["format"],
                known=FORMAT,
            )
        return _manifest(upgraded(stored) if stored["format"] == 1 else stored)
    except InputError:
        raise
    except PermissionError:
        raise forbidden(folder) from None
    except (OSError, ValueError, KeyError, TypeError, AttributeError, IndexError) as error:
        raise damaged(folder, file) from error


def _manifest(stored: dict[str, Any]) -> Manifest:
    return Manifest(
        name=stored["name"],
        months={month: Part(**part) for month, part in sorted(stored["months"].items())},
        settings=Settings(**stored["settings"]),
        currency=stored["currency"],
        scale=stored["scale"],
        lenders=stored["lenders"],
        lender_names=stored["lender_names"],
        lender_types=stored["lender_types"],
        lender_table={
            code: LenderRow(**{**row, "figures": Figures(**row["figures"])})
            for code, row in stored["lender_table"].items()
        },
        borrower_names=stored["borrower_names"] and Part(**stored["borrower_names"]),
        borrower_table=stored["borrower_table"] and Part(**stored["borrower_table"]),
        interbank=stored["interbank"] and Part(**stored["interbank"]),
        table_warnings={kind: _messages(some) for kind, some in stored["table_warnings"].items()},
        warnings=_messages(stored["warnings"]),
        accounts=tuple(map(_account, stored["accounts"])),
        history=_history(stored["history"]),
    )


def _history(stored: dict[str, Any]) -> History:
    def change(entry: dict[str, Any]) -> Change:
        entry.update({name: tuple(one) for name, one in entry.items() if isinstance(one, list)})
        return Change(**entry)

    states = {
        int(number): Kept(Part(**kept["manifest"]), tuple(kept["files"]))
        for number, kept in stored["states"].items()
    }
    return History(tuple(map(change, stored["changes"])), states, stored["keep"])


def _account(stored: dict[str, Any]) -> Account:
    return Account(
        source=stored["source"],
        read=_rows(stored["read"]),
        kept=_rows(stored["kept"]),
        left_out={reason: _rows(rows) for reason, rows in stored["left_out"].items()},
        repeated=_rows(stored["repeated"]),
        months=tuple(MonthSummary(**month) for month in stored["months"]),
        currency=stored["currency"],
        notes=_messages(stored["notes"]),
        warnings=_messages(stored["warnings"]),
        checksum=stored["checksum"],
        imported=stored["imported"],
    )


def _rows(stored: dict[str, Any]) -> Rows:
    return Rows(stored["count"], stored["amount"], tuple(stored["lines"]))


def _messages(stored: list[dict[str, Any]]) -> tuple[Message, ...]:
    return tuple(map(decode_message, stored))
