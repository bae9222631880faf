"""The server's own files, which only its operating-system account may read."""

import hashlib
import hmac
import os
import shutil
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock

from core.keys import key_text

DAY = 86_400

# Windows refuses to replace a file for the instant that someone is reading it.
_REPLACE_RETRIES = 50 if sys.platform == "win32" else 0


def default_state_dir() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home()) / "hypercredit"
    return Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state") / "hypercredit"


def private_folder(parent: Path, name: str) -> Path:
    """Make ``parent/name``, closed to other accounts. A ``parent`` that exists is left as it is."""
    folder = parent / name
    parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    folder.mkdir(mode=0o700, exist_ok=True)
    if folder.stat().st_mode & 0o077:
        folder.chmod(0o700)
    return folder


def write_private(path: Path, content: bytes, *, durable: bool = False) -> None:
    """Replace a file whole, so that a reader or a crash never meets half of it."""
    descriptor, draft = tempfile.mkstemp(dir=path.parent, suffix=".draft")
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(content)
            if durable:
                file.flush()
                os.fsync(descriptor)
        for _ in range(_REPLACE_RETRIES):
            with suppress(PermissionError):
                Path(draft).replace(path)
                return
            time.sleep(0.01)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)


def lock_file(path: Path) -> BaseFileLock:
    """A lock between processes, which the system frees if its holder is killed."""
    return FileLock(path, mode=0o600, thread_local=False, poll_interval=0.01)


def sweep(folder: Path, age: float = DAY) -> None:
    """Delete what in ``folder`` has not changed for ``age`` seconds."""
    for path in folder.iterdir():
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > age:
                shutil.rmtree(path) if path.is_dir() else path.unlink()


def derived_key(secret: bytes, purpose: str) -> bytes:
    """A key for one purpose, so that no use of the secret tells anything about another."""
    return hmac.digest(secret, purpose.encode(), "sha256")


def digest(*parts: object) -> str:
    """A file name or cache key for anything that JSON can hold."""
    return hashlib.sha256(key_text(parts).encode()).hexdigest()
