"""A workspace's damaged months: found, left out of what is served, and watched for their repair."""

import logging
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from core.data.model.register import Register
from core.data.workspace.manifest import read_manifest
from core.data.workspace.store import damaged_parts
from core.errors import InputError, Message, listing, message
from dashboard.server.state import digest

_log = logging.getLogger("hypercredit")

# Looking at every file for every request would slow a busy server.
_LOOK_EVERY = 1.0
# A failing disk or network share changes what a file holds without changing its size or times.
_READ_EVERY = 60.0


class Damage:
    """The state of a workspace's files when it was opened. Any other source has none."""

    def __init__(self, workspace: Path | None) -> None:
        self._workspace = workspace
        parts = read_manifest(workspace).parts if workspace else []
        self._files = [Path(workspace or "", part.file) for part in parts]
        self._states = self._stat()
        self.found = damaged_parts(workspace) if workspace else {}
        self._looked = self._read = time.monotonic()
        self._changed = False

    def has_changed(self, *, look: bool = False) -> bool:
        """Whether a file has since been damaged or restored. With ``look``, check at once."""
        now = time.monotonic()
        if self._changed or not self._workspace:
            return self._changed
        if look or self.found or now - self._looked > _LOOK_EVERY:
            self._looked = now
            self._changed |= self._stat() != self._states
        if look and not self._changed and now - self._read > _READ_EVERY:
            self._read = now
            try:
                self._changed |= damaged_parts(self._workspace).keys() != self.found.keys()
            except InputError:
                self._changed = True
        return self._changed

    def sound_part(self, register: Register) -> Register:
        """The register without its damaged months."""
        months = tuple(month for month in register.months if month not in self.found)
        if months == register.months:
            return register
        if not months:
            raise InputError(self.found[register.months[-1]])
        settings = register.settings
        if settings.cpi and not settings.base_month:
            # Amounts stay in the prices of the latest month, even if that is the damaged one.
            settings = replace(settings, base_month=register.months[-1])
        return replace(
            register,
            months=months,
            settings=settings,
            checksum=digest(register.checksum, months),
            warnings=(*self.notices(), *register.warnings),
        )

    def notices(self) -> list[Message]:
        """What a page says of the damage. It names no file and quotes no data."""
        if not self.found:
            return []
        return [
            message(
                "Some stored data is damaged and left out until it is restored: {parts}. Results "
                "that depend on other months may differ until then. Tell your administrator.",
                parts=listing(self.found),
            )
        ]

    def report(self, before: "Damage | None") -> None:
        """Log what has been damaged or restored since ``before``."""
        known = before.found if before else {}
        for part, problem in self.found.items():
            if part not in known:
                _log.error("%s is left out, and the other months are served. %s", part, problem)
        if mended := [part for part in known if part not in self.found]:
            _log.info("No longer damaged: %s.", listing(mended))

    def _stat(self) -> dict[Path, tuple[int, ...]]:
        states: dict[Path, tuple[int, ...]] = {}
        for path in self._files:
            with suppress(OSError):
                found = path.stat()
                states[path] = found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns
        return states
