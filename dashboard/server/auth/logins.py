"""Logins, kept on the server. A signed cookie could not be taken back at sign-out."""

import json
import os
import secrets
import time
from pathlib import Path

from dashboard.server.auth.accounts import Account, Accounts
from dashboard.server.state import digest, private_folder, sweep, write_private


class Logins:
    """One file a login, named by the hash of its token and touched whenever it is used."""

    def __init__(self, state_dir: Path, accounts: Accounts, idle: float, longest: float) -> None:
        self._folder = private_folder(state_dir, "logins")
        self._accounts = accounts
        self._idle = idle
        self._longest = longest

    def begin(self, account: Account) -> str:
        """A new login's token."""
        sweep(self._folder, self._idle)
        token = secrets.token_urlsafe(32)
        login = [account.name, digest(account.password_hash), time.time()]
        write_private(self._folder / digest(token), json.dumps(login).encode())
        return token

    def resume(self, token: str, *, active: bool = True) -> Account | None:
        """Whose login this is, unless it has expired or the account has changed or gone.

        Only an ``active`` request, one that a person made, puts off the idle limit.
        """
        path = self._folder / digest(token)
        try:
            name, password, began = json.loads(path.read_bytes())
            account = self._accounts.all().get(name)
            if account is None or password != digest(account.password_hash):
                return None
            if time.time() - began > self._longest or not self._touch(path, active):
                return None
        except (OSError, ValueError):
            return None
        return account

    def end(self, token: str) -> None:
        (self._folder / digest(token)).unlink(missing_ok=True)

    def is_arrival(self, *who: object) -> bool:
        """Whether someone whom the proxy vouches for is new here, or back after a long pause."""
        path = self._folder / digest("proxy", *who)
        try:
            if self._touch(path):
                return False
        except FileNotFoundError:
            sweep(self._folder, self._idle)
        write_private(path, b"")
        return True

    def _touch(self, path: Path, active: bool = True) -> bool:
        """Count a use, unless the last was too long ago."""
        pause = time.time() - path.stat().st_mtime
        if pause > self._idle:
            return False
        if active and pause > self._idle / 100:
            os.utime(path)
        return True
