"""A limit on guessing passwords, shared by all workers."""

import json
import time
from pathlib import Path

from dashboard.server.state import digest, lock_file, private_folder, sweep, write_private

WINDOW = 15 * 60
# The first limit is for a name at one address, so a stranger cannot cheaply lock its owner out.
PER_NAME_AND_ADDRESS = 5
PER_ADDRESS = 30
PER_NAME = 50


class Throttle:
    def __init__(self, state_dir: Path) -> None:
        self._state_dir = state_dir
        self._folder = private_folder(state_dir, "attempts")

    def admit(self, name: str, address: str) -> float:
        """Count an attempt and give 0, or give the seconds until one is allowed.

        It is counted before the password is checked, so that parallel guesses gain nothing.
        """
        limits = self._limits(name, address)
        with lock_file(private_folder(self._state_dir, "locks") / "attempts"):
            sweep(self._folder, WINDOW)
            now = time.time()
            recent = {path: _recent(path) for path in limits}
            full = [path for path, limit in limits.items() if len(recent[path]) >= limit]
            if full:
                return max(recent[path][0] + WINDOW - now for path in full)
            for path, times in recent.items():
                write_private(path, json.dumps([*times, now]).encode())
        return 0

    def forgive(self, name: str, address: str) -> None:
        """Take back the attempt that proved right, and clear that person's own failures."""
        own, *shared = self._limits(name, address)
        with lock_file(private_folder(self._state_dir, "locks") / "attempts"):
            own.unlink(missing_ok=True)
            for path in shared:
                write_private(path, json.dumps(_recent(path)[:-1]).encode())

    def release(self, name: str) -> None:
        """Let a name try again at once, as after a new password."""
        for path in self._folder.glob(f"{digest(name)}*"):
            path.unlink(missing_ok=True)

    def _limits(self, name: str, address: str) -> dict[Path, int]:
        return {
            self._folder / f"{digest(name)}-{digest(address)}": PER_NAME_AND_ADDRESS,
            self._folder / f"any-{digest(address)}": PER_ADDRESS,
            self._folder / f"{digest(name)}-any": PER_NAME,
        }


def _recent(path: Path) -> list[float]:
    try:
        return [one for one in json.loads(path.read_bytes()) if time.time() - one < WINDOW]
    except (FileNotFoundError, ValueError):
        return []
