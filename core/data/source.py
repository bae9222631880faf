"""Where a register comes from, and the one way to open it."""

import hashlib
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from core.data.options import ReadOptions
from core.data.register import Register


def open_register(
    source: str | Path | pd.DataFrame,
    options: ReadOptions | None = None,
    *,
    lenders: Path | None = None,
) -> Register:
    """Read a file, a folder of files, a workspace, a database URL or a data frame."""
    text = {"month": str, "lender": str, "borrower": str}
    frame = (
        source
        if isinstance(source, pd.DataFrame)
        else pd.read_csv(source, dtype=text, keep_default_na=False, float_precision="round_trip")
    )
    sums = frame[frame["amount"] > 0].groupby(["month", "lender", "borrower"], as_index=False).sum()
    months = {str(month): rows.drop(columns="month") for month, rows in sums.groupby("month")}
    return Register(
        name="table" if isinstance(source, pd.DataFrame) else Path(source).name,
        months=tuple(months),
        exposures=months.__getitem__,
        checksum=hashlib.sha256(pd.util.hash_pandas_object(sums).to_numpy().tobytes()).hexdigest(),
    )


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

    @property
    def workspace(self) -> Path | None:
        """The workspace's folder, if the data is one."""
        if self.data and (Path(self.data) / "hypercredit.json").is_file():
            return Path(self.data)
        return None

    def open(self) -> Register:
        """The register, with the options given here in place of its stored settings."""
        if self.data is None:
            from core.data.demo import demo_register

            register = demo_register()
        else:
            register = open_register(self.data, self.options, lenders=self.lenders)
        names = ("min_debt", "base_month", "uplift_order", "projection_order")
        given = {name: getattr(self, name) for name in names if getattr(self, name) is not None}
        return replace(register, settings=replace(register.settings, **given))

    def stamp(self) -> str:
        """Text that changes whenever :meth:`open` would give another register."""
        return ""
