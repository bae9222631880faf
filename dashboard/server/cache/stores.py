"""The two flask-caching back ends: bounded in bytes, free of pickles, and able to lock a key.

Neither ever raises. A store that fails is a store that holds nothing.
"""

import logging
import os
import secrets
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO, Any, Protocol, Self, TypeVar, cast

from cachelib.serializers import BaseSerializer
from flask import Flask
from flask_caching import Cache
from flask_caching.backends import FileSystemCache, RedisCache

from core.errors import InputError
from dashboard.server.config import ServerConfig
from dashboard.server.state import DAY, lock_file, private_folder

T = TypeVar("T")

_log = logging.getLogger("hypercredit")

# After this long, whoever holds the lock is presumed stuck, and the waiter computes for itself.
_TIMEOUT = 300
_LEASE = 3.0
_RETRY_AFTER = 3.0
_DISK_BLOCK = 4096
_OLDEST_REDIS = (6, 2)


class Store(Protocol):
    def get(self, key: str) -> bytes | None: ...

    def set(self, key: str, value: bytes) -> bool: ...

    def exclusively(self, key: str) -> AbstractContextManager[None]:
        """Keep every other worker out of the block for this key."""

    def healthy(self) -> bool: ...

    def empty(self) -> bool:
        """Delete every result, and say whether that worked."""


def open_store(server: Flask, config: ServerConfig) -> Store:
    """Redis if it is configured, or else the private folder."""
    kind = RedisStore if config.redis_url else FolderStore
    options = {
        "CACHE_TYPE": f"{__name__}.{kind.__name__}",
        "CACHE_ARGS": [config],
        "CACHE_SERIALIZER": _Verbatim(),
    }
    return cast(Store, Cache(server, with_jinja2_ext=False, config=options).cache)


class _Verbatim(BaseSerializer):
    """Takes the place of pickle. The values are bytes already."""

    def dump(self, value: Any, f: IO[bytes], protocol: int = 0) -> None:
        f.write(value)

    def load(self, f: IO[bytes]) -> bytes:
        return f.read()

    def dumps(self, value: Any, protocol: int = 0) -> Any:
        return value

    def loads(self, bvalue: bytes) -> bytes:
        return bvalue


