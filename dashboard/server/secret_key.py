"""The installation's secret key, and the alarm when it is not the one that was used before."""

import json
import logging
import os
import secrets
from contextlib import suppress
from pathlib import Path

from core.errors import InputError
from dashboard.server.config import ServerConfig
from dashboard.server.monitoring.audit_log import AuditLog
from dashboard.server.state import derived_key, lock_file, private_folder, write_private

_log = logging.getLogger("hypercredit")

# `hypercredit user` writes these, and may do so before a server has ever run.
_ACCOUNT_ACTIONS = {"account added", "account removed", "password changed"}


def secret_key(config: ServerConfig, audit_log: AuditLog) -> bytes:
    """The key of the settings, or else of the state folder, where it is made on first use."""
    state = config.state_dir
    path, record = state / "secret-key", state / "key-fingerprint"
    with lock_file(private_folder(state, "locks") / "secret-key"):
        is_new = not config.secret_key and not path.exists()
        if is_new:
            write_private(path, secrets.token_hex(32).encode(), durable=True)
        secret = existing_key(config)
        fingerprint = derived_key(secret, "fingerprint").hex().encode()
        before = record.read_bytes() if record.exists() else None
        if before == fingerprint:
            return secret
        if before or (is_new and _has_served(state, audit_log.path)):
            _log.error(
                "THE SECRET KEY %s, so every pseudonym has changed: masked links and briefings "
                "made before now no longer match. Unless you meant this, stop the server, restore "
                "%s or HYPERCREDIT_SECRET_KEY from a backup, and start it again.",
                "IS MISSING and a new one was made" if is_new else "IS NOT THAT OF THE LAST START",
                path,
            )
            audit_log.write("secret key changed", None, None, {"lost": is_new})
        write_private(record, fingerprint, durable=True)
    return secret


def existing_key(config: ServerConfig) -> bytes:
    """As :func:`secret_key`, but nothing is made or changed."""
    if config.secret_key:
        return config.secret_key.get_secret_value().encode()
    path = config.state_dir / "secret-key"
    if not os.access(path, os.R_OK):
        raise InputError(
            "{path} cannot be read. Pass --state-dir with the server's own folder, and run this "
            "as the server's account.",
            path=str(path),
        )
    secret = path.read_bytes().strip()
    if len(secret) < 32:
        raise InputError(
            "{path} is too short to be a secret key. Restore it from a backup, or delete it to "
            "have a new one made, which changes every pseudonym.",
            path=str(path),
        )
    return secret


def _has_served(state: Path, audit_path: Path) -> bool:
    """Signs of a server that left no fingerprint: an older version, or one partly restored."""
    if (state / "logins").exists():
        return True
    if not audit_path.is_file():
        return False
    with audit_path.open("rb") as lines:
        for line in lines:
            with suppress(ValueError, LookupError, TypeError):
                if json.loads(line)["action"] not in _ACCOUNT_ACTIONS:
                    return True
    return False
