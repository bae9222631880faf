"""Where a register comes from, and the one way to open it."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from pathlib import Path

from core.data.assembly import from_demo, from_reading, from_workspace
from core.data.beside import SideTables
from core.data.files.formats import frame_grid
from core.data.files.streams import files_in
from core.data.model.options import ReadOptions, check_month, is_url
from core.data.model.register import Register
from core.data.model.settings import Settings
from core.data.model.units import Units
from core.data.parsing.currencies import currency_code
from core.data.readers.prices import read_price_index
from core.data.readers.reading import read_sources
from core.data.readers.side_tables import Table
from core.data.readers.table import read_grid
from core.data.workspace.manifest import LOCK, MANIFEST
from core.errors import InputError
from core.progress import ReadProgress

_SETTINGS = [one.name for one in fields(Settings) if one.name != "cpi"]


def open_register(
    source: Table,
    options: ReadOptions | None = None,
    *,
    lenders: "Table | None" = None,
    borrowers: "Table | None" = None,
    interbank: "Table | None" = None,
    currency: str | None = None,
    scale: float | None = None,
) -> Register:
    """Read a credit register. Look at the result's ``warnings``: nothing is printed.

    Args:
        source: A file, a folder of files, a workspace, a database URL, or a pandas, Arrow or
            polars table. The three tables below may each be a file or such a table.
        options: How to read a source that does not settle that itself.
        lenders: ``lender`` and any of ``name``, ``type``, ``group``, ``month``, ``capital``,
            ``rwa``, ``required`` and ``score``.
        borrowers: ``borrower`` and any of ``name``, ``sector`` and ``group``.
        interbank: ``month``, ``lender``, ``borrower`` and ``amount``, between lenders.
        currency: The amounts' currency, such as ``"EUR"``, in place of what the source states.
        scale: What one unit of the amounts is worth, such as ``1e6``. No amount is multiplied.

    Returns:
        The register, with groups of lenders and of borrowers consolidated.

    Raises:
        InputError: If a table cannot be read with certainty. The text names the place and remedy.

    >>> import hypercredit, pandas as pd
    >>> wide = pd.DataFrame({"Bank": ["A"], "Company": ["f"], 2023: [5], 2024: [7], "Total": [12]})
    >>> capital = pd.DataFrame({"lender": ["A"], "capital": [2]})
    >>> register = hypercredit.open_register(wide, lenders=capital)
    >>> register.months, register.lenders.capital
    (('2023-12', '2024-12'), {'A': 2.0})
    """
    given = Source(options=options or ReadOptions(), currency=currency, scale=scale)
    beside = [
        None if isinstance(one, str) and not one else one for one in (lenders, borrowers, interbank)
    ]
    tables = SideTables.read(given.options, *beside)
    if isinstance(source, str | os.PathLike):
        files = [Path(one) for one in beside if isinstance(one, str | os.PathLike)]
        return replace(given, data=os.fspath(source))._open(tables, files, None)
    reading = read_grid(frame_grid(source, "DataFrame"), given.options)
    return from_reading("DataFrame", reading, tables, given.units)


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
    borrowers: Path | None = None
    interbank: Path | None = None
    currency: str | None = None
    scale: float | None = None
    required_ratio: float | None = None
    non_performing_from: int | None = None

    def __post_init__(self) -> None:
        if self.data is not None and not self.data.strip():
            raise InputError("--data is empty. Name a source, or drop it to use the demo.")
        if self.base_month is not None:
            check_month(self.base_month, "--base-month")

    @property
    def units(self) -> Units:
        code = None if self.currency is None else currency_code(self.currency.strip())
        return Units.checked(code, self.scale)

    @property
    def workspace(self) -> Path | None:
        """The workspace's folder, if the data is one and holds a finished import."""
        if self.data and is_workspace(self.data) and Path(self.data, MANIFEST).is_file():
            return Path(self.data)
        return None

    def open(self, progress: ReadProgress | None = None) -> Register:
        """The register, with the options given here in place of its stored settings."""
        # A fault in the small files shows before the large one is read.
        return self._open(self.side_tables(), self.side_files, progress)

    def _open(
        self, tables: SideTables, aside: Sequence[Path], progress: ReadProgress | None
    ) -> Register:
        cpi, units = self.price_index(), self.units
        if self.data is None:
            register = from_demo(tables, units)
        elif is_workspace(self.data):
            register = from_workspace(Path(self.data), self.options, tables, units)
        else:
            self.settings(Settings(), cpi)
            reading = read_sources([self.data], self.options, progress, ignoring=aside)
            name = self.options.table or Path(self.data).resolve().name
            register = from_reading(name, reading, tables, units)
        return replace(register, settings=self.settings(register.settings, cpi))

    def settings(self, stored: Settings, cpi: dict[str, float] | None) -> Settings:
        given = {name: getattr(self, name) for name in _SETTINGS if getattr(self, name) is not None}
        return replace(stored, **given, cpi=cpi or stored.cpi)

    def price_index(self) -> dict[str, float] | None:
        return read_price_index(self.cpi, self.options) if self.cpi else None

    def side_tables(self) -> SideTables:
        return SideTables.read(self.options, self.lenders, self.borrowers, self.interbank)

    @property
    def side_files(self) -> list[Path]:
        """The files named here that hold no loans."""
        files = (self.cpi, self.lenders, self.borrowers, self.interbank, self.options.padron)
        return [path for path in files if path]

    def stamp(self) -> str:
        """Text that changes when any file behind :meth:`open` does. A database is not watched."""
        paths = self.side_files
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
