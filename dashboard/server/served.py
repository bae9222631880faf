"""The data on show, opened again whenever it changes."""

import json
import logging
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Literal, NamedTuple

from core.analysis import Analysis
from core.data.model.register import Register
from core.data.model.settings import Settings
from core.data.source import Source
from core.errors import HypercreditError, InputError, Message
from dashboard.server.damage import Damage
from dashboard.server.masking import borrower_pseudonyms, lender_pseudonyms, masked
from dashboard.server.state import digest

Mask = Literal["nobody", "borrowers", "everyone"]
# Makes an analysis on the memory that all of them share.
Analyse = Callable[[Register, Settings | None], Analysis]

_log = logging.getLogger("hypercredit")

_VARIANTS_KEPT = 16


class Edition:
    """One version of the data, under each mask. A request keeps to the edition it first saw."""

    def __init__(self, source: Source, analyse: Analyse, key: bytes) -> None:
        self.source = source
        # Stamp first, so that data which changes while it is being opened is opened again.
        self.stamp = source.stamp()
        self.damage = Damage(source.workspace)
        self.register = self.damage.sound_part(source.open())
        self._analyse = analyse
        self._key = key
        self._standard: dict[Mask, Analysis] = {}
        self._variant = lru_cache(_VARIANTS_KEPT)(self._vary)

    def analysis(self, mask: Mask, **overrides: float | None) -> Analysis:
        stored = self.register.settings
        changes = {
            name: value
            for name, value in overrides.items()
            if value is not None and value != getattr(stored, name)
        }
        if changes:
            return self._variant(mask, **changes)
        if mask not in self._standard:
            self._standard.setdefault(mask, self._analyse(self._under(mask), None))
        return self._standard[mask]

    @property
    def masks_in_use(self) -> list[Mask]:
        return list(self._standard)

    @cached_property
    def version(self) -> str:
        """Changes with the data or its settings. It is keyed, so it says nothing about them."""
        settings = json.dumps(asdict(self.register.settings), sort_keys=True, default=str)
        return digest(self._key.hex(), self.register.checksum, settings)[:16]

    @cached_property
    def pseudonyms(self) -> dict[str, str]:
        """Each lender's pseudonym, by identifier."""
        return self.analysis("nobody").memoize(
            ["lender pseudonyms"], lambda: lender_pseudonyms(self.register, self._key)
        )

    @cached_property
    def identifiers(self) -> dict[str, str]:
        """Each lender's identifier, by pseudonym."""
        return {pseudonym: lender for lender, pseudonym in self.pseudonyms.items()}

    def borrower_pseudonyms(self, month: str | None) -> dict[str, str]:
        """By identifier, for groups' members and the borrowers of a month, or else of the last."""
        months = self.register.months
        book = self.analysis("nobody").book(month if month in months else months[-1])
        codes = list({*book.borrowers, *self.register.borrower_groups})
        return dict(zip(codes, self.pseudonyms_of(codes), strict=True))

    def pseudonyms_of(self, borrowers: Sequence[str]) -> list[str]:
        return borrower_pseudonyms(borrowers, self._key)

    def _under(self, mask: Mask) -> Register:
        if mask == "nobody":
            return self.register
        return masked(self.register, self._key, self.pseudonyms if mask == "everyone" else None)

    def _vary(self, mask: Mask, **changes: float) -> Analysis:
        settings: Settings = replace(self.register.settings, **changes)  # type: ignore[arg-type]
        return self._analyse(self.analysis(mask).register, settings)


class _Failure(NamedTuple):
    stamp: str
    until: float
    reason: Message


def upload_folder(state_dir: Path, configured: Source) -> Path:
    """Where uploads go when ``configured`` is no workspace. A restart finds the same folder.

    A file or a database has a folder of its own, and another once the file changes, so that an
    old upload never hides data that the server was started to show.
    """
    if configured.data is None:
        return state_dir / "workspace"
    identity = digest(configured.data, configured.options.table, configured.stamp())
    return state_dir / f"workspace-{identity[:8]}"


class ServedData:
    """The ``configured`` source, until a workspace appears in the folder ``uploads``."""

    def __init__(
        self, configured: Source, uploads: Path | None, analyse: Analyse, key: bytes
    ) -> None:
        self._configured = configured
        self.upload_target = configured.workspace or uploads
        self._uploaded = None if configured.workspace or not uploads else Source(data=str(uploads))
        self._analyse = analyse
        self._key = key
        self._edition: Edition | None = None
        self._failure: _Failure | None = None
        self._opening = threading.Lock()

    def uploaded(self) -> Path | None:
        """The workspace of uploads, if it is on show in place of the configured source."""
        return self._uploaded.workspace if self._uploaded else None

    def source(self) -> Source:
        if self._uploaded and self.uploaded():
            return self._uploaded
        return self._configured

    def edition(self, *, look: bool = False) -> Edition:
        """The data as it is now. Without ``look``, damage to a file may take a second to show."""
        if edition := self._fresh(look=look):
            return edition
        with self._opening:
            self._edition = self._fresh() or self._open(self.source())
            return self._edition

    def is_current(self, edition: Edition) -> bool:
        return self._fresh() is edition

    def _open(self, source: Source) -> Edition:
        """Remember a failure for a while, or every request would read a broken file again."""
        began, stamp = time.monotonic(), source.stamp()
        if self._failure and self._failure.stamp == stamp and began < self._failure.until:
            raise InputError(self._failure.reason)
        try:
            edition = Edition(source, self._analyse, self._key)
        except HypercreditError as error:
            if self._edition and not self._failure:
                # Without the reason, which may quote a line of the register.
                _log.error("The data can no longer be opened. An analyst's page says why.")
            now = time.monotonic()
            self._failure = _Failure(stamp, now + 10 * (now - began), error.message)
            raise
        if self._failure:
            _log.info("The data can be opened again.")
        self._failure = None
        edition.damage.report(self._edition.damage if self._edition else None)
        return edition

    def _fresh(self, *, look: bool = False) -> Edition | None:
        edition, source = self._edition, self.source()
        if edition and edition.source is source and edition.stamp == source.stamp():
            return None if edition.damage.has_changed(look=look) else edition
        return None