class FolderStore(FileSystemCache):
    def __init__(self, config: ServerConfig) -> None:
        self._home = config.cache_dir
        self._limit = config.cache_mb << 20
        self._written = self._limit
        self._working = True
        try:
            super().__init__(str(private_folder(self._home, "results")), 0, 0)
        except OSError as error:
            raise InputError(
                "The cache cannot be kept in {folder}: {reason}. Pass --cache-dir with a folder "
                "that this account can write.",
                folder=str(self._home),
                reason=error.strerror,
            ) from error

    @classmethod
    def factory(cls, app: Flask, config: Any, args: list[Any], kwargs: Any) -> Self:
        return cls(*args)

    def set(self, key: str, value: Any, timeout: Any = None, mgmt_element: bool = False) -> bool:
        if len(value) > self._limit // 8:
            return False
        try:
            # Someone may have cleared the cache by deleting its folder.
            self._make_room(private_folder(self._home, "results"), len(value))
            self._working = super().set(key, value)
        except OSError:
            self._working = False
        return self._working

    @contextmanager
    def exclusively(self, key: str) -> Iterator[None]:
        lock = lock_file(self._home / "computing" / key)
        with suppress(OSError):
            private_folder(self._home, "computing")
            lock.acquire(timeout=_TIMEOUT)
        try:
            yield
        finally:
            # The result is stored by now, so a waiter that locks a fresh file just finds it.
            with suppress(OSError):
                Path(lock.lock_file).unlink()
            lock.release()

    def healthy(self) -> bool:
        return self._working

    def empty(self) -> bool:
        try:
            for path in private_folder(self._home, "results").iterdir():
                path.unlink(missing_ok=True)
        except OSError:
            return False
        return True

    def _run_safely(self, fn: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
        # cachelib retries a refused file for ten seconds. Computing the result again is quicker.
        return fn(*args, **kwargs)

    def _make_room(self, folder: Path, size: int) -> None:
        """Every so often, drop the oldest quarter, which leaves room for all workers' writes."""
        self._written += size + _DISK_BLOCK
        if self._written < self._limit // 32:
            return
        self._written = 0
        files = []
        for entry in os.scandir(folder):
            with suppress(OSError):
                files.append((entry.stat().st_mtime, entry.stat().st_size, entry.path))
        room = self._limit * 3 // 4 - size
        for _, length, path in sorted(files, reverse=True):
            room -= length + _DISK_BLOCK
            if room < 0:
                with suppress(OSError):
                    Path(path).unlink()


class RedisStore(RedisCache):
    _PREFIX = "hypercredit:"
    _QUEUE = _PREFIX + "queue"
    _BYTES = _PREFIX + "bytes"

    def __init__(self, config: ServerConfig) -> None:
        from redis import Redis, RedisError
        from redis.backoff import NoBackoff
        from redis.retry import Retry

        connect = partial(
            Redis.from_url,
            config.redis_url.get_secret_value() if config.redis_url else "",
            socket_connect_timeout=0.5,
            socket_timeout=1.0,
            retry=Retry(NoBackoff(), 0),
        )
        try:
            self._redis: Any = connect()
        except ValueError:
            raise InputError(
                "HYPERCREDIT_REDIS_URL is not a Redis URL. Write it as "
                "redis://:PASSWORD@HOST:6379/0, or rediss:// for TLS."
            ) from None
        super().__init__(self._redis, default_timeout=7 * DAY, key_prefix=self._PREFIX)
        self._limit = config.cache_mb << 20
        self._faults = (RedisError, OSError)
        self._resting_until = 0.0
        self._check_version(connect)

    @classmethod
    def factory(cls, app: Flask, config: Any, args: list[Any], kwargs: Any) -> Self:
        return cls(*args)

    def get(self, key: str) -> Any:
        return self._attempt(super().get, key)

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        if len(value) > self._limit // 8:
            return False
        self._attempt(self._make_room, key, len(value))
        return bool(self._attempt(super().set, key, value))

    @contextmanager
    def exclusively(self, key: str) -> Iterator[None]:
        # A short lease, renewed while we work, so that a killed worker delays the others little.
        lock = self._redis.lock(f"{self._PREFIX}computing:{key}", _LEASE, 0.02, thread_local=False)
        finished = threading.Event()

        def renew() -> None:
            while not finished.wait(_LEASE / 3):
                with suppress(*self._faults):
                    lock.reacquire()

        held = self._attempt(lock.acquire, None, True, _TIMEOUT, secrets.token_hex())
        if held:
            threading.Thread(target=renew, daemon=True).start()
        try:
            yield
        finally:
            finished.set()
            if held and time.monotonic() >= self._resting_until:
                with suppress(*self._faults):
                    lock.release()

    def healthy(self) -> bool:
        return bool(self._attempt(self._redis.ping))

    def empty(self) -> bool:
        def delete() -> bool:
            for name in self._redis.scan_iter(self._PREFIX + "?" * 64, 1000):
                self._redis.delete(name)
            self._redis.delete(self._QUEUE, self._BYTES)
            return True

        return bool(self._attempt(delete))

    def _check_version(self, connect: Callable[..., Any]) -> None:
        # In the older protocol, since not every redis-py falls back to it for an old server.
        with suppress(*self._faults, ValueError, KeyError), connect(protocol=2) as redis:
            version = str(redis.info("server")["redis_version"])
            if tuple(map(int, version.split(".")[:2])) < _OLDEST_REDIS:
                _log.error(
                    "Redis %s is too old: hypercredit needs %d.%d or later, and may have to work "
                    "without it, more slowly. Upgrade Redis, or unset HYPERCREDIT_REDIS_URL to "
                    "keep results in a folder.",
                    version,
                    *_OLDEST_REDIS,
                )

    def _make_room(self, key: str, size: int) -> None:
        """Drop the oldest results, so that the bound holds however Redis is configured."""
        entry = self._redis.pipeline().rpush(self._QUEUE, f"{size}:{key}")
        total = entry.incrby(self._BYTES, size).execute()[1]
        while total > self._limit:
            if (oldest := self._redis.lpop(self._QUEUE)) is None:
                self._redis.delete(self._BYTES)
                return
            length, name = oldest.decode().split(":")
            removal = self._redis.pipeline().delete(self._PREFIX + name)
            total = removal.decrby(self._BYTES, int(length)).execute()[1]

    def _attempt(self, call: Callable[..., T], *arguments: object) -> T | None:
        """After a failure leave Redis alone for a moment, or each result would wait in turn."""
        if time.monotonic() < self._resting_until:
            return None
        try:
            answer = call(*arguments)
        except (*self._faults, ValueError) as error:
            if not self._resting_until:
                _log.warning("Redis failed (%s). Computing without it.", type(error).__name__)
            self._resting_until = time.monotonic() + _RETRY_AFTER
            return None
        if self._resting_until and time.monotonic() >= self._resting_until:
            self._resting_until = 0.0
            _log.info("Redis answers again.")
        return answer
