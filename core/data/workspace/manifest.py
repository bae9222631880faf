"""A workspace's manifest, and its stored form. docs/data.md describes format 1."""

import json
import re
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from core.data.model.account import Account, MonthSummary, Rows
from core.data.model.figures import UNDATED, Figures
from core.data.model.settings import Settings
from core.data.readers.lenders import LenderRow
from core.errors import InputError, Message

FORMAT = 1
MANIFEST = "hypercredit.json"
LOCK = "hypercredit.lock"
PART = re.compile(r"(\d{4}-\d\d|names)\.[0-9a-f]{16}\.parquet")


@dataclass(frozen=True)
class Part:
    """A Parquet file of the workspace. Its name holds its hash, so it is never overwritten."""

    file: str
    sha256: str

    def __post_init__(self) -> None:
        if not PART.fullmatch(self.file):
            raise ValueError(self.file)


@dataclass(frozen=True, kw_only=True)
class Manifest:
    """Without a ``name``, the data set goes by its folder's."""

    name: str | None = None
    months: dict[str, Part] = field(default_factory=dict)
    settings: Settings = field(default_factory=Settings)
    lenders: list[str] = field(default_factory=list)
    lender_names: dict[str, str] = field(default_factory=dict)
    lender_types: dict[str, str] = field(default_factory=dict)
    lender_table: dict[str, LenderRow] = field(default_factory=dict)
    borrower_names: Part | None = None
    warnings: tuple[Message, ...] = ()
    accounts: tuple[Account, ...] = ()

    @property
    def parts(self) -> list[Part]:
        return [*self.months.values(), *filter(None, [self.borrower_names])]

    def encode(self) -> bytes:
        return json.dumps({"format": FORMAT, **asdict(self)}, indent=1, allow_nan=False).encode()


def damaged(folder: Path, file: str) -> InputError:
    return InputError(
        'The workspace "{folder}" is damaged: {file} is missing or altered. '
        "Restore it from a backup, or import the sources again.",
        folder=folder.name,
        file=file,
    )


def read_manifest(folder: Path) -> Manifest:
    try:
        stored = json.loads((folder / MANIFEST).read_bytes())
        if stored["format"] > FORMAT:
            raise InputError(
                'The workspace "{folder}" is in format {found}, from a newer version of '
                "hypercredit. This one reads up to format {known}. Upgrade hypercredit.",
                folder=folder.name,
                found=stored["format"],
                known=FORMAT,
            )
        return _manifest(stored)
    except InputError:
        raise
    except PermissionError:
        raise InputError(
            'The workspace "{folder}" may not be read by this user. Check its permissions.',
            folder=folder.name,
        ) from None
    except (OSError, ValueError, KeyError, TypeError, AttributeError, IndexError) as error:
        raise damaged(folder, MANIFEST) from error


def _manifest(stored: dict[str, Any]) -> Manifest:
    if not stored["months"]:
        raise KeyError("months")
    return Manifest(
        name=stored["name"],
        months={month: Part(**part) for month, part in sorted(stored["months"].items())},
        settings=Settings(**stored["settings"]),
        lenders=stored["lenders"],
        lender_names=stored["lender_names"],
        lender_types=stored["lender_types"],
        lender_table={code: _lender(row) for code, row in stored["lender_table"].items()},
        borrower_names=stored["borrower_names"] and Part(**stored["borrower_names"]),
        warnings=tuple(map(_message, stored["warnings"])),
        accounts=tuple(map(_account, stored["accounts"])),
    )


def _lender(stored: dict[str, Any]) -> LenderRow:
    figures = stored.get("figures") or {
        "capital": {UNDATED: own} if (own := stored["capital"]) else {}
    }
    return LenderRow(stored["name"], stored["type"], stored["group"], Figures(**figures))


def _account(stored: dict[str, Any]) -> Account:
    return Account(
        source=stored["source"],
        read=_rows(stored["read"]),
        kept=_rows(stored["kept"]),
        left_out={reason: _rows(rows) for reason, rows in stored["left_out"].items()},
        repeated=_rows(stored["repeated"]),
        months=tuple(MonthSummary(**month) for month in stored["months"]),
        currency=stored["currency"],
        notes=tuple(map(_message, stored["notes"])),
        warnings=tuple(map(_message, stored["warnings"])),
        checksum=stored["checksum"],
        imported=stored["imported"],
    )


def _rows(stored: dict[str, Any]) -> Rows:
    return Rows(stored["count"], stored["amount"], tuple(stored["lines"]))


def _message(stored: dict[str, Any]) -> Message:
    values = stored["values"].items()
    found = Message(
        stored["template"],
        {key: _message(one) if isinstance(one, dict) else one for key, one in values},
    )
    str(found)  # A template that does not fit its values fails here, not on a page.
    return found
