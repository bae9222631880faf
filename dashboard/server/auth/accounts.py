"""Local accounts, in one file that the command line edits while the server runs."""

import json
import re
import secrets
import threading
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from core.errors import InputError, listing
from dashboard.server.auth.visitor import ROLES, Role
from dashboard.server.state import lock_file, private_folder, write_private

SHORTEST_PASSWORD = 12
LONGEST_PASSWORD = 1024

_FORMAT = 1
_NAME = re.compile(r"[^\W_][\w.@-]{0,63}")
# Argon2id with the library's defaults, which are RFC 9106's. Each hash takes 64 MB.
_HASHER = PasswordHasher()
_HASHING = threading.BoundedSemaphore(2)


@dataclass(frozen=True)
class Account:
    """Logins remember ``password_hash``, which is salted: a new one ends them all."""

    name: str
    role: Role
    password_hash: str
    created: str


def canonical(name: str) -> str:
    """A user name as it is stored: the same however it is typed.

    >>> canonical(" Ana.Diaz ")
    'ana.diaz'
    """
    return unicodedata.normalize("NFKC", name).strip().lower()


class Accounts:
    def __init__(self, state_dir: Path) -> None:
        self.path = state_dir / "accounts.json"
        self._parsed: tuple[bytes, dict[str, Account]] | None = None

    def all(self) -> dict[str, Account]:
        """Every account by name, as the file has them at this moment."""
        try:
            content = self.path.read_bytes()
        except FileNotFoundError:
            return {}
        parsed = self._parsed
        if parsed is None or parsed[0] != content:
            parsed = self._parsed = content, self._parse(content)
        return parsed[1]

    def verify(self, name: str, password: str) -> Account | None:
        """The account, if this is its password. An unknown name takes as long to refuse."""
        account = self.all().get(canonical(name))
        with _HASHING:
            try:
                _HASHER.verify(account.password_hash if account else _decoy(), _typed(password))
            except (VerificationError, InvalidHashError):
                return None
        return account

    def check_new(self, name: str) -> str:
        """The name as it would be stored, if it is well formed and free."""
        name = canonical(name)
        if not _NAME.fullmatch(name):
            raise InputError(
                '"{name}" cannot be a user name. Use up to 64 letters, digits and . _ @ -, '
                "starting with a letter or digit.",
                name=name[:80],
            )
        if name in self.all():
            raise InputError(
                'There is already an account "{name}". To change its password, run '
                "hypercredit user password. To change its role, remove it and add it again.",
                name=name,
            )
        return name

    def find(self, name: str) -> Account:
        accounts = self.all()
        if canonical(name) not in accounts:
            raise InputError(
                'There is no account "{name}" in {path}. Its accounts are: {choices}.',
                name=name[:80],
                path=str(self.path),
                choices=listing(accounts) or "–",
            )
        return accounts[canonical(name)]

    def add(self, name: str, role: Role, password: str) -> Account:
        with self._editing() as accounts:
            name = self.check_new(name)
            today = datetime.now(UTC).date().isoformat()
            accounts[name] = Account(name, role, _hash(password, name), today)
            return accounts[name]

    def remove(self, name: str) -> Account:
        with self._editing() as accounts:
            return accounts.pop(self.find(name).name)

    def set_password(self, name: str, password: str) -> Account:
        with self._editing() as accounts:
            account = self.find(name)
            accounts[account.name] = replace(account, password_hash=_hash(password, account.name))
            return account

    @contextmanager
    def _editing(self) -> Iterator[dict[str, Account]]:
        with lock_file(private_folder(self.path.parent, "locks") / "accounts"):
            accounts = dict(self.all())
            yield accounts
            listed = [asdict(accounts[name]) for name in sorted(accounts)]
            text = json.dumps({"format": _FORMAT, "accounts": listed}, indent=1)
            write_private(self.path, text.encode(), durable=True)

    def _parse(self, content: bytes) -> dict[str, Account]:
        try:
            stored = json.loads(content)
            accounts = [Account(**one) for one in stored["accounts"]]
            if stored["format"] == _FORMAT and all(one.role in ROLES for one in accounts):
                return {account.name: account for account in accounts}
        except (ValueError, TypeError, KeyError):
            pass
        raise InputError(
            "{path} is damaged, or from a newer version. Restore it from a backup, or upgrade.",
            path=str(self.path),
        )


def _typed(password: str) -> bytes:
    # One accented letter has several encodings, and keyboards differ in which they send.
    return unicodedata.normalize("NFKC", password).encode(errors="replace")


def _hash(password: str, name: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise InputError(
            "A password needs {shortest} to {longest} characters. A few unrelated words make a "
            "good one.",
            shortest=SHORTEST_PASSWORD,
            longest=LONGEST_PASSWORD,
        )
    if len(set(password)) < 5 or len(password.lower().replace(name, "")) < len(password) // 2:
        raise InputError(
            "That password is too easy to guess: it repeats itself or the user name. "
            "A few unrelated words make a good one."
        )
    return _HASHER.hash(_typed(password))


@cache
def _decoy() -> str:
    return _HASHER.hash(secrets.token_hex())
