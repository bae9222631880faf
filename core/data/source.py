"""Where a register comes from, and the one way to open it."""

import json
import os
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from core.data.assembly import from_demo, from_reading, from_workspace
from core.data.files.formats import frame_grid
from core.data.files.streams import files_in
from core.data.model.options import ReadOptions, check_month, is_url
from core.data.model.register import Register
from core.data.model.settings import Settings
from core.data.readers.lenders import (
    LenderRow,
    read_lender_table,
)
from core.data.readers.prices import read_price_index
from core.data.readers.reading import read_sources
from core.data.readers.table import read_grid
from core.data.workspace.manifest import LOCK, MANIFEST
from core.errors import InputError
from core.progress import ReadProgress

if TYPE_CHECKING:
    import pandas as pd

_SETTINGS = ("min_debt", "base_month", "uplift_order", "projection_order")


def open_register(
    source: "str | Path | pd.DataFrame",
    options: ReadOptions | None = None,
    *,
    lenders: str | Path | None = None,
) -> Register:
    """Read a file, a folder of files, a workspace, a database URL or a data frame.

    ``lenders`` is a lender table. Look at the result's ``warnings``: nothing is printed.

    >>> import pandas as pd
    >>> wide = pd.DataFrame({"Bank": ["A"], "Company": ["f"], 2023: [5], 2024: [7], "Total": [12]})
    >>> open_register(wide).months
    ('2023-12', '2024-12')
    """
    given = Source(options=options or ReadOptions(), lenders=Path(lenders) if lenders else None)
    if isinstance(source, str | os.PathLike):
        return replace(given, data=os.fspath(source)).open()
    reading = read_grid(frame_grid(source, "DataFrame"), given.options)
    return from_reading("DataFrame", reading, given.lender_table())


def is_workspace(source: str | Path) -> bool:
    """Whether a folder is a workspace, even one whose first import never finished."""
    return not is_url(source) and any(os.path.exists(Path(source, n)) for n in (MANIFEST, LOCK))  # noqa: PTH110


@dataclass(frozen=True, kw_only=True)
class Source:
    """The data and analysis options of a command. Without ``data``, the synthetic demo."""

    data: str | None = field(default=None, repr=False)  # A URL can hold a password.
    options: ReadOptions = field(default_factory=ReadOptions)
    lenders: Path | None = None
    min_debt: float | None = None
    cpi: Path | None = None
    base_month: str | None = None
    uplift_order: int | None = None
    projection_order: int | None = None

    def __post_init__(self) -> None:
        if self.data is not None and not self.data.strip():
            raise InputError("--data is empty. Name a source, or drop it to use the demo.")
        if self.base_month is not None:
            check_month(self.base_month, "--base-month")

    @property
    def workspace(self) -> Path | None:
        """The workspace's folder, if the data is one and holds a finished import."""
        if self.data and is_workspace(self.data) and Path(self.data, MANIFEST).is_file():
            return Path(self.data)
        return None

    def open(self, progress: ReadProgress | None = None) -> Register:
        """The register, with the options given here in place of its stored settings."""
        # A fault in the small files shows before the large one is read.
        table, cpi = self.lender_table(), self.price_index()
        if self.data is None:
            register = from_demo(table)
        elif is_workspace(self.data):
            register = from_workspace(Path(self.data), self.options, table)
        else:
            self.settings(Settings(), cpi)
            aside = (self.cpi, self.lenders)
            reading = read_sources([self.data], self.options, progress, ignoring=aside)
            name = self.options.table or Path(self.data).resolve().name
            register = from_reading(name, reading, table)
        return replace(register, settings=self.settings(register.settings, cpi))

    def settings(self, stored: Settings, cpi: dict[str, float] | None) -> Settings:
        given = {name: getattr(self, name) for name in _SETTINGS if getattr(self, name) is not None}
        return replace(stored, **given, cpi=cpi or stored.cpi)

    def price_index(self) -> dict[str, float] | None:
        return read_price_index(self.cpi, self.options) if self.cpi else None

    def lender_table(self) -> dict[str, LenderRow] | None:
        return read_lender_table(self.lenders, self.options) if self.lenders else None

    def stamp(self) -> str:
        """Text that changes when any file behind :meth:`open` does. A database is not watched."""
        paths = [path for path in (self.cpi, self.lenders, self.options.padron) if path]
        if self.data and is_workspace(self.data):
            paths.append(Path(self.data, MANIFEST))
        elif self.data and not is_url(self.data):
            paths += files_in(Path(self.data).expanduser())
        return json.dumps([_state(path) for path in paths])


def _state(path: Path) -> list[object]:
    try:
        found = path.stat()
    except OSError:
        return [str(path)]
    return [str(path), found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns]
