"""Results computed once: kept in this worker's memory, over the store that all workers share."""

import hashlib
import logging
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TypeVar, cast

import numpy as np
import pandas as pd
import scipy

import core
import dashboard
from core.memo import InMemory
from dashboard.server.cache import codec
from dashboard.server.cache.stores import Store
from dashboard.server.monitoring import metrics
from dashboard.server.state import digest

T = TypeVar("T")

_log = logging.getLogger("hypercredit")
_ENTRY_OVERHEAD = 512


@cache
def code_version() -> str:
    """Changes with any line of our code or any numerical library, even between releases."""
    code = hashlib.sha256()
    for package in (core, dashboard):
        for path in sorted(Path(package.__path__[0]).rglob("*.p[yo]")):
            code.update(path.read_bytes())
    libraries = [library.__version__ for library in (np, pd, scipy)]
    return digest(code.hexdigest(), libraries, sys.version_info[:2])


class Results:
    """The ``Memo`` of every ``Analysis`` that the server makes."""

    def __init__(self, store: Store, key: bytes, memory_limit: int) -> None:
        self.store = store
        self._key = key
        # Installations with different secrets may share a store without overwriting each other.
        self._edition = digest(code_version(), hashlib.sha256(key).hexdigest())
        self._memory_limit = memory_limit
        self._memory = InMemory(memory_limit, lambda sized: sized[1] + _ENTRY_OVERHEAD)

    def __call__(self, key: str, compute: Callable[[], T]) -> T:
        value, _size = self._memory(key, lambda: self._shared(digest(self._edition, key), compute))
        return cast(T, value)

    def forget(self) -> bool:
        """Drop every result, and say whether the shared store could be emptied."""
        self._memory.clear()
        return self.store.empty()

    def _shared(self, name: str, compute: Callable[[], object]) -> tuple[object, int]:
        if found := self._read(name):
            return found
        with self.store.exclusively(name):
            if found := self._read(name):
                return found
            value = compute()
            metrics.RESULTS.labels("computed").inc()
            try:
                content = codec.encode(value, self._key, name)
            except TypeError as error:
                _log.warning("%s Other workers will compute it again.", error)
                return value, self._memory_limit // 16
            self.store.set(name, content)
            return value, codec.footprint(content)

    def _read(self, name: str) -> tuple[object, int] | None:
        content = self.store.get(name)
        if content is None:
            return None
        try:
            value = codec.decode(content, self._key, name)
        except codec.CorruptError:
            metrics.RESULTS.labels("corrupt").inc()
            return None
        metrics.RESULTS.labels("read").inc()
        return value, codec.footprint(content)
