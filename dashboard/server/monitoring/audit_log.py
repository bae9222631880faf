"""The audit log: one JSON object a line, appended by every worker."""

import json
import os
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path

from dashboard.server.auth.visitor import Visitor
from dashboard.server.monitoring import metrics
from dashboard.server.state import digest

_LONGEST_TEXT = 8192
_MOST_ITEMS = 1000
_DEEPEST = 6
_LONGEST_LINE = 65_536


class AuditError(Exception):
    """The log cannot be written, so nothing that it should record may happen."""


class AuditLog:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._minute = 0
        self._this_minute: set[str] = set()

    @contextmanager
    def once_a_minute(self, *event: object) -> Iterator[bool]:
        """Tell whether ``event`` is new this minute. Repeats must not fill the disk."""
        if (minute := int(time.time() // 60)) != self._minute:
            self._minute, self._this_minute = minute, set()
        seen, name = self._this_minute, digest(*event)
        yield name not in seen
        seen.add(name)

    def write(
        self,
        action: str,
        visitor: Visitor | None,
        address: str | None,
        details: Mapping[str, object],
    ) -> None:
        entry = {
            "time": datetime.now(UTC).isoformat(timespec="milliseconds"),
            "action": action,
            "user": visitor and visitor.name,
            "role": visitor and visitor.role,
            "address": address,
        }
        # Details have a key of their own, and JSON in ASCII escapes every kind of line break,
        # so no text of a user's can pose as a field or as a line.
        line = json.dumps(entry | {"details": _plain(details, _DEEPEST)})
        if len(line) > _LONGEST_LINE:
            line = json.dumps(entry | {"details": {"cut": _plain(str(details), 0)}})
        self._append(f"{line}\n".encode())
        metrics.EVENTS.labels(action).inc()

    def writable(self) -> bool:
        try:
            self._append(b"")
        except AuditError:
            return False
        return True

    def _append(self, line: bytes) -> None:
        # Opened for each line, so that rotating the log needs no signal. One write in append
        # mode keeps the workers' lines apart.
        try:
            descriptor = os.open(self.path, os.O_WRONLY | os.O_APPEND | os.O_CREAT, 0o600)
            try:
                written = os.write(descriptor, line)
            finally:
                os.close(descriptor)
        except OSError as error:
            raise AuditError(error.strerror) from error
        if written < len(line):
            raise AuditError("The disk is full")


def _plain(value: object, depth: int) -> object:
    """Cut a value down to strict JSON of bounded size."""
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, float) and abs(value) < float("inf"):
        return value
    if depth and isinstance(value, Mapping):
        pairs = islice(value.items(), _MOST_ITEMS)
        return {_plain(str(name), 0): _plain(item, depth - 1) for name, item in pairs}
    if depth and isinstance(value, list | tuple | set | frozenset):
        return [_plain(item, depth - 1) for item in islice(value, _MOST_ITEMS)]
    text = str(value)
    return text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…"
